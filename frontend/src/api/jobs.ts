import { byId, client, type Schemas } from "./client";

export type Job = Schemas["JobView"];

export function isUnfinished(status: Job["status"] | undefined) {
  return status === "queued" || status === "running";
}

/** Asks for something with a job: the answer comes when it ends, or in a second with its progress. */
export function onceMoved(id: string) {
  return { params: { path: { id }, query: { wait: 1 } } };
}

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
    job = dataOf(await client.GET("/api/v1/jobs/{id}", onceMoved(job.id)));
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
