import type { Schemas } from "../../api/client";
import { amountColumn, estimateColumn } from "../../components/columns";
import type { Column } from "../../components/DataTable";
import { TextLink } from "../../components/TextLink";
import { levelLabel, words } from "../../lib/format";

export const SORTS = ["es", "var", "expected_loss", "exposure"] as const;
type Sort = (typeof SORTS)[number];
type Row = Schemas["Contribution"];

interface Options {
  by: string;
  sort: Sort;
  linkOf?: (label: string) => string | undefined;
  onSort?: (sort: Sort) => void;
}

export function contributionColumns(
  { level, items }: Schemas["ContributionPage"],
  rows: Row[],
  { by, sort, linkOf, onSort }: Options,
): Column<Row>[] {
  const figures: Record<Sort, Column<Row>> = {
    exposure: amountColumn("Exposure", rows, (row) => row.exposure),
    expected_loss: estimateColumn("EL", rows, (row) => row.expected_loss),
    var: estimateColumn(`VaR ${levelLabel(level)}`, rows, (row) => row.var),
    es: estimateColumn(`ES ${levelLabel(level)}`, rows, (row) => row.es),
  };
  const size = (row: Row) => (sort === "exposure" ? row.exposure : row[sort].value);
  const longest = Math.max(...items.map(size));
  return [
    {
      header: words(by),
      value: ({ label }) => label,
      cell: (row) => {
        const to = items.includes(row) && linkOf?.(row.label);
        return to ? <TextLink to={to}>{row.label}</TextLink> : row.label;
      },
    },
    ...SORTS.toReversed().map((key) => ({
      ...figures[key],
      sorted: onSort && { active: key === sort, onClick: () => onSort(key) },
    })),
    {
      header: "",
      width: "16%",
      cell: (row) =>
        items.includes(row) &&
        size(row) > 0 && (
          <span className="share-bar" style={{ width: "100%" }} aria-hidden>
            <span style={{ width: `${(100 * size(row)) / longest}%` }} />
          </span>
        ),
    },
  ];
}
