import { useQueries } from "@tanstack/react-query";

import { api } from "./client";

/** The values that some portfolios have in a column, once all of them have answered. */
export function useLabels(ids: string[], by: string) {
  const answers = useQueries({
    queries: ids.map((id) =>
      api.queryOptions(
        "get",
        "/api/v1/portfolios/{id}/breakdown",
        { params: { path: { id }, query: { by } } },
        { staleTime: Infinity },
      ),
    ),
  });
  const labels = answers.flatMap(({ data }) => data?.groups.map(({ label }) => label) ?? []);
  return {
    labels: answers.every(({ data }) => data) ? [...new Set(labels)] : undefined,
    /** There are more than the server lists. */
    cutShort: answers.some(({ data }) => data?.rest),
    error: answers.find(({ error }) => error)?.error,
  };
}
