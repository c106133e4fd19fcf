import { Group } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { GeneratedBadge, StatusBadge, WarningBadge } from "../../components/Badges";
import { dateColumn, estimateColumn } from "../../components/columns";
import { NothingYet } from "../../components/Empty";
import { Swatch } from "../../components/Swatch";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { portfolioLabel } from "../../lib/labels";
import { scaled } from "../run/figures";

type Test = Schemas["StressTestBrief"];

export function StressTestTable({
  title,
  tests,
  note,
}: {
  title: string;
  tests: Test[];
  note?: string;
}) {
  const worst = ({ headlines }: Test) =>
    headlines.findIndex((each) =>
      headlines.every((other) => other.expected_loss <= each.expected_loss),
    );
  const loss = (header: string, at: (test: Test) => number) =>
    estimateColumn(header, tests, (test) => {
      const headline = test.headlines[at(test)];
      return (
        headline && scaled(headline, "percent")(headline.expected_loss, headline.expected_loss_se)
      );
    });
  return (
    <TablePanel
      title={title}
      note={`Expected loss over each test's horizon, in per cent of exposure. ${note ?? ""}`}
      rows={tests}
      empty={
        <NothingYet title="No stress tests yet">
          One needs a <TextLink to="/portfolios">portfolio</TextLink>, a{" "}
          <TextLink to="/models">model</TextLink> and some{" "}
          <TextLink to="/scenarios">scenarios</TextLink>.
        </NothingYet>
      }
      columns={[
        {
          header: "Stress test",
          value: ({ name }) => name,
          cell: (test) => (
            <Group gap={6}>
              <TextLink to={`/stress-tests/${test.id}`}>{test.name}</TextLink>
              <GeneratedBadge
                of={{ generated: test.portfolio.generated || test.model.generated }}
              />
              <StatusBadge of={test} />
              {test.headlines.some(({ warnings }) => warnings) && (
                <WarningBadge>Warnings</WarningBadge>
              )}
            </Group>
          ),
        },
        { header: "Portfolio", value: ({ portfolio }) => portfolioLabel(portfolio) },
        loss("First scenario, %", () => 0),
        loss("Worst, %", worst),
        {
          header: "Worst scenario",
          value: (test) => test.scenarios[worst(test)]?.name,
          cell: (test) => {
            const scenario = test.scenarios[worst(test)];
            return scenario && <Swatch colour={scenario.colour}>{scenario.name}</Swatch>;
          },
        },
        dateColumn<Test>("Started", ({ created_at }) => created_at),
      ]}
    />
  );
}
