import { Button } from "@mantine/core";
import { Link, useNavigate } from "react-router";

import { api, byId, client, type Schemas, useMayChange } from "../../api/client";
import { GeneratedBadge } from "../../components/Badges";
import { DeleteButton } from "../../components/DeleteButton";
import { DownloadMenu } from "../../components/DownloadMenu";
import { JobState } from "../../components/JobState";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { ProblemAlert } from "../../components/ProblemAlert";
import { withPath } from "../../lib/paths";
import { useRouteId } from "../../lib/url";
import { filesOf, requestOf, summaryOf, useExercise, useStartExercise } from "./exercise";
import { ExerciseTabs } from "./ExerciseTabs";

export function ExercisePage() {
  return (
    <Loaded query={useExercise(useRouteId())}>
      {(found) => <Details key={found.id} exercise={found} />}
    </Loaded>
  );
}

function Details({ exercise }: { exercise: Schemas["ExerciseDetail"] }) {
  const { id, name, headline } = exercise;
  const navigate = useNavigate();
  const mayChange = useMayChange();
  const cancel = api.useMutation("post", "/api/v1/exercises/{id}/cancel");
  const again = useStartExercise();
  const finished = exercise.status === "succeeded";
  const settle = (option: string, choice: unknown) => {
    const value = choice === "true" || choice === "false" ? choice === "true" : choice;
    if (!again.isPending)
      again.mutate({ body: withPath({ ...requestOf(exercise), name }, option, value) });
  };
  return (
    <Page
      title={name}
      parent={{ label: "Exercises", to: "/exercises" }}
      badges={<GeneratedBadge of={exercise} />}
      lead={summaryOf(exercise)}
      actions={
        <>
          <DeleteButton
            what={`the exercise ${name}`}
            remove={() => client.DELETE("/api/v1/exercises/{id}", byId(id))}
            onDeleted={() => void navigate("/exercises")}
          />
          {mayChange && (
            <Button variant="default" component={Link} to={`/exercises/new?copy=${id}`}>
              Change and run again
            </Button>
          )}
          {mayChange && finished && (
            <Button variant="default" component={Link} to={`/exercises/new?repeat=${id}`}>
              Repeat on new tapes
            </Button>
          )}
          {finished && <DownloadMenu files={filesOf(exercise)} />}
        </>
      }
    >
      <JobState
        job={exercise}
        noun="exercise"
        doing="Simulating"
        onCancel={() => cancel.mutate(byId(id))}
        onSettle={settle}
      />
      <ProblemAlert error={cancel.error ?? again.error} />
      {headline && <ExerciseTabs exercise={exercise} headline={headline} />}
    </Page>
  );
}
