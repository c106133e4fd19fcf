import { api } from "./client";
import { isUnfinished, type Job } from "./jobs";

/** The most that one request lists. A page says so when there are more. */
export const LISTED = 1000;

const WHILE_RUNNING = {
  refetchInterval: ({ state }: { state: { data?: { items: Pick<Job, "status">[] } } }) =>
    state.data?.items.some(({ status }) => isUnfinished(status)) && 1000,
};

export function usePortfolios(name?: string) {
  return api.useQuery("get", "/api/v1/portfolios", { params: { query: { name, limit: LISTED } } });
}

export function useRuns(portfolio_id?: string) {
  return api.useQuery(
    "get",
    "/api/v1/simulations",
    { params: { query: { portfolio_id, limit: LISTED } } },
    WHILE_RUNNING,
  );
}

export function useModels() {
  return api.useQuery(
    "get",
    "/api/v1/models",
    { params: { query: { limit: LISTED } } },
    WHILE_RUNNING,
  );
}

export function useStressTests() {
  return api.useQuery(
    "get",
    "/api/v1/stress-tests",
    { params: { query: { limit: LISTED } } },
    WHILE_RUNNING,
  );
}

export function useExercises() {
  return api.useQuery(
    "get",
    "/api/v1/exercises",
    { params: { query: { limit: LISTED } } },
    WHILE_RUNNING,
  );
}

export function useBanks() {
  return api.useQuery("get", "/api/v1/banks");
}

export function useHistories() {
  return api.useQuery("get", "/api/v1/histories", { params: { query: { limit: LISTED } } });
}

export function useScenarios() {
  return api.useQuery("get", "/api/v1/scenarios");
}

export function useSeriesList(search = "") {
  return api.useQuery(
    "get",
    "/api/v1/series",
    { params: { query: { search, limit: LISTED } } },
    {
      placeholderData: (previous) => previous,
    },
  );
}

export function cutShort({
  items,
  total,
}: {
  items: unknown[];
  total: number;
}): string | undefined {
  return total > items.length
    ? `Only the first ${items.length} of ${total} are listed.`
    : undefined;
}
