import { byId, client, type Schemas } from "./client";

export type Job = Schemas["JobView"];
export const POLL_MILLISECONDS = 250;

export function isUnfinished(status: Job["status"] | undefined) {
  return status === "queued" || status === "running";
}

/** Query options that ask again until the job behind the answer has ended. */
export const UNTIL_ENDED = {
  refetchInterval: ({ state }: { state: { data?: Pick<Job, "status"> } }) =>
    isUnfinished(state.data?.status) && POLL_MILLISECONDS,
};

interface Answer<Data> {
  data?: Data;
  error?: unknown;
  response: Response;
}

/** A small file is answered at once and a large one with a job. This waits for either. */
export async function outcomeOf<Data, Output = Exclude<Data, Job>>(
  request: Promise<Answer<Data>>,
  onJob: (job: Job) => void,
  signal?: AbortSignal,
): Promise<Exclude<Data, Job> | Output> {
  const answer = await request;
  if (answer.response.status !== 202) return dataOf(answer) as Exclude<Data, Job>;
  let job = answer.data as Job;
  while (isUnfinished(job.status)) {
    if (signal?.aborted) {
      await cancelJob(job);
      break;
    }
    onJob(job);
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
    job = dataOf(await client.GET("/api/v1/jobs/{id}", byId(job.id)));
  }
  if (job.status !== "succeeded") throw job.error ?? new Error("Cancelled. Nothing was stored.");
  return job.output as Output;
}

export function cancelJob(job: Job) {
  return client.POST("/api/v1/jobs/{id}/cancel", byId(job.id));
}

export function dataOf<Data>({ data, error }: Answer<Data>): Data {
  if (data === undefined) throw error;
  return data;
}
