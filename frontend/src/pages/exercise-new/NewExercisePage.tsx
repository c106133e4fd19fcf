import { api, byId } from "../../api/client";
import { useModels, usePortfolios } from "../../api/lists";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { TextLink } from "../../components/TextLink";
import { useUrlText } from "../../lib/url";
import { requestOf, useExercise } from "../exercise/exercise";
import { ExerciseForm, type Original } from "./ExerciseForm";

export function NewExercisePage() {
  const [[copy], [repeat]] = [useUrlText("copy"), useUrlText("repeat")];
  const original = useExercise(copy || repeat);
  // What is latest may have changed since the form was last open.
  const next = api.useQuery("get", "/api/v1/exercises/{id}/next", byId(repeat), {
    enabled: Boolean(repeat),
    gcTime: 0,
  });
  return (
    <Page
      title="New exercise"
      parent={{ label: "Exercises", to: "/exercises" }}
      lead={
        repeat && original.data
          ? `Repeats ${original.data.name} on the latest tapes, scenarios and capital.`
          : "Every bank under every scenario, on the same random numbers."
      }
    >
      {!copy && !repeat ? (
        <WithChoices />
      ) : (
        <Loaded query={original}>
          {(exercise) =>
            copy ? (
              <WithChoices original={{ exercise, request: requestOf(exercise) }} />
            ) : (
              <Loaded query={next}>
                {(request) => <WithChoices original={{ exercise, request }} />}
              </Loaded>
            )
          }
        </Loaded>
      )}
    </Page>
  );
}

function WithChoices({ original }: { original?: Original }) {
  const [portfolios, models] = [usePortfolios(), useModels()];
  return (
    <Loaded query={portfolios}>
      {({ items }) =>
        items.length ? (
          <ExerciseForm
            portfolios={items}
            models={models.data?.items.filter(({ headline }) => headline?.gives_losses) ?? []}
            original={original}
          />
        ) : (
          <Empty title="There is no portfolio to run">
            <TextLink to="/portfolios">Upload one first.</TextLink>
          </Empty>
        )
      }
    </Loaded>
  );
}
