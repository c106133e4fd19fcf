import { Button, SimpleGrid } from "@mantine/core";
import { Link } from "react-router";

import { api, byId, type Schemas } from "../../api/client";
import { useExercises, useRuns, useStressTests } from "../../api/lists";
import { GeneratedBadge } from "../../components/Badges";
import { ChartPanel } from "../../components/ChartPanel";
import { DownloadMenu } from "../../components/DownloadMenu";
import { FileDrop } from "../../components/FileDrop";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { TextLink } from "../../components/TextLink";
import { portfolioLabel } from "../../lib/labels";
import { type Exercise, filesOf, summaryOf } from "../exercise/exercise";
import { ExerciseTable } from "../exercises/ExerciseTable";
import { HeadlineFigures } from "../run/HeadlineFigures";
import { RunTable } from "../runs/RunTable";
import { StressTestTable } from "../stress-tests/StressTestTable";
import { LatestExercise } from "./LatestExercise";
import { NextSteps } from "./NextSteps";

const RECENT = 6;

export function HomePage() {
  const [exercises, runs] = [useExercises(), useRuns()];
  return (
    <Loaded query={exercises}>
      {({ items }) => (
        <Loaded query={runs}>{(page) => <Overview exercises={items} runs={page.items} />}</Loaded>
      )}
    </Loaded>
  );
}

function Overview({
  exercises,
  runs,
}: {
  exercises: Exercise[];
  runs: Schemas["SimulationBrief"][];
}) {
  const exercise = exercises.find(({ status }) => status === "succeeded");
  const run = exercise ? undefined : runs.find(({ status }) => status === "succeeded");
  const source = exercise ?? run?.portfolio;
  const lead = exercise ? (
    <>
      The latest exercise: <TextLink to={`/exercises/${exercise.id}`}>{exercise.name}</TextLink> ·{" "}
      {summaryOf(exercise)}
    </>
  ) : run ? (
    <>
      The latest result: <TextLink to={`/runs/${run.id}`}>{run.name}</TextLink> on{" "}
      <TextLink to={`/portfolios/${run.portfolio_id}`}>{portfolioLabel(run.portfolio)}</TextLink>
    </>
  ) : (
    "Which banks are at risk, under what, and why."
  );
  return (
    <Page
      title="Overview"
      lead={lead}
      badges={source && <GeneratedBadge of={source} />}
      actions={
        exercise && (
          <>
            <DownloadMenu files={filesOf(exercise)} />
            <Button component={Link} to={`/exercises/${exercise.id}`}>
              Open the exercise
            </Button>
          </>
        )
      }
    >
      {exercise && <LatestExercise exercise={exercise} />}
      {run && <LatestResult run={run} />}
      {!exercise && <NextSteps />}
      <FileDrop into="portfolios" />
      {exercises.some((each) => each !== exercise) && (
        <ExerciseTable title="Recent exercises" exercises={exercises.slice(0, RECENT)} />
      )}
      <RecentStressTests />
      {runs.length > 0 && <RunTable title="Recent runs" runs={runs.slice(0, RECENT)} />}
    </Page>
  );
}

function LatestResult({ run }: { run: Schemas["SimulationBrief"] }) {
  const result = api.useQuery("get", "/api/v1/simulations/{id}", byId(run.id)).data?.result;
  const charts = api.useQuery("get", "/api/v1/simulations/{id}/charts", byId(run.id)).data;
  return (
    <>
      <Notices warning notices={result?.warnings} />
      {result && (
        <HeadlineFigures figures={result} scale="amount" amountLabel={run.portfolio.amount_label} />
      )}
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <ChartPanel title="Loss distribution" chart={charts?.histogram} height={260} />
        <ChartPanel title="The tail" chart={charts?.exceedance} height={260} />
      </SimpleGrid>
    </>
  );
}

function RecentStressTests() {
  const tests = useStressTests().data?.items.slice(0, RECENT) ?? [];
  return tests.length > 0 && <StressTestTable title="Recent stress tests" tests={tests} />;
}
