import { Button, Select } from "@mantine/core";
import { useState } from "react";
import { Link } from "react-router";

import type { Schemas } from "../../../api/client";
import { Choice } from "../../../components/Choice";
import { NumberField } from "../../../components/NumberField";
import { joined } from "../../../lib/labels";
import { CheckPanel } from "../CheckPanel";
import { AheadFields, OriginFields, type Settings } from "./ForecastFields";
import { macroSources, NO_OFFICIAL, optionsOf } from "./official";
import { OfficialFields } from "./OfficialFields";

type Props = { model: Schemas["ModelView"] };
const JUDGED_BY = {
  endogenous: "Endogenous",
  "semi-endogenous": "Semi-endogenous",
  conditional: "Conditional",
};

function describe({ options }: Schemas["CheckBrief"]): string {
  const { reading, official, first_origin } = options as Settings & { official?: unknown[] };
  return joined(
    official?.length ? "Official" : undefined,
    first_origin ? `from ${first_origin}` : undefined,
    reading,
  );
}

export function Forecast({ model }: Props) {
  const vecm = model.content as Schemas["VecmModel"];
  const [settings, setSettings] = useState<Settings>({});
  const [official, setOfficial] = useState(NO_OFFICIAL);
  return (
    <CheckPanel
      modelId={model.id}
      procedure="forecast"
      title="Forecast"
      note="Endogenous: the model forecasts everything. Semi-endogenous: the interest rate follows your path. Conditional: all the macro series do."
      options={{ ...settings, ...optionsOf(official, macroSources(vecm)) }}
      describe={describe}
    >
      <OfficialFields model={model} wanted="latest" value={official} onChange={setOfficial} />
      <AheadFields model={vecm} value={settings} onChange={setSettings} />
    </CheckPanel>
  );
}

export function Evaluation({ model }: Props) {
  const vecm = model.content as Schemas["VecmModel"];
  const [settings, setSettings] = useState<Settings>({});
  const [official, setOfficial] = useState(NO_OFFICIAL);
  return (
    <CheckPanel
      modelId={model.id}
      procedure="evaluation"
      title="Out of sample"
      note="Fits the model again at each origin, on the data up to then, and scores its forecasts beside naive ones."
      options={{ ...settings, ...optionsOf(official, macroSources(vecm)) }}
      describe={describe}
    >
      <OfficialFields model={model} wanted="dated" value={official} onChange={setOfficial} />
      <OriginFields model={vecm} value={settings} onChange={setSettings} />
      <AheadFields model={vecm} value={settings} onChange={setSettings} />
    </CheckPanel>
  );
}

export function ChooseLags({ model }: Props) {
  const vecm = model.content as Schemas["VecmModel"];
  const [settings, setSettings] = useState<Settings>({});
  const [longest, setLongest] = useState<number>();
  const [subsets, setSubsets] = useState(true);
  const [judged_by, setJudgedBy] = useState<keyof typeof JUDGED_BY>();
  return (
    <CheckPanel
      modelId={model.id}
      procedure="lags"
      title="Choose lags"
      note="Evaluates each set of lagged differences out of sample, on the same origins, and ranks them."
      options={{ ...settings, longest, subsets, judged_by }}
      describe={({ options }) => `${options.judged_by}`}
      after={({ id }) => (
        <Button w="fit-content" component={Link} to={`/models/new?copy=${model.id}&search=${id}`}>
          Fit with the best lags
        </Button>
      )}
    >
      <NumberField
        whole
        w={100}
        label="Longest lag"
        placeholder={{ monthly: "6", quarterly: "4" }[vecm.frequency as string] ?? "2"}
        value={longest}
        onChange={setLongest}
      />
      <Select
        w={140}
        label="Try"
        data={["Every subset", "Without gaps"]}
        value={subsets ? "Every subset" : "Without gaps"}
        onChange={(next) => setSubsets(next !== "Without gaps")}
      />
      <Choice
        w={160}
        label="Judged by"
        choices={JUDGED_BY}
        value={judged_by ?? "endogenous"}
        onChange={setJudgedBy}
      />
      <OriginFields model={vecm} value={settings} onChange={setSettings} />
      <AheadFields
        model={vecm}
        value={settings}
        onChange={setSettings}
        nothingGiven={(judged_by ?? "endogenous") === "endogenous"}
      />
    </CheckPanel>
  );
}
