import type { Schemas } from "../../api/client";
import { Facts } from "../../components/Facts";
import { Notices } from "../../components/Notices";
import { Panel } from "../../components/Panel";
import { amount, fixed, levelLabel, percent, plain } from "../../lib/format";

const MOST_NAMED = 20;

export function Provenance({
  run,
  result,
}: {
  run: Schemas["SimulationView"];
  result: Schemas["SimulationResult"];
}) {
  const { precision } = result;
  return (
    <Panel title="How it was made">
      <Facts
        facts={[
          ...correlationFacts(result.model),
          [
            "Draws",
            `${amount(result.draws)} in ${fixed(result.timing.simulate, 2)} s, aimed at the tail and weighted`,
          ],
          [
            "Error of VaR",
            precision?.achieved != null &&
              `${percent(precision.achieved, 2)}, where ${levelLabel(precision.requested)} was asked for`,
          ],
          ["Seed", String(result.seed)],
          ["File", run.portfolio.file_name],
          ["File SHA-256", run.portfolio.file_sha256],
          ["Program", `Tailwatch ${result.program_version}`],
        ]}
      />
      <Notices notices={result.notices} />
    </Panel>
  );
}

export function correlationFacts(model: Schemas["FactorModel"]): [string, string][] {
  const { asset_correlation: asset = "basel", sector_correlation: between = 1 } = model;
  return [
    ["Asset correlation", typeof asset === "object" ? bySector(asset) : correlation(asset)],
    [
      "Between sectors",
      between === 1
        ? "One factor moves all"
        : typeof between === "number"
          ? plain(between)
          : "A matrix: download the model to see it",
    ],
  ];
}

function correlation(value: number | "basel"): string {
  return value === "basel" ? "Basel's corporate formula" : plain(value);
}

function bySector(values: Record<string, number | "basel">): string {
  const all = Object.entries(values).map(
    ([sector, value]) => `${sector} ${value === "basel" ? "Basel" : plain(value)}`,
  );
  return (
    all.slice(0, MOST_NAMED).join("; ") +
    (all.length > MOST_NAMED ? `; and ${all.length - MOST_NAMED} more` : "")
  );
}
