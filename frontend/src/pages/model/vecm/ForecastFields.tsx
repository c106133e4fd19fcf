/** The fields that a VECM's forecast, evaluation and search for lags share. */

import { Select } from "@mantine/core";

import type { Schemas } from "../../../api/client";
import { Choice } from "../../../components/Choice";
import { NumberField } from "../../../components/NumberField";
import { macroVariables } from "./official";

const READINGS = { imposed: "Imposed, through lags", conditional: "Conditional, at once" };
const ERRORS_IN = { model: "The model's unit", rate: "Per cent" };
const TWO_YEARS: Record<string, number> = {
  monthly: 24,
  quarterly: 8,
  "half-yearly": 4,
  annual: 2,
};

export interface Settings {
  horizon?: number;
  rate?: string | null;
  reading?: keyof typeof READINGS;
  first_origin?: string | null;
  last_origin?: string | null;
  errors_in?: keyof typeof ERRORS_IN;
}

interface Props {
  model: Schemas["VecmModel"];
  value: Settings;
  onChange: (value: Settings) => void;
}

export function AheadFields({
  model,
  value,
  onChange,
  nothingGiven,
}: Props & { nothingGiven?: boolean }) {
  return (
    <>
      <NumberField
        whole
        w={110}
        label="Periods ahead"
        placeholder={String(TWO_YEARS[model.frequency])}
        value={value.horizon}
        onChange={(horizon) => onChange({ ...value, horizon })}
      />
      {!nothingGiven && (
        <>
          <Select
            w={160}
            label="Interest rate"
            placeholder="Told by its name"
            clearable
            data={macroVariables(model).map(({ name }) => name)}
            value={value.rate ?? null}
            onChange={(rate) => onChange({ ...value, rate })}
          />
          <Choice
            w={200}
            label="Given values are"
            choices={READINGS}
            value={value.reading ?? "imposed"}
            onChange={(reading) => onChange({ ...value, reading })}
          />
        </>
      )}
    </>
  );
}

export function OriginFields({ model, value, onChange }: Props) {
  const origins = { w: 125, searchable: true, clearable: true, data: model.periods.slice(0, -1) };
  return (
    <>
      <Select
        {...origins}
        label="First origin"
        placeholder="Halfway"
        value={value.first_origin ?? null}
        onChange={(first_origin) => onChange({ ...value, first_origin })}
      />
      <Select
        {...origins}
        label="Last origin"
        placeholder="The latest"
        value={value.last_origin ?? null}
        onChange={(last_origin) => onChange({ ...value, last_origin })}
      />
      <Choice
        w={160}
        label="Errors in"
        choices={ERRORS_IN}
        value={value.errors_in ?? "model"}
        onChange={(errors_in) => onChange({ ...value, errors_in })}
      />
    </>
  );
}
