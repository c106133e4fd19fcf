/** Shows the tables and charts of a report, which the server lays out. */

import { Button } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";

import type { Schemas } from "../api/client";
import { decimalsFor, fixed } from "../lib/format";
import { ChartPanel } from "./ChartPanel";
import { amountColumn, estimateColumn } from "./columns";
import { type Column, DataTable } from "./DataTable";
import { Swatch } from "./Swatch";
import { DownloadButton, saveTable, TablePanel } from "./TablePanel";
import { TextLink } from "./TextLink";

type Table = Schemas["ReportTable"];
type Row = { cells: Table["rows"][number]; colour?: string };
/** Where a text under a column's header leads, if anywhere. */
export type LinkOf = (header: string, text: string) => string | undefined;
const PAGE_SIZE = 16;

interface Props {
  sections: Schemas["Section"][];
  linkOf?: LinkOf;
  pageSize?: number;
  /** For a page that shows some of a table's columns in its own way. */
  revise?: <Row>(columns: Column<Row>[]) => Column<Row>[];
}

export function Sections({ sections, ...options }: Props) {
  return (
    <div className="sections">
      {sections.map((section) => (
        <div key={section.title} className={section.wide === false ? undefined : "wide"}>
          <Section section={section} {...options} />
        </div>
      ))}
    </div>
  );
}

function Section({
  section,
  linkOf,
  pageSize = PAGE_SIZE,
  revise = (columns) => columns,
}: { section: Schemas["Section"] } & Omit<Props, "sections">) {
  const { title, note, chart, table } = section;
  const [figuresShown, { toggle }] = useDisclosure();
  const plain = table && tableOf(table, linkOf);
  const figures = plain && { rows: plain.rows, columns: revise(plain.columns), pageSize };
  if (!chart) return figures && <TablePanel title={title} note={note} {...figures} />;
  const actions = figures && (
    <>
      <Button variant="subtle" size="compact-xs" aria-expanded={figuresShown} onClick={toggle}>
        {figuresShown ? "Hide figures" : "Figures"}
      </Button>
      <DownloadButton format="CSV" of={title} onClick={() => saveTable(title, figures)} />
    </>
  );
  return (
    <ChartPanel title={title} note={note} chart={chart} actions={actions}>
      {figuresShown && figures && <DataTable {...figures} />}
    </ChartPanel>
  );
}

function tableOf(table: Table, linkOf?: LinkOf) {
  const rows = table.rows.map((cells, at): Row => ({ cells, colour: table.colours?.[at] }));
  return {
    rows,
    columns: table.columns.map((column, at) => columnOf(column, at, rows, linkOf)),
  };
}

function columnOf(
  { header, kind }: Schemas["ReportColumn"],
  at: number,
  rows: Row[],
  linkOf?: LinkOf,
): Column<Row> {
  if (kind === "text") {
    const value = ({ cells }: Row) => cells[at] as string | null;
    return {
      header,
      value,
      cell: (row) => {
        const text = value(row);
        const to = text && linkOf?.(header, text);
        const shown = to ? <TextLink to={to}>{text}</TextLink> : text;
        return at === 0 && row.colour ? <Swatch colour={row.colour}>{shown}</Swatch> : shown;
      },
    };
  }
  if (kind === "estimate" || kind === "difference") {
    return estimateColumn(header, rows, ({ cells }) => cells[at] as Schemas["Figure"] | null, {
      signed: kind === "difference",
    });
  }
  const value = ({ cells }: Row) => cells[at] as number | null;
  if (kind === "amount") return amountColumn(header, rows, value);
  return { header, number: true, value, cell: (row) => written(value(row), kind) };
}

function written(value: number | null, kind: "count" | "number" | "p"): string {
  if (value === null) return "–";
  if (kind === "p") return value < 0.001 ? "< 0.001" : fixed(value, 3);
  if (value && Math.abs(value) < 1e-6) return value.toExponential(2).replaceAll("-", "−");
  return fixed(value, kind === "count" ? 0 : decimalsFor(value));
}
