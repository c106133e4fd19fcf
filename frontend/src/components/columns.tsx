/** Table columns of figures that line up. */

import {
  columnDecimals,
  dateTime,
  errorDecimals,
  fixed,
  givenDecimals,
  isExact,
} from "../lib/format";
import type { Column } from "./DataTable";

export type Estimate = { value: number; se: number };

export function amountColumn<Row>(
  header: string,
  rows: Row[],
  value: (row: Row) => number | null,
): Column<Row> {
  const decimals = columnDecimals(rows.map(value));
  return { header, number: true, value, cell: (row) => shown(value(row), decimals) };
}

export function givenColumn<Row>(
  header: string,
  rows: Row[],
  value: (row: Row) => number | null,
): Column<Row> {
  const decimals = givenDecimals(rows.map(value));
  return { header, number: true, value, cell: (row) => shown(value(row), decimals) };
}

export function percentColumn<Row>(
  header: string,
  rows: Row[],
  fraction: (row: Row) => number | null,
): Column<Row> {
  const value = (row: Row) => {
    const share = fraction(row);
    return share === null ? null : 100 * share;
  };
  return amountColumn(`${header}, %`, rows, value);
}

export function countColumn<Row>(header: string, value: (row: Row) => number): Column<Row> {
  return { header, number: true, value, cell: (row) => fixed(value(row), 0) };
}

export function dateColumn<Row>(header: string, value: (row: Row) => string): Column<Row> {
  return { header, number: true, value, cell: (row) => dateTime(value(row)) };
}

export function estimateColumn<Row>(
  header: string,
  rows: Row[],
  estimate: (row: Row) => Estimate | null | undefined,
  { signed = false } = {},
): Column<Row> {
  const all = rows.flatMap((row) => estimate(row) ?? []);
  const errors = all
    .flatMap(({ value, se }) => (isExact(value, se) ? [] : [se]))
    .sort((a, b) => a - b);
  const typical = errors[Math.floor(errors.length / 2)];
  const decimals = typical
    ? Math.max(errorDecimals(typical), 0)
    : columnDecimals(all.map(({ value }) => value));
  const texts = ({ value, se }: Estimate) => {
    if (isExact(value, se)) return [fixed(value, decimals), ""];
    // Large amounts are rounded at their own error; no error is ever shown as 0.
    const own = decimals ? decimals : Math.min(errorDecimals(se), 0);
    return [fixed(value, own), `± ${fixed(se, Math.max(own, Math.ceil(-Math.log10(se))))}`];
  };
  const width = Math.max(0, ...all.map((each) => texts(each)[1]?.length ?? 0));
  return {
    header,
    number: true,
    value: (row) => estimate(row)?.value,
    extra: { [`${header}, standard error`]: (row) => estimate(row)?.se },
    cell: (row) => {
      const figure = estimate(row);
      if (!figure) return "–";
      const [value, error] = texts(figure);
      return (
        <>
          {signed && figure.value > 0 && "+"}
          {value}
          {width > 0 && (
            <span className="error-bar" style={{ width: `${width}ch` }}>
              {error}
            </span>
          )}
        </>
      );
    },
  };
}

function shown(value: number | null, decimals: number): string {
  return value === null ? "–" : fixed(value, decimals);
}
