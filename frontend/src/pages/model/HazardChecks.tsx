import { Checkbox, Select } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../api/client";
import { CheckPanel } from "./CheckPanel";

const USUAL_LGD = 0.45;
type Props = { model: Schemas["ModelView"] };

export function Variants({ model }: Props) {
  const [persistence, setPersistence] = useState(
    model.content?.spec &&
      "persistence" in model.content.spec &&
      model.content.spec.persistence === "ar1",
  );
  return (
    <CheckPanel
      modelId={model.id}
      procedure="variants"
      title="Which effects does the data support?"
      note="Fits the model with no effects, one variance and a variance for each segment, and tests them against each other."
      options={{ persistence }}
    >
      <Checkbox
        pb={8}
        label="Also persistent effects, which take longer"
        checked={persistence}
        onChange={(event) => setPersistence(event.currentTarget.checked)}
      />
    </CheckPanel>
  );
}

export function OutOfTime({ model }: Props) {
  const periods = (model.content as Schemas["HazardModel"]).diagnostics?.periods.slice(0, -1) ?? [];
  const [last, setLast] = useState<string | null>(null);
  return (
    <CheckPanel
      modelId={model.id}
      procedure="out-of-time"
      title="Out of time"
      note="Fits on the early periods alone, and judges the PDs on the later ones."
      options={{ last }}
      describe={({ options }) => (options.last ? `Up to ${options.last}` : "")}
    >
      <Select
        w={240}
        label="Fit up to"
        placeholder="Three quarters of the way"
        searchable
        clearable
        data={periods.toReversed()}
        value={last}
        onChange={setLast}
      />
    </CheckPanel>
  );
}

export function IndustryEffects({ model }: Props) {
  const numbers = Object.entries(model.history?.summary.columns ?? {}).flatMap(
    ([name, { type }]) => (type === "number" ? name : []),
  );
  const [exposure, setExposure] = useState(
    numbers.find((name) => name.toLowerCase() === "exposure") ?? null,
  );
  const [lgd, setLgd] = useState<string | null>(null);
  return (
    <CheckPanel
      modelId={model.id}
      procedure="industry-effects"
      title="What do industry effects add?"
      note="Fits the model with and without them, and sets each period's predicted percentiles against what happened."
      options={{
        exposure: exposure ?? undefined,
        ...(exposure && (lgd ? { lgd } : { fixed_lgd: USUAL_LGD })),
      }}
    >
      <Select
        w={240}
        label="Column of exposures"
        placeholder="None: default rates only"
        searchable
        clearable
        data={numbers}
        value={exposure}
        onChange={setExposure}
      />
      <Select
        w={240}
        label="Column of LGDs"
        placeholder="None: 45%"
        searchable
        clearable
        data={numbers}
        value={lgd}
        onChange={setLgd}
      />
    </CheckPanel>
  );
}
