import { Group } from "@mantine/core";

import { GeneratedBadge, StatusBadge } from "../../components/Badges";
import { dateColumn } from "../../components/columns";
import { NothingYet } from "../../components/Empty";
import { Swatch } from "../../components/Swatch";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { type Exercise, portfoliosOf } from "../exercise/exercise";

interface Props {
  title: string;
  exercises: Exercise[];
  note?: string;
}

export function ExerciseTable({ title, exercises, note }: Props) {
  const first = ({ headline }: Exercise) => headline?.at_risk[0];
  return (
    <TablePanel
      title={title}
      note={note}
      rows={exercises}
      empty={
        <NothingYet title="No exercises yet">
          One needs the banks' <TextLink to="/portfolios">portfolios</TextLink> and their{" "}
          <TextLink to="/banks">capital</TextLink>.
        </NothingYet>
      }
      columns={[
        {
          header: "Exercise",
          value: ({ name }) => name,
          cell: (exercise) => (
            <Group gap={6}>
              <TextLink to={`/exercises/${exercise.id}`}>{exercise.name}</TextLink>
              <GeneratedBadge of={exercise} />
              <StatusBadge of={exercise} warnings={exercise.headline?.warnings} />
            </Group>
          ),
        },
        { header: "Portfolios", value: portfoliosOf },
        { header: "Model", value: ({ model }) => model?.name ?? "Factor model" },
        { header: "Banks", number: true, value: ({ headline }) => headline?.banks.length },
        { header: "Most at risk", value: (exercise) => first(exercise)?.bank },
        {
          header: "Under",
          value: (exercise) => (exercise.model ? first(exercise)?.scenario : undefined),
          cell: (exercise) => {
            const scenario = exercise.scenarios.find(
              ({ name }) => name === first(exercise)?.scenario,
            );
            return (
              exercise.model &&
              scenario && <Swatch colour={scenario.colour}>{scenario.name}</Swatch>
            );
          },
        },
        dateColumn<Exercise>("Started", ({ created_at }) => created_at),
      ]}
    />
  );
}
