import { useEffect } from "react";
import { useNavigate } from "react-router";

import { api, type Schemas } from "../../api/client";
import type { paths } from "../../api/schema";
import { loadPlotly } from "../../components/ChartPanel";
import type { LinkOf } from "../../components/Sections";
import { counted, dateTime } from "../../lib/format";
import { joined, portfolioLabel } from "../../lib/labels";

export type Exercise = Schemas["ExerciseBrief"];
export type ExerciseRequest = Schemas["ExerciseRequest"];
export type Headline = Schemas["ExerciseHeadline"];
export type ReportQuery = NonNullable<
  paths["/api/v1/exercises/{id}/report"]["get"]["parameters"]["query"]
>;

export function useExercise(id: string) {
  return api.useQuery(
    "get",
    "/api/v1/exercises/{id}",
    { params: { path: { id }, query: { result: false } } },
    { enabled: Boolean(id) },
  );
}

export function useReport(id: string, query: ReportQuery) {
  return api.useQuery(
    "get",
    "/api/v1/exercises/{id}/report",
    { params: { path: { id }, query } },
    { staleTime: Infinity },
  );
}

export function useStartExercise() {
  const navigate = useNavigate();
  // Fetched now, the chart library is ready when the result is.
  useEffect(() => void loadPlotly(), []);
  return api.useMutation("post", "/api/v1/exercises", {
    onSuccess: ({ id }) => navigate(`/exercises/${id}`),
  });
}

/** What was asked for, but for the name. */
export function requestOf(exercise: Exercise): ExerciseRequest {
  return {
    ...exercise.spec,
    portfolio_ids: exercise.portfolios.map(({ id }) => id),
    model_id: exercise.model?.id,
    model: exercise.factor_model,
    scenario_ids: exercise.scenarios.map(({ id }) => id),
    as_of: exercise.as_of,
    previous_id: exercise.previous_id,
  };
}

export function portfoliosOf({ portfolios }: Exercise): string {
  const [first, ...others] = portfolios;
  return first && !others.length ? portfolioLabel(first) : counted(portfolios.length, "portfolio");
}

export function summaryOf(exercise: Exercise): string {
  return joined(
    portfoliosOf(exercise),
    exercise.model?.name ?? "Factor model",
    dateTime(exercise.created_at),
  );
}

export function filesOf({ id }: Exercise): Record<string, string> {
  const file = (format: string) => `/exercises/${id}/export?format=${format}`;
  return {
    "Report for a committee": file("html"),
    "Excel workbook": file("xlsx"),
    "Whole result as JSON": file("json"),
    "Bundle, to rerun elsewhere": file("bundle"),
  };
}

/** The address of one view of an exercise. */
export function viewOf({ id }: Exercise, view: Record<string, string>): string {
  return `/exercises/${id}?${new URLSearchParams(view)}`;
}

export function bankLinks(exercise: Exercise): LinkOf {
  const banks = new Set(exercise.headline?.banks);
  return (header, bank) =>
    header === "Bank" && banks.has(bank) ? viewOf(exercise, { tab: "bank", bank }) : undefined;
}

/** The worst for this bank if the headline has it, and otherwise for the bank most at risk. */
export function gravestScenario({ at_risk }: Headline, bank: string): string {
  return (at_risk.find((each) => each.bank === bank) ?? at_risk[0])?.scenario ?? "";
}
