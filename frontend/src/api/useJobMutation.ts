import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { cancelJob, type Job } from "./jobs";

/** Runs a request that may turn into a job, and keeps that job at hand while it lasts. */
export function useJobMutation<Input, Output>(
  run: (input: Input, onJob: (job: Job) => void) => Promise<Output>,
  onSuccess: (output: Output) => void,
) {
  const [job, setJob] = useState<Job | null>(null);
  const mutation = useMutation({
    mutationFn: (input: Input) => run(input, setJob),
    onSuccess,
    onSettled: () => setJob(null),
  });
  return { ...mutation, job, cancel: () => void (job && cancelJob(job)) };
}
