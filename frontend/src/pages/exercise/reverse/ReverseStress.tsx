import { useItems } from "../../../api/lists";
import { StatusBadge } from "../../../components/Badges";
import { dateColumn } from "../../../components/columns";
import { DataTable } from "../../../components/DataTable";
import { Empty } from "../../../components/Empty";
import { Loaded } from "../../../components/Loaded";
import { Panel } from "../../../components/Panel";
import { TextLink } from "../../../components/TextLink";
import { useUrlText, useUrlWith } from "../../../lib/url";
import type { Exercise } from "../exercise";
import { inWords } from "./question";
import { ReverseAnswer } from "./ReverseAnswer";
import { ReverseForm } from "./ReverseForm";

/** The question, the answer to the chosen or the latest one, and those asked before. */
export function ReverseStress({ exercise }: { exercise: Exercise }) {
  const [[chosen, choose], urlWith] = [useUrlText("reverse"), useUrlWith()];
  const asked = useItems("/api/v1/exercises/{id}/reverse-stress", { path: { id: exercise.id } });
  const show = (id: string) => void asked.refetch().then(() => choose(id));
  const label = exercise.headline?.amount_label ?? "";
  return (
    <Loaded query={asked}>
      {(all) => {
        const shown = chosen ? all.find(({ id }) => id === chosen) : all[0];
        return (
          <>
            <ReverseForm exercise={exercise} last={shown?.spec} onStarted={show} />
            {shown && (
              <ReverseAnswer
                key={shown.id}
                exercise={exercise}
                test={shown}
                onDeleted={() => show("")}
              />
            )}
            {chosen && !shown && <Empty title="That reverse stress test has been deleted" />}
            {all.some((each) => each !== shown) && (
              <Panel title="Asked of this exercise">
                <DataTable
                  rows={all}
                  marked={(row) => row === shown}
                  columns={[
                    {
                      header: "Question",
                      value: ({ spec }) => inWords(spec, label),
                      cell: ({ id, spec }) => (
                        <TextLink to={urlWith({ reverse: id })}>{inWords(spec, label)}</TextLink>
                      ),
                    },
                    { header: "", cell: (row) => <StatusBadge of={row} /> },
                    dateColumn<(typeof all)[number]>("Asked", ({ created_at }) => created_at),
                  ]}
                />
              </Panel>
            )}
          </>
        );
      }}
    </Loaded>
  );
}
