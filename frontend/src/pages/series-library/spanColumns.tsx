import type { Schemas } from "../../api/client";
import { countColumn } from "../../components/columns";
import type { Column } from "../../components/DataTable";
import { words } from "../../lib/format";

type Span = Pick<
  Schemas["FoundSeries"],
  "frequency" | "first" | "last" | "observations" | "gap_count"
>;

export function spanColumns<Row extends Span>(): Column<Row>[] {
  return [
    { header: "Frequency", value: ({ frequency }) => words(frequency) },
    { header: "From", number: true, value: ({ first }) => first },
    { header: "To", number: true, value: ({ last }) => last },
    countColumn("Values", ({ observations }) => observations),
    {
      header: "Gaps",
      number: true,
      value: ({ gap_count }) => gap_count,
      cell: ({ gap_count }) => gap_count || "–",
    },
  ];
}
