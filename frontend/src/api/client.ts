import { MutationCache, QueryCache, QueryClient } from "@tanstack/react-query";
import createFetchClient from "openapi-fetch";
import createQueryHooks from "openapi-react-query";

import type { components, paths } from "./schema";

export type Schemas = components["schemas"];
export type ProblemDocument = Schemas["ProblemDocument"];

export const UNREACHABLE = "The Tailwatch server does not answer. Is it still running?";

export const client = createFetchClient<paths>();
client.use({
  onRequest: ({ request }) => {
    for (const [name, value] of dashboardHeaders()) request.headers.set(name, value);
  },
  onError: ({ request, error }) =>
    request.signal.aborted ? (error as Error) : new Error(UNREACHABLE),
});
export const api = createQueryHooks(client);

const SESSION = api.queryOptions("get", "/api/v1/session");

/**
 * The first shows that a request comes from this page and not from another site's. The second
 * keeps it from landing in a workspace that another tab has moved the session to.
 */
export function dashboardHeaders(): [string, string][] {
  const shown = queryClient.getQueryData<Schemas["Identity"]>(SESSION.queryKey)?.workspace.id;
  const own: [string, string] = ["X-Tailwatch-Dashboard", "1"];
  return shown ? [own, ["X-Tailwatch-Workspace", shown]] : [own];
}

function noticeSignOut(error: unknown) {
  const signedIn = queryClient.getQueryState(SESSION.queryKey)?.status === "success";
  if (signedIn && problemOf(error).status === 401) void queryClient.resetQueries(SESSION);
}

export const queryClient: QueryClient = new QueryClient({
  defaultOptions: {
    // The server is often on this very machine, so being offline must not pause anything.
    queries: { retry: false, refetchOnWindowFocus: false, networkMode: "always" },
    mutations: { networkMode: "always" },
  },
  queryCache: new QueryCache({ onError: noticeSignOut }),
  mutationCache: new MutationCache({ onError: noticeSignOut }),
});

export function useSession() {
  return api.useQuery("get", "/api/v1/session", undefined, { staleTime: Infinity });
}

export function useMayChange() {
  return useSession().data?.role !== "viewer";
}

/** Except the session, or this page would follow another tab to its workspace unnoticed. */
export function refetchAll() {
  return queryClient.invalidateQueries({
    predicate: ({ queryKey }) => queryKey[1] !== "/api/v1/session",
  });
}

export function refetchSession() {
  return queryClient.invalidateQueries(SESSION);
}

export function problemOf(error: unknown): ProblemDocument {
  if (error && typeof error === "object" && "detail" in error) return error as ProblemDocument;
  const detail = error instanceof Error ? error.message : "The server gave an unexpected answer.";
  return { title: "Error", status: 0, detail };
}

/** The parameters of a route that takes only an id. */
export function byId(id: string) {
  return { params: { path: { id } } };
}
