import { Select } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../../api/client";
import { NumberField } from "../../../components/NumberField";
import { joined } from "../../../lib/labels";
import { CheckPanel } from "../CheckPanel";

export function OutOfSample({ model }: { model: Schemas["ModelView"] }) {
  const { periods } = (model.content as Schemas["PolicyRateModel"]).in_sample;
  const [first, setFirst] = useState(periods[Math.floor(periods.length / 2)] ?? null);
  const [window, setWindow] = useState<number>();
  return (
    <CheckPanel
      modelId={model.id}
      procedure="out-of-sample"
      title="Rolling refits"
      note="Forecasts each decision from a fit on earlier ones only, beside the naive rules."
      options={{ first, window }}
      describe={({ options }) =>
        joined(`From ${options.first ?? "the middle"}`, !!options.window && `on ${options.window}`)
      }
    >
      <Select
        label="First decision to forecast"
        searchable
        data={periods.slice(1)}
        value={first}
        onChange={setFirst}
      />
      <NumberField
        whole
        w={190}
        label="Decisions in each fit"
        placeholder="All earlier ones"
        value={window}
        onChange={setWindow}
      />
    </CheckPanel>
  );
}
