import { type Schemas } from "../../../api/client";
import { useChecks } from "../../../api/lists";

export type Terms = Partial<Schemas["ProfitTerms"]>;

/** Roszbach (1998), essay 3. It does not give the costs and the loss, which match its returns. */
export const STUDY_TERMS: Terms = {
  interest_rate: 0.3136,
  free_months: 3,
  repayment: "over-life",
  term_months: 120,
  opening_fee: 0,
  monthly_fee: 17,
  opening_cost: 178,
  monthly_cost: 10,
  discount_rate: 0.1063,
  funding_rate: 0,
  lgd: 0.587,
};

/** Those of the model's latest run, or a start with the column that looks like the amount. */
export function useTerms(model: Schemas["ModelView"], columns: string[]) {
  const checks = useChecks(model.id);
  const latest = checks.data?.find(({ procedure }) => procedure === "profit");
  const start: Terms = {
    amount_column: columns.find((name) => /^(amount|exposure|loan_?size)$/i.test(name)),
    repayment: "annuity",
    term_months: 120,
    lgd: 0.45,
  };
  return (latest?.options as Terms | undefined) ?? start;
}

export function numberColumns(history?: { summary: Schemas["HistorySummary"] } | null): string[] {
  return Object.entries(history?.summary.columns ?? {}).flatMap(([name, { type }]) =>
    type === "number" ? name : [],
  );
}

export function percentOf(fraction: number | null | undefined): number | undefined {
  return fraction == null ? undefined : Number((100 * fraction).toPrecision(12));
}
