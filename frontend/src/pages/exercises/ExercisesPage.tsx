import { Button } from "@mantine/core";
import { Link } from "react-router";

import { useMayChange } from "../../api/client";
import { useExercises } from "../../api/lists";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { ExerciseTable } from "./ExerciseTable";

export function ExercisesPage() {
  return (
    <Page
      title="Exercises"
      lead="Every bank under every scenario, against its capital."
      actions={
        useMayChange() && (
          <Button component={Link} to="/exercises/new">
            New exercise
          </Button>
        )
      }
    >
      <Loaded query={useExercises()}>
        {(page) => <ExerciseTable title="All exercises" exercises={page.items} />}
      </Loaded>
    </Page>
  );
}
