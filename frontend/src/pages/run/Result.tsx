import { Group, SegmentedControl, Select, SimpleGrid } from "@mantine/core";

import { api, type Schemas } from "../../api/client";
import { ChartPanel } from "../../components/ChartPanel";
import { Notices } from "../../components/Notices";
import { ProblemAlert } from "../../components/ProblemAlert";
import { ScaleSwitch, useScale } from "../../components/ScaleSwitch";
import { useUrlChoice, useUrlText } from "../../lib/url";
import { BankTable } from "./BankTable";
import { HeadlineFigures, RateFigures } from "./HeadlineFigures";
import { LossPercentiles, RatePercentiles } from "./Percentiles";
import { Provenance } from "./Provenance";

const MEASURES = [
  { value: "loss", label: "Loss" },
  { value: "default_rate", label: "Default rate" },
];

export function Result({
  run,
  result,
}: {
  run: Schemas["SimulationView"];
  result: Schemas["SimulationResult"];
}) {
  const [scale] = useScale();
  const [measure, setMeasure] = useUrlChoice("measure", ["loss", "default_rate"]);
  const [asked, setBank] = useUrlText("bank");
  const banks = Object.keys(result.banks);
  const bank = banks.includes(asked) ? asked : undefined;
  const figures = (bank && result.banks[bank]) || result;
  const amountLabel = run.portfolio.amount_label;
  const charts = api.useQuery(
    "get",
    "/api/v1/simulations/{id}/charts",
    { params: { path: { id: run.id }, query: { bank, scale, measure } } },
    { staleTime: Infinity },
  );
  const isLoss = measure === "loss";
  const of = bank ? `: ${bank}` : "";
  return (
    <>
      <Notices warning notices={result.warnings} />
      <Group gap="sm">
        {banks.length > 1 && (
          <Select
            aria-label="Bank"
            w={260}
            searchable
            data={[{ value: "", label: `All ${banks.length} banks together` }, ...banks]}
            value={bank ?? ""}
            onChange={(next) => setBank(next ?? "")}
          />
        )}
        <SegmentedControl
          aria-label="Measure"
          bg="gray.2"
          data={MEASURES}
          value={measure}
          onChange={setMeasure}
        />
        {isLoss && <ScaleSwitch amountLabel={amountLabel} />}
      </Group>
      {isLoss ? (
        <HeadlineFigures figures={figures} scale={scale} amountLabel={amountLabel} />
      ) : (
        <RateFigures rate={figures.default_rate} />
      )}
      <ProblemAlert error={charts.error} />
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <ChartPanel
          title={`${isLoss ? "Loss" : "Default rate"} distribution${of}`}
          note="Over one year."
          chart={charts.data?.histogram}
        />
        <ChartPanel
          title={`The tail${of}`}
          note="The chance of reaching each value, on a log scale."
          chart={charts.data?.exceedance}
        />
      </SimpleGrid>
      {isLoss && banks.length > 1 && (
        <BankTable
          result={result}
          scale={scale}
          amountLabel={amountLabel}
          current={bank}
          onChoose={setBank}
        />
      )}
      <SimpleGrid cols={{ base: 1, lg: 2 }}>
        {isLoss ? (
          <LossPercentiles
            title={`Percentiles${of}`}
            figures={figures}
            scale={scale}
            amountLabel={amountLabel}
          />
        ) : (
          <RatePercentiles title={`Percentiles${of}`} rate={figures.default_rate} />
        )}
        <Provenance run={run} result={result} />
      </SimpleGrid>
    </>
  );
}
