import { NumberInput, Select, SimpleGrid } from "@mantine/core";

import type { Schemas } from "../api/client";
import type { Settle } from "./ProblemAlert";

type Options = Pick<
  Schemas["PortfolioOptions"],
  | "sheet"
  | "member"
  | "encoding"
  | "separator"
  | "header_row"
  | "last_row"
  | "decimal"
  | "date_order"
  | "total_rows"
  | "short_rows"
>;

const ENCODINGS = {
  "utf-8": "UTF-8",
  "utf-16": "UTF-16",
  cp1252: "Windows, Western",
  cp1250: "Windows, Central European",
  cp1257: "Windows, Baltic",
  cp1251: "Windows, Cyrillic",
  cp850: "DOS",
  "mac-roman": "Mac",
};
const SEPARATORS = { ",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Space" };

interface Props {
  options: Options;
  detected: Schemas["Detected"] | null | undefined;
  onChange: Settle;
}

/** An override for everything that the table reader works out by itself. */
export function TableOptionsForm({ options, detected, onChange }: Props) {
  const choice = (
    name: keyof Options,
    label: string,
    choices: Record<string, string>,
    found?: string | null,
  ) => (
    <OptionSelect
      label={label}
      choices={choices}
      found={found}
      value={options[name]}
      onChange={(value) => onChange(name, value)}
    />
  );
  const row = (name: "header_row" | "last_row", label: string, placeholder: string) => (
    <NumberInput
      size="xs"
      label={label}
      min={1}
      allowDecimal={false}
      allowNegative={false}
      hideControls
      placeholder={placeholder}
      value={options[name] ?? ""}
      onChange={(value) => onChange(name, value || undefined)}
    />
  );
  const [sheets, members] = [detected?.sheets ?? [], detected?.members ?? []];
  const isText = !detected || detected.format === "csv";
  return (
    <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
      {(members.length > 1 || options.member) &&
        choice("member", "File in the archive", named(members), detected?.member)}
      {(sheets.length > 1 || options.sheet) &&
        choice("sheet", "Sheet", named(sheets), detected?.sheet)}
      {isText && choice("encoding", "Encoding", ENCODINGS, detected?.encoding)}
      {isText && choice("separator", "Separator", SEPARATORS, detected?.separator)}
      {row(
        "header_row",
        "Header row",
        detected?.header_row ? `${detected.header_row} (found)` : "Automatic",
      )}
      {row("last_row", "Last row", "Automatic")}
      {choice("decimal", "Decimal mark", { ".": "Point: 1,234.5", ",": "Comma: 1 234,5" })}
      {choice("date_order", "Dates", {
        "day-first": "Day first",
        "month-first": "Month first",
        "year-first": "Year first",
      })}
      {choice("total_rows", "Rows that look like totals", { drop: "Leave out", keep: "Keep" })}
      {options.short_rows &&
        choice("short_rows", "Rows with too few cells", { pad: "Read as ending in empty cells" })}
    </SimpleGrid>
  );
}

interface SelectProps {
  label: string;
  choices: Record<string, string>;
  /** What the reader chose, shown while the user has not. */
  found?: string | null;
  value: unknown;
  onChange: (value: string | undefined) => void;
  hideLabel?: boolean;
}

export function OptionSelect({ label, choices, found, value, onChange, hideLabel }: SelectProps) {
  const chosen = typeof value === "string" ? value : null;
  const all = chosen === null ? choices : { [chosen]: chosen, ...choices };
  return (
    <Select
      size="xs"
      label={hideLabel ? undefined : label}
      aria-label={label}
      clearable
      clearButtonProps={{ "aria-label": `Reset ${label}` }}
      placeholder={found ? `${choices[found] ?? found} (found)` : "Automatic"}
      data={Object.entries(all).map(([value, label]) => ({ value, label }))}
      value={chosen}
      onChange={(next) => onChange(next ?? undefined)}
    />
  );
}

export function named(names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, name]));
}
