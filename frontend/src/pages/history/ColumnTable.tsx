import { Select, Text } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { countColumn } from "../../components/columns";
import { TablePanel } from "../../components/TablePanel";
import { counted, plain } from "../../lib/format";

type Row = [string, Schemas["HistoryColumn"]];
const TYPES = { number: "Numbers", date: "Dates", flag: "Yes or no", text: "Categories" };

interface Props {
  summary: Schemas["HistorySummary"];
  onType?: (column: string, type: string) => void;
}

export function ColumnTable({ summary, onType }: Props) {
  const end = (value: Row[1]["lowest"]) =>
    typeof value === "number" ? plain(Number(value.toPrecision(8))) : String(value);
  const range = ([, { type, lowest, highest }]: Row) =>
    lowest !== null && (type === "number" || type === "date")
      ? `${end(lowest)} to ${end(highest)}`
      : "";
  const types = Object.entries(TYPES).map(([value, label]) => ({ value, label }));
  return (
    <TablePanel<Row>
      title="Columns"
      note={counted(summary.rows, "row")}
      rows={Object.entries(summary.columns)}
      pageSize={40}
      columns={[
        { header: "Column", value: ([name]) => name },
        {
          header: "Read as",
          value: ([, { type }]) => TYPES[type],
          cell: ([name, { type }]) =>
            onType ? (
              <Select
                size="xs"
                w={130}
                aria-label={`${name} is read as`}
                data={types}
                value={type}
                onChange={(next) => next && onType(name, next)}
              />
            ) : (
              TYPES[type]
            ),
        },
        countColumn<Row>("Missing", ([, { missing }]) => missing),
        countColumn<Row>("Distinct", ([, { distinct }]) => distinct),
        { header: "Range", value: range },
        {
          header: "First values",
          width: "34%",
          cell: ([, { examples }]) => (
            <Text size="sm" c="dimmed" lineClamp={1}>
              {examples.join("; ")}
            </Text>
          ),
        },
      ]}
    />
  );
}
