import { Checkbox, Group, Select, SimpleGrid, TagsInput, TextInput } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../api/client";
import { Choice } from "../../components/Choice";
import { LgdFields } from "../../components/LgdFields";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import { asTypedPercent, typedPercent } from "../../lib/format";
import { withPath } from "../../lib/paths";

export type Assumptions = Schemas["StressSpec"];

const STARTS = {
  "own-pd": "Its own PD",
  "sector-rate": "Its sector's rate",
  score: "The model's score",
};
const BALANCES = [
  { value: "surviving", label: "Surviving exposure" },
  { value: "constant", label: "A constant balance" },
];
const SWEPT = ["15", "30", "45", "60", "75", "90"];
const RANDOM_LGD = { sensitivity: 0.3, volatility: 0.2 };

interface Props {
  assumptions: Assumptions;
  summaries: Schemas["PortfolioSummary"][];
  sectors: string[];
  kind: string | undefined;
  /** Whether several LGDs can be tried. */
  sweeps?: boolean;
  onChange: (assumptions: Assumptions) => void;
}

export function AssumptionsPanel({
  assumptions,
  summaries,
  sectors,
  kind,
  sweeps,
  onChange,
}: Props) {
  const [isHazard, isCycle] = [kind === "hazard", kind === "vecm"];
  const { start_from, balance = "surviving", lgd_sweep = [], random_lgd } = assumptions;
  const [refused, setRefused] = useState<string | false>(false);
  const set = (option: string) => (value: unknown) =>
    onChange(withPath(assumptions, option, value));
  const hasPds = summaries.some(({ expected_loss }) => expected_loss !== null);
  const hasNames = summaries.some(({ borrowers }) => borrowers);
  return (
    <Panel
      title="Assumptions"
      note={
        kind === "sector-macro" &&
        "A model of loss rates holds the LGD already, and takes none unless rows start from their own PDs."
      }
    >
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        <Select
          label="Each row starts from"
          disabled={isCycle}
          data={(["own-pd", isHazard ? "score" : "sector-rate"] as const).map((value) => ({
            value,
            label: STARTS[value],
            disabled: value === "own-pd" && !hasPds,
          }))}
          value={start_from ?? (isHazard ? "score" : hasPds || isCycle ? "own-pd" : "sector-rate")}
          onChange={set("start_from")}
          description={isHazard && "From its own PD, the model lends only its correlations."}
        />
        <Select
          label="Losses fall on"
          data={BALANCES.map((each) => ({
            ...each,
            disabled: each.value === "constant" && hasNames,
          }))}
          value={balance}
          onChange={set("balance")}
          description="Only sector totals can be kept constant."
        />
        <TextInput
          label="First period"
          placeholder="Where the scenarios begin"
          value={assumptions.start ?? ""}
          onChange={(event) => set("start")(event.currentTarget.value.trim() || undefined)}
        />
        {sweeps && (
          <TagsInput
            label="Also try these LGDs, %"
            splitChars={[";", " "]}
            data={SWEPT}
            value={lgd_sweep.map(asTypedPercent)}
            error={refused}
            onChange={(texts) => {
              const lgds = texts.map(typedPercent);
              const bad = lgds.findIndex((lgd) => !(lgd >= 0 && lgd <= 1));
              setRefused(bad >= 0 && `"${texts[bad]}" is not from 0 to 100.`);
              if (bad < 0) set("lgd_sweep")([...new Set(lgds)]);
            }}
          />
        )}
        {isHazard && (
          <Choice
            label="The segments' effects are"
            choices={{ independent: "Independent", correlated: "Correlated, as estimated" }}
            value={assumptions.effects ?? "independent"}
            onChange={set("effects")}
          />
        )}
      </SimpleGrid>
      <Checkbox
        label="Leave out single names' own luck: add up probabilities instead of drawing defaults"
        checked={Boolean(assumptions.granular)}
        onChange={(event) => set("granular")(event.currentTarget.checked)}
      />
      <LgdFields sectors={sectors} value={assumptions.lgd} onChange={set("lgd")} />
      <Checkbox
        label="LGD is random, and rises with the default rate"
        checked={Boolean(random_lgd)}
        onChange={(event) =>
          set("random_lgd")(event.currentTarget.checked ? RANDOM_LGD : undefined)
        }
      />
      {random_lgd && (
        <Group align="flex-start" ml={32}>
          <NumberField
            w={280}
            label="Sensitivity"
            description="The rise in its log odds for each unit that those of default rise."
            value={random_lgd.sensitivity}
            onChange={set("random_lgd.sensitivity")}
          />
          <NumberField
            w={280}
            label="Volatility"
            description="The standard deviation of a further move in each period."
            value={random_lgd.volatility}
            onChange={set("random_lgd.volatility")}
          />
        </Group>
      )}
    </Panel>
  );
}
