/** Whatever is on screen and has an unfinished job is read again as soon as a job moves. */

import { focusManager, type QueryFilters } from "@tanstack/react-query";

import { client, queryClient } from "./client";
import { dataOf, isUnfinished, type Job } from "./jobs";

const WAIT_SECONDS = 10;
const RETRY_MILLISECONDS = 2000;

type Shown = { status?: Job["status"]; items?: Shown[] } | null | undefined;

function holdsUnfinished(data: Shown): boolean {
  return isUnfinished(data?.status) || Boolean(data?.items?.some(holdsUnfinished));
}

const UNFINISHED: QueryFilters = {
  type: "active",
  predicate: ({ state }) => holdsUnfinished(state.data as Shown),
};

/** A browser opens six connections to a server, for all its tabs. So a hidden tab holds none. */
function isNeeded() {
  return focusManager.isFocused() && queryClient.getQueryCache().findAll(UNFINISHED).length > 0;
}

function pause(milliseconds: number) {
  return new Promise((resume) => setTimeout(resume, milliseconds));
}

async function stateAfter(state: string): Promise<string> {
  try {
    const query = { state, wait: WAIT_SECONDS, limit: 1 };
    return dataOf(await client.GET("/api/v1/jobs", { params: { query } })).state;
  } catch {
    await pause(RETRY_MILLISECONDS); // The page's own request then shows what is wrong.
    return "";
  }
}

let following = false;

async function follow() {
  if (following) return;
  following = true;
  for (let state = ""; isNeeded();) {
    state = await stateAfter(state);
    const started = performance.now();
    await queryClient.refetchQueries(UNFINISHED);
    await pause(performance.now() - started); // A long list must not keep the server busy.
  }
  following = false;
}

export function followJobs() {
  queryClient.getQueryCache().subscribe(() => void follow());
  focusManager.subscribe(() => void follow());
}
