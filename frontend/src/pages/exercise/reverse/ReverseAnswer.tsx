import { Text } from "@mantine/core";

import { api, byId, client, type Schemas } from "../../../api/client";
import { isUnfinished } from "../../../api/jobs";
import { DeleteButton } from "../../../components/DeleteButton";
import { DownloadMenu } from "../../../components/DownloadMenu";
import { JobState } from "../../../components/JobState";
import { KeyFigures } from "../../../components/KeyFigures";
import { Loaded } from "../../../components/Loaded";
import { Notices } from "../../../components/Notices";
import { Panel } from "../../../components/Panel";
import { ProblemAlert } from "../../../components/ProblemAlert";
import { Sections } from "../../../components/Sections";
import type { Exercise } from "../exercise";
import { inWords } from "./question";
import { SavePath } from "./SavePath";

const ROUTE = "/api/v1/exercises/{id}/reverse-stress/{reverse_id}";

interface Props {
  exercise: Exercise;
  test: Schemas["ReverseBrief"];
  onDeleted: () => void;
}

export function ReverseAnswer({ exercise, test, onDeleted }: Props) {
  const which = { params: { path: { id: exercise.id, reverse_id: test.id } } };
  const once = { enabled: test.status === "succeeded", staleTime: Infinity };
  const found = api.useQuery("get", ROUTE, which, once);
  const report = api.useQuery("get", `${ROUTE}/report`, which, once);
  const cancel = api.useMutation("post", "/api/v1/jobs/{id}/cancel");
  const result = found.data?.result;
  const file = (format: string) =>
    `/exercises/${exercise.id}/reverse-stress/${test.id}/export?format=${format}`;
  const actions = (
    <>
      {!isUnfinished(test.status) && (
        <DeleteButton
          compact
          what="this reverse stress test, but no scenario that was saved from it"
          remove={() => client.DELETE(ROUTE, which)}
          onDeleted={onDeleted}
        />
      )}
      {result && (
        <DownloadMenu
          compact
          files={{ "Excel workbook": file("xlsx"), "Whole result as JSON": file("json") }}
        />
      )}
    </>
  );
  return (
    <>
      <Panel title={inWords(test.spec, exercise.headline?.amount_label ?? "")} actions={actions}>
        <JobState
          job={test}
          noun="reverse stress test"
          doing="Searching"
          onCancel={() => cancel.mutate(byId(test.id))}
        />
        <ProblemAlert error={cancel.error ?? found.error} />
        {result && <Text maw={900}>{result.answer}</Text>}
        {result?.path?.scenario && <SavePath exercise={exercise} id={test.id} result={result} />}
      </Panel>
      {once.enabled && (
        <Loaded query={report}>
          {({ key_figures = [], warnings, notices, sections }) => (
            <>
              {key_figures.length > 0 && <KeyFigures figures={key_figures} />}
              <Notices warning notices={warnings} />
              <Sections sections={sections} />
              <Notices notices={notices} />
            </>
          )}
        </Loaded>
      )}
    </>
  );
}
