import { MultiSelect } from "@mantine/core";

import { useScenarios } from "../../api/lists";
import { TextLink } from "../../components/TextLink";

const BASELINE = "baseline";
const MOST_SCENARIOS = 8;

interface Props {
  /** Null is the model's own forecast. */
  value: (string | null)[];
  /** Those of the run that is copied, which may have newer versions by now. */
  used?: { id?: string | null; name: string; version?: number | null }[];
  hasEconomy: boolean;
  note?: string;
  onChange: (ids: (string | null)[]) => void;
}

export function ScenarioField({ value, used = [], hasEconomy, note, onChange }: Props) {
  const latest = useScenarios().data ?? [];
  const older = used.filter(({ id }) => id && !latest.some((each) => each.id === id));
  const scenarios = [
    { value: BASELINE, label: "Baseline: the model's own forecast" },
    ...latest.map(({ id, name }) => ({ value: id, label: name })),
    ...older.map(({ id, name, version }) => ({
      value: id ?? "",
      label: `${name} (version ${version})`,
    })),
  ];
  return (
    <MultiSelect
      label="Scenarios"
      disabled={!hasEconomy}
      description={
        !hasEconomy ? (
          "This model has no macro terms for a scenario to move."
        ) : (
          <>
            {note} Add more under <TextLink to="/scenarios">Scenarios</TextLink>.
          </>
        )
      }
      searchable
      hidePickedOptions
      clearable
      clearButtonProps={{ "aria-label": "No scenarios" }}
      maxValues={MOST_SCENARIOS}
      data={scenarios}
      value={hasEconomy ? value.map((id) => id ?? BASELINE) : [BASELINE]}
      onChange={(ids) => onChange(ids.map((id) => (id === BASELINE ? null : id)))}
    />
  );
}
