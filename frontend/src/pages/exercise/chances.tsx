/** A report gives a chance in two columns: its value, or else a bound under the header "or". */

import type { Column } from "../../components/DataTable";
import { errorDecimals, fixed, isExact } from "../../lib/format";

const [CHANCE, BOUND] = [/breach, %$/i, "or"];

/** One column for the two. Chances span many powers of ten, so each is rounded at its own error. */
export function withChances<Row>(columns: Column<Row>[]): Column<Row>[] {
  const bound = columns.find(({ header }) => header === BOUND);
  const chance = columns.find(({ header }) => CHANCE.test(header));
  if (!chance) return columns;
  const [error] = Object.values(chance.extra ?? {});
  const cell = (row: Row) => {
    const [value, se] = [chance.value?.(row), Number(error?.(row))];
    const decimals = Math.min(Math.max(errorDecimals(se), 0), 6);
    const [text, bar] =
      typeof value !== "number"
        ? [String(bound?.value?.(row) ?? "–").replace("%", ""), ""]
        : isExact(value, se)
          ? [fixed(value, 0), ""]
          : [fixed(value, decimals), `± ${fixed(se, decimals)}`];
    return (
      <>
        {text}
        <span className="error-bar" style={{ minWidth: "8ch" }}>
          {bar}
        </span>
      </>
    );
  };
  const extra = { ...chance.extra, ...(bound?.value && { [BOUND]: bound.value }) };
  return columns.flatMap((each) =>
    each === bound ? [] : each === chance ? { ...chance, cell, extra } : each,
  );
}
