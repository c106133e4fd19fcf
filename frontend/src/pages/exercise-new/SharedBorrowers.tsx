import { SimpleGrid } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { Choice } from "../../components/Choice";
import { Panel } from "../../components/Panel";
import type { Draft } from "./draft";

interface Props {
  portfolios: Schemas["PortfolioView"][];
  draft: Draft;
  onChange: (change: Partial<Draft>) => void;
}

export function SharedBorrowers({ portfolios, draft, onChange }: Props) {
  if (portfolios.filter(({ summary }) => summary.columns.includes("borrower")).length < 2)
    return null;
  const { sharedBorrowers: shared, sharedPd } = draft;
  return (
    <Panel
      title="Shared borrowers"
      note="A borrower of several banks fails at all of them at once."
    >
      <SimpleGrid cols={2} spacing="sm">
        <Choice
          label="One name or number in several portfolios is"
          choices={{
            ask: "Ask me if it happens",
            same: "The same borrower",
            own: "Each bank's own number",
          }}
          value={shared === null ? "ask" : shared ? "same" : "own"}
          onChange={(next) =>
            onChange({ sharedBorrowers: next === "ask" ? null : next === "same" })
          }
        />
        {shared !== false && (
          <Choice
            label="Where the banks' PDs differ, take"
            choices={{
              mean: "Their mean, which keeps the system's expected loss",
              highest: "The highest",
            }}
            value={sharedPd}
            onChange={(next) => onChange({ sharedPd: next ?? "mean" })}
          />
        )}
      </SimpleGrid>
    </Panel>
  );
}
