import { SimpleGrid, Text, TextInput } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { useBanks } from "../../api/lists";
import { useLabels } from "../../api/useLabels";
import { Notices } from "../../components/Notices";
import { Panel } from "../../components/Panel";
import { TextLink } from "../../components/TextLink";
import { counted } from "../../lib/format";
import { HURDLES, type HurdleTexts } from "./hurdles";

const MOST_NAMED = 8;
const NOT_GIVEN = "(not given)";

interface Props {
  portfolios: Schemas["PortfolioView"][];
  asOf: string;
  hurdles: HurdleTexts;
  onDate: (asOf: string) => void;
  onHurdles: (hurdles: HurdleTexts) => void;
}

export function CapitalPanel({ portfolios, asOf, hurdles, onDate, onHurdles }: Props) {
  return (
    <Panel
      title="Capital and hurdles"
      note="A bank is held to the first hurdle that its figures allow."
    >
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        <TextInput
          type="date"
          label="Capital as of"
          description="Each bank's last figures up to then. Left empty, its latest."
          value={asOf}
          onChange={(event) => onDate(event.currentTarget.value)}
        />
        {Object.entries(HURDLES).map(([key, { label, when }]) => (
          <TextInput
            key={key}
            label={`${label} hurdle, %`}
            description={when}
            inputMode="decimal"
            value={hurdles[key as keyof HurdleTexts]}
            onChange={(event) => onHurdles({ ...hurdles, [key]: event.currentTarget.value })}
          />
        ))}
      </SimpleGrid>
      <Coverage portfolios={portfolios} asOf={asOf} />
    </Panel>
  );
}

function Coverage({ portfolios, asOf }: Pick<Props, "portfolios" | "asOf">) {
  const figures = useBanks().data;
  const named = portfolios.filter(({ summary }) => summary.breakdown_columns.includes("bank"));
  const { labels, cutShort } = useLabels(
    named.map(({ id }) => id),
    "bank",
  );
  if (!figures || !labels || !portfolios.length || cutShort) return null;
  const own = portfolios
    .filter((each) => !named.includes(each))
    .map((each) => each.bank ?? each.name);
  const banks = [...new Set([...labels.filter((label) => label !== NOT_GIVEN), ...own])];
  const known = new Set(
    figures.filter(({ as_of }) => !asOf || !as_of || as_of <= asOf).map(({ bank }) => folded(bank)),
  );
  const lacking = banks.filter((bank) => !known.has(folded(bank)));
  const more = lacking.length > MOST_NAMED ? `; and ${lacking.length - MOST_NAMED} more` : "";
  return (
    <>
      <Text size="sm" role="status">
        Capital is known for {banks.length - lacking.length} of {counted(banks.length, "bank")}. It
        is kept under <TextLink to="/banks">Banks</TextLink>.
      </Text>
      {lacking.length > 0 && (
        <Notices
          warning
          notices={[
            `No capital for ${lacking.slice(0, MOST_NAMED).join("; ")}${more}. Losses are worked out there, but no ratio or breach.`,
          ]}
        />
      )}
    </>
  );
}

/** As the server matches banks' names. */
function folded(name: string): string {
  return name.toLowerCase().replaceAll("ß", "ss").trim().split(/\s+/).join(" ");
}
