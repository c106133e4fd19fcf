import { Divider, Select, SimpleGrid } from "@mantine/core";

import { type Schemas } from "../../api/client";
import { useItems } from "../../api/lists";
import { Panel } from "../../components/Panel";
import type { Settle } from "../../components/ProblemAlert";
import { OptionSelect } from "../../components/TableOptionsForm";
import { TextLink } from "../../components/TextLink";

type Options = Schemas["PortfolioOptions"];

export const OWN_COLUMNS: Record<string, string> = {
  exposure: "Exposure",
  pd: "PD, one year",
  lgd: "LGD",
  rating: "Rating",
  sector: "Sector or industry code",
  id: "Loan id",
  borrower: "Borrower",
  bank: "Bank of each row",
  maturity: "Maturity",
  count: "Borrowers in a pool",
};
const RATE_UNITS = {
  fraction: "Fractions: 0.015",
  percent: "Per cent: 1.5",
  "per-mille": "Per mille: 15",
  "basis-points": "Basis points: 150",
};
const UNITS = [
  ["pd", "PD is in", RATE_UNITS],
  ["lgd", "LGD is in", RATE_UNITS],
  ["maturity", "Maturity is in", { years: "Years", months: "Months" }],
] as const;

interface Props {
  preview: Schemas["PortfolioPreview"];
  options: Options;
  onChange: Settle;
}

export function ColumnsPanel({
  preview: { headers = [], columns = {}, units = {} },
  options,
  onChange,
}: Props) {
  const set = (path: string) => (value: unknown) => onChange(path, value);
  const scales = useItems("/api/v1/rating-scales").data;
  const maps = useItems("/api/v1/sector-maps").data;
  const note = (
    <>
      Columns that you do not choose here are kept for breakdowns. Edit rating scales and sector
      maps under <TextLink to="/tables">Scales and maps</TextLink>.
    </>
  );
  return (
    <Panel title="Columns" note={note}>
      <SimpleGrid cols={{ base: 2, md: 5 }} spacing="sm">
        {Object.entries(OWN_COLUMNS).map(([name, label]) => (
          <Select
            key={name}
            size="xs"
            label={label}
            required={name === "exposure"}
            searchable
            clearable
            clearButtonProps={{ "aria-label": `No ${label}` }}
            placeholder="Not in this file"
            data={headers}
            value={columns[name] ?? null}
            onChange={set(`columns.${name}`)}
          />
        ))}
      </SimpleGrid>
      <Divider />
      <SimpleGrid cols={{ base: 2, md: 5 }} spacing="sm">
        {UNITS.filter(([name]) => columns[name]).map(([name, label, choices]) => (
          <OptionSelect
            key={name}
            label={label}
            choices={choices}
            found={units[name]}
            value={options.units?.[name]}
            onChange={set(`units.${name}`)}
          />
        ))}
        <SavedSelect
          label="Rating scale, for missing PDs"
          saved={scales}
          value={options.rating_scale}
          onChange={set("rating_scale")}
        />
        <SavedSelect
          label="Sector map, for industry codes"
          saved={maps}
          value={options.sector_map}
          onChange={set("sector_map")}
        />
      </SimpleGrid>
    </Panel>
  );
}

interface SavedProps {
  label: string;
  saved: { name: string; content: object }[] | undefined;
  value: object | null | undefined;
  onChange: (content: object | undefined) => void;
}

/** A mapping holds a copy of its scale or map, which may since have been edited or deleted. */
function SavedSelect({ label, saved = [], value, onChange }: SavedProps) {
  const isChosen = ({ content }: { content: object }) =>
    JSON.stringify(content) === JSON.stringify(value);
  const all =
    value && !saved.some(isChosen)
      ? [{ name: "As last used for this bank", content: value }, ...saved]
      : saved;
  return (
    <Select
      size="xs"
      label={label}
      clearable
      clearButtonProps={{ "aria-label": `No ${label}` }}
      placeholder="None"
      nothingFoundMessage="None is saved yet"
      data={all.map(({ name }, index) => ({ value: String(index), label: name }))}
      value={value ? String(all.findIndex(isChosen)) : null}
      onChange={(index) => onChange(index === null ? undefined : all[Number(index)]?.content)}
    />
  );
}
