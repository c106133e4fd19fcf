import { useQuery } from "@tanstack/react-query";

import { client } from "./client";
import { dataOf } from "./jobs";
import { allPages, type Page } from "./paging";
import type { paths } from "./schema";

type PageAt<Path extends keyof paths> = paths[Path]["get"] extends {
  responses: { 200: { content: { "application/json": infer Found extends Page } } };
}
  ? Found
  : never;
type ListPath = { [Path in keyof paths]: PageAt<Path> extends never ? never : Path }[keyof paths];
type Params<Path extends ListPath> = Partial<paths[Path]["get"]["parameters"]>;

function wholeList<Path extends ListPath>(path: Path, params: Params<Path> = {}) {
  return {
    queryKey: ["list", path, params],
    queryFn: ({ signal }: { signal: AbortSignal }) =>
      allPages(async (window) => {
        const asked = { signal, params: { ...params, query: { ...params.query, ...window } } };
        return dataOf(await client.GET(path as ListPath, asked as never)) as PageAt<Path>;
      }),
  };
}

/** A whole list, however many pages the server gives it in. */
export function useList<Path extends ListPath>(path: Path, params?: Params<Path>) {
  return useQuery(wholeList(path, params));
}

/** The same, as an array. */
export function useItems<Path extends ListPath>(path: Path, params?: Params<Path>) {
  return useQuery({
    ...wholeList(path, params),
    select: (page): PageAt<Path>["items"] => page.items,
  });
}

export function usePortfolios(name?: string) {
  return useList("/api/v1/portfolios", { query: { name } });
}

export function useRuns(portfolio_id?: string) {
  return useList("/api/v1/simulations", { query: { portfolio_id } });
}

export function useModels() {
  return useList("/api/v1/models");
}

export function useChecks(modelId: string) {
  return useItems("/api/v1/models/{id}/checks", { path: { id: modelId } });
}

export function useStressTests() {
  return useList("/api/v1/stress-tests");
}

export function useExercises() {
  return useList("/api/v1/exercises");
}

export function useBanks() {
  return useItems("/api/v1/banks");
}

export function useHistories() {
  return useList("/api/v1/histories");
}

export function useScenarios() {
  return useItems("/api/v1/scenarios");
}

export function useSeriesList(search = "") {
  return useQuery({
    ...wholeList("/api/v1/series", { query: { search } }),
    placeholderData: (previous) => previous,
  });
}
