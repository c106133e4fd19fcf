import { Select } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { Choice } from "../../components/Choice";
import { AGE_UNITS, PERIODS } from "../model-new/HazardForm";

export type Scoring = Pick<Schemas["StressSpec"], "columns" | "age_unit" | "frequency">;

interface Props<Settings> {
  model: Schemas["ModelView"];
  /** The portfolio's. */
  offered: string[];
  settings: Settings;
  onChange: (settings: Settings) => void;
}

/** Which of the portfolio's columns a hazard model reads. These are cells of a grid. */
export function ScoringFields<Settings extends Scoring>({
  model,
  offered,
  settings,
  onChange,
}: Props<Settings>) {
  const { spec, frequency } = model.content as Schemas["HazardModel"];
  const { columns = {} } = settings;
  return (
    <>
      {model.columns.map((name) => {
        const source =
          columns[name] ??
          (offered.includes(name)
            ? name
            : name === spec.segment && offered.includes("sector")
              ? "sector"
              : null);
        return (
          <Select
            key={name}
            label={`Column for ${name}`}
            placeholder="Choose"
            searchable
            error={!source}
            data={offered}
            value={source}
            onChange={(next) =>
              next && onChange({ ...settings, columns: { ...columns, [name]: next } })
            }
          />
        );
      })}
      {spec.formula.includes("loan_age") && (
        <Choice
          label="Ages given as numbers are in"
          placeholder="The model's unit"
          clearable
          choices={AGE_UNITS}
          value={settings.age_unit}
          onChange={(age_unit) => onChange({ ...settings, age_unit })}
        />
      )}
      {!frequency && (
        <Choice
          label="The model's periods are"
          placeholder="Choose"
          choices={PERIODS}
          value={settings.frequency}
          onChange={(frequency) => onChange({ ...settings, frequency })}
        />
      )}
    </>
  );
}
