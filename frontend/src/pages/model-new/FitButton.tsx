import { Button, Group } from "@mantine/core";
import { useRef } from "react";
import { useNavigate } from "react-router";

import { byId, client, type Schemas } from "../../api/client";
import { dataOf, isUnfinished, type Job, onceMoved } from "../../api/jobs";
import { useJobMutation } from "../../api/useJobMutation";
import { ProblemAlert, type Settle } from "../../components/ProblemAlert";
import { Working } from "../../components/Working";

interface Props {
  request: Schemas["ModelRequest"];
  /** Why the form cannot be sent yet. */
  lacking?: string | false;
  onSettle: Settle;
}

/** The form stays until the fit has ended, so that a question can be settled in it. */
export function FitButton({ request, lacking, onSettle }: Props) {
  const navigate = useNavigate();
  const cancelled = useRef(false);
  const fit = useJobMutation(
    async (body: Schemas["ModelRequest"], onJob) => {
      cancelled.current = false;
      let model = dataOf(await client.POST("/api/v1/models", { body }));
      while (isUnfinished(model.status) && !cancelled.current) {
        onJob(model as unknown as Job);
        model = dataOf(await client.GET("/api/v1/models/{id}", onceMoved(model.id)));
      }
      if (model.status === "succeeded") return model.id;
      await client.DELETE("/api/v1/models/{id}", byId(model.id));
      throw model.error ?? new Error("Cancelled.");
    },
    (id) => void navigate(`/models/${id}`),
  );
  return (
    <>
      {fit.job && (
        <Working job={fit.job} doing="Fitting" onCancel={() => (cancelled.current = true)} />
      )}
      <ProblemAlert error={fit.error} title="The model was not fitted" onSettle={onSettle} />
      <Group>
        <Button
          disabled={Boolean(lacking)}
          loading={fit.isPending}
          onClick={() => fit.mutate(request)}
        >
          Fit
        </Button>
        {lacking}
      </Group>
    </>
  );
}
