import { Button, Group, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";

import { api, byId, client, problemOf, type Schemas } from "../../api/client";
import { type Job, outcomeOf } from "../../api/jobs";
import { useJobMutation } from "../../api/useJobMutation";
import { DiscardUpload } from "../../components/DiscardUpload";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { TableOptionsForm } from "../../components/TableOptionsForm";
import { Working } from "../../components/Working";
import { withoutExtension } from "../../lib/labels";
import { withPath } from "../../lib/paths";
import { useRouteId } from "../../lib/url";
import { ColumnTable } from "../history/ColumnTable";

export function HistoryImportPage() {
  const upload = api.useQuery("get", "/api/v1/uploads/{id}", byId(useRouteId()));
  return <Loaded query={upload}>{(found) => <Import key={found.id} upload={found} />}</Loaded>;
}

function Import({ upload }: { upload: Schemas["UploadView"] }) {
  const navigate = useNavigate();
  const [name, setName] = useState(withoutExtension(upload.file_name));
  const [options, setOptions] = useState<Schemas["HistoryOptions"]>({});
  const [reading, setReading] = useState<Job | null>(null);
  const preview = useQuery({
    queryKey: ["history-preview", upload.id, options],
    queryFn: ({ signal }) =>
      outcomeOf(
        client.POST("/api/v1/uploads/{id}/history-preview", { ...byId(upload.id), body: options }),
        setReading,
        signal,
      ),
    placeholderData: (previous) => previous,
  });
  const save = useJobMutation(
    (_: null, onJob) => {
      const request = client.POST("/api/v1/histories/from-upload", {
        body: { upload_id: upload.id, name, options },
      });
      return outcomeOf<Schemas["HistoryView"] | Job, { history_id: string }>(request, onJob);
    },
    (made) =>
      void navigate(`/histories/${"history_id" in made ? made.history_id : made.id}`, {
        replace: true,
      }),
  );
  const settle = (option: string, value: unknown) => setOptions(withPath(options, option, value));
  const setType = (column: string, type: string) =>
    settle("types", { ...options.types, [column]: type });
  const faulty = new Set(
    problemOf(preview.error).problems?.flatMap(({ column, option }) =>
      column && !option ? column : [],
    ),
  );

  return (
    <Page
      title="Check the history"
      parent={{ label: "Histories", to: "/histories" }}
      lead={`${upload.file_name} is not stored until you save it.`}
      actions={
        <>
          <DiscardUpload id={upload.id} back="/histories" />
          <Button
            disabled={!preview.data || preview.isPlaceholderData || !name.trim()}
            loading={save.isPending}
            onClick={() => save.mutate(null)}
          >
            Save history
          </Button>
        </>
      }
    >
      {save.job && <Working job={save.job} doing="Storing" onCancel={save.cancel} />}
      {preview.isFetching && reading && <Working job={reading} doing="Reading" />}
      <ProblemAlert error={save.error} title="Nothing was stored" />
      <ProblemAlert error={preview.error} title="The file cannot be read yet" onSettle={settle}>
        <Group gap="xs" mt="xs">
          {[...faulty].map((column) => (
            <Button
              key={column}
              size="xs"
              variant="default"
              onClick={() => setType(column, "text")}
            >
              Read {column} as categories
            </Button>
          ))}
        </Group>
      </ProblemAlert>
      <Panel>
        <TextInput
          label="Name"
          required
          maw={420}
          maxLength={200}
          value={name}
          onChange={(event) => setName(event.currentTarget.value)}
          description="The same name again makes a new version."
        />
      </Panel>
      {!preview.error && (
        <Loaded query={preview}>
          {(found) => (
            <>
              <Notices notices={found.notices} />
              <ColumnTable summary={found} onType={setType} />
            </>
          )}
        </Loaded>
      )}
      <Panel title="How the file is read" note="Change these only if the columns above look wrong.">
        <TableOptionsForm options={options} detected={preview.data?.detected} onChange={settle} />
      </Panel>
    </Page>
  );
}
