import { Group, Select, Tabs } from "@mantine/core";
import { useNavigate } from "react-router";

import type { Schemas } from "../../api/client";
import { useUrlChoice, useUrlText, useUrlWith } from "../../lib/url";
import { Contributions } from "./Contributions";
import { type Headline, gravestScenario } from "./exercise";
import { HowItWasMade } from "./HowItWasMade";
import { LargestSectors } from "./LargestSectors";
import { ReportPart } from "./ReportPart";
import { ReverseStress } from "./reverse/ReverseStress";

const TABS = {
  overview: "Overview",
  bank: "One bank",
  why: "Why",
  concentration: "Concentration",
  basel: "Basel",
  reverse: "Reverse stress",
  made: "How it was made",
};
type Tab = keyof typeof TABS;
const BY_BANK: Tab[] = ["bank", "why", "concentration", "basel"];
const BY_SCENARIO: Tab[] = ["why", "concentration"];

interface Props {
  exercise: Schemas["ExerciseDetail"];
  headline: Headline;
}

export function ExerciseTabs({ exercise, headline }: Props) {
  const [navigate, urlWith] = [useNavigate(), useUrlWith()];
  const [tab] = useUrlChoice("tab", Object.keys(TABS) as [Tab, ...Tab[]]);
  const [{ id, scenarios }, { banks }] = [exercise, headline];
  const [bank] = useUrlText("bank", tab === "bank" ? banks[0] : "");
  const [scenario] = useUrlText("scenario", gravestScenario(headline, bank));
  // A place in the drill-down may not exist for another bank.
  const go = (changes: Record<string, string>) =>
    void navigate(urlWith({ sector: "", by: "", page: "", ...changes }), {
      preventScrollReset: true,
    });
  const whole = tab === "bank" ? [] : [{ value: "", label: "All banks together" }];
  const [picksBank, picksScenario] = [
    BY_BANK.includes(tab) && banks.length > 1,
    BY_SCENARIO.includes(tab) && scenarios.length > 1,
  ];
  return (
    <>
      <Tabs
        value={tab}
        onChange={(next) => go({ tab: next ?? "", bank: next === "overview" ? "" : bank })}
      >
        <Tabs.List>
          {Object.entries(TABS).map(([value, label]) => (
            <Tabs.Tab key={value} value={value}>
              {label}
            </Tabs.Tab>
          ))}
        </Tabs.List>
      </Tabs>
      {(picksBank || picksScenario) && (
        <Group gap="sm">
          {picksBank && (
            <Select
              aria-label="Bank"
              w={400}
              searchable
              data={[...whole, ...banks.toSorted()]}
              value={bank}
              onChange={(next) => go({ bank: next ?? "" })}
            />
          )}
          {picksScenario && (
            <Select
              aria-label="Scenario"
              w={300}
              data={scenarios.map(({ name }) => name)}
              value={scenario}
              onChange={(next) =>
                void navigate(urlWith({ scenario: next ?? "", page: "" }), {
                  preventScrollReset: true,
                })
              }
            />
          )}
        </Group>
      )}
      {tab === "overview" && <ReportPart exercise={exercise} part="overview" />}
      {tab === "bank" && (
        <ReportPart exercise={exercise} part="bank" bank={bank}>
          <LargestSectors
            exercise={exercise}
            bank={bank}
            scenario={gravestScenario(headline, bank)}
          />
        </ReportPart>
      )}
      {tab === "why" && (
        <Contributions
          id={id}
          scenario={scenario}
          bank={bank}
          hasSeveralBanks={banks.length > 1}
          amountLabel={headline.amount_label}
        />
      )}
      {tab === "concentration" && (
        <ReportPart
          exercise={exercise}
          part="concentration"
          bank={bank || undefined}
          scenario={scenario}
        />
      )}
      {tab === "basel" && <ReportPart exercise={exercise} part="basel" bank={bank || undefined} />}
      {tab === "reverse" && <ReverseStress exercise={exercise} />}
      {tab === "made" && <HowItWasMade exercise={exercise} />}
    </>
  );
}
