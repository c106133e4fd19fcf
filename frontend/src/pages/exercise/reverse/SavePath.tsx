import { Button, Group, Text, TextInput } from "@mantine/core";
import { useState } from "react";

import { api, type Schemas, useMayChange } from "../../../api/client";
import { ProblemAlert } from "../../../components/ProblemAlert";
import { TextLink } from "../../../components/TextLink";
import { type Exercise, requestOf, useStartExercise } from "../exercise";

interface Props {
  exercise: Exercise;
  id: string;
  result: Schemas["ReverseResult"];
}

/** Saves the path as a scenario, and then offers to run every bank under it. */
export function SavePath({ exercise, id, result: { path, periods } }: Props) {
  const [name, setName] = useState(path?.scenario?.name ?? "");
  const save = api.useMutation(
    "post",
    "/api/v1/exercises/{id}/reverse-stress/{reverse_id}/scenario",
  );
  const run = useStartExercise();
  if (!useMayChange()) return null;
  const saved = save.data;
  return (
    <>
      {saved ? (
        <Group gap="sm">
          <Text role="status">
            Saved as{" "}
            <TextLink to={`/scenarios/${saved.id}?model=${exercise.model?.id}`}>
              {saved.name}
            </TextLink>
            {saved.version > 1 && `, version ${saved.version}`}.
          </Text>
          <Button
            variant="default"
            loading={run.isPending}
            onClick={() =>
              run.mutate({
                body: {
                  ...requestOf(exercise),
                  name: saved.name,
                  scenario_ids: [null, saved.id],
                  previous_id: null,
                  start: periods[0],
                  horizon: periods.length,
                },
              })
            }
          >
            Run every bank under it
          </Button>
        </Group>
      ) : (
        <Group gap="sm" align="flex-end">
          <TextInput
            label="Name of the scenario"
            w={460}
            maxLength={200}
            value={name}
            onChange={(event) => setName(event.currentTarget.value)}
          />
          <Button
            variant="default"
            loading={save.isPending}
            onClick={() =>
              save.mutate({
                params: { path: { id: exercise.id, reverse_id: id } },
                body: { name: name.trim() || null },
              })
            }
          >
            Save as a scenario
          </Button>
        </Group>
      )}
      <ProblemAlert error={save.error ?? run.error} />
    </>
  );
}
