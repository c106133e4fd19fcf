import { useMayChange } from "../api/client";
import { isUnfinished, type Job } from "../api/jobs";
import { Empty } from "./Empty";
import { Panel } from "./Panel";
import { ProblemAlert, type Settle } from "./ProblemAlert";
import { Working } from "./Working";

interface Props {
  job: Pick<Job, "status" | "progress" | "error">;
  noun: string;
  doing: string;
  onCancel?: () => void;
  onSettle?: Settle;
}

/** What stands in place of a result that is not there. */
export function JobState({ job, noun, doing, onCancel, onSettle }: Props) {
  const mayChange = useMayChange();
  if (isUnfinished(job.status))
    return <Working job={job} doing={doing} onCancel={mayChange ? onCancel : undefined} />;
  if (job.status === "cancelled")
    return (
      <Panel>
        <Empty title={`This ${noun} was cancelled`}>It has no result.</Empty>
      </Panel>
    );
  const asks = onSettle && job.error?.problems?.some(({ choices }) => choices?.length);
  return (
    <ProblemAlert
      error={job.error}
      title={`The ${noun} ${asks ? "needs an answer" : "failed"}`}
      onSettle={mayChange ? onSettle : undefined}
    />
  );
}
