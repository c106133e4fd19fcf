import type { Schemas } from "../../api/client";

export type Spec = Schemas["MertonSpec"];
export type Columns = Schemas["MertonColumns"];

/** The spec, and which of two ways the form asks for the barrier. */
export interface Draft extends Spec {
  oneBarrier: boolean;
}

export const COLUMN_LABELS = {
  firm: "Firm",
  period: "Date",
  equity: "Market value of equity",
  volatility: "Equity volatility",
  short_term_debt: "Short-term debt",
  long_term_debt: "Long-term debt",
  barrier: "Barrier column",
};
export type Role = keyof typeof COLUMN_LABELS;

/** What the address holds, or else the suggested columns. */
export function draftFrom(kept: string, columns: Columns): Draft {
  const fresh = { columns, oneBarrier: Boolean(columns.barrier) };
  try {
    return { ...fresh, ...(JSON.parse(kept) as Partial<Draft>) };
  } catch {
    return fresh;
  }
}

export function debtRoles({ oneBarrier }: Draft): Role[] {
  return oneBarrier ? ["barrier"] : ["short_term_debt", "long_term_debt"];
}

/** What must be filled in before anything can be worked out. */
export function lacking(draft: Draft): string[] {
  const roles: Role[] = ["firm", "period", "equity", "volatility", ...debtRoles(draft)];
  return [
    ...roles.filter((role) => !draft.columns?.[role]).map((role) => COLUMN_LABELS[role]),
    ...(draft.columns?.rate || draft.rate != null ? [] : ["Risk-free rate"]),
    ...(draft.statistics?.length === 0 ? ["Statistics"] : []),
  ];
}

/** Without the fields that the form is not showing. A typed rate is always in per cent. */
export function specOf({ oneBarrier, ...spec }: Draft): Spec {
  const hidden = oneBarrier ? { short_term_debt: null, long_term_debt: null } : { barrier: null };
  return {
    ...spec,
    columns: { ...spec.columns, ...hidden },
    ...(spec.columns?.rate ? { rate: null } : { rate_in: "percent" }),
  };
}
