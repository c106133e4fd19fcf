import { Button, FileButton, Group, Text, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { client, refetchAll, useMayChange } from "../../api/client";
import { postFile } from "../../api/upload";
import { DeleteButton } from "../../components/DeleteButton";
import { TemplateMenu } from "../../components/DownloadMenu";
import { EditableGrid } from "../../components/EditableGrid";
import { Notices } from "../../components/Notices";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { DownloadButton } from "../../components/TablePanel";
import { saveCsv } from "../../lib/download";
import { withPath } from "../../lib/paths";
import type { TableKind } from "./kinds";

export interface Saved<Content> {
  name: string;
  updated_at: string;
  content: Content;
}

interface Props<Content> {
  kind: TableKind<Content>;
  saved: Saved<Content> | undefined;
  taken: string[];
  onOpen: (name: string[]) => void;
}

export function TableEditor<Content>({ kind, saved, taken, onOpen }: Props<Content>) {
  const [name, setName] = useState(saved?.name ?? "");
  const [edited, setEdited] = useState<string[][] | null>(null);
  const cells = edited ?? (saved ? kind.cells(saved.content) : []);
  const [route, tidyName] = [`/api/v1/${kind.route}/{name}` as const, name.trim()];
  const clash = tidyName !== saved?.name && taken.includes(tidyName);
  const read = useMutation({
    mutationFn: ({ file, options }: { file: File; options: object }) =>
      postFile<{ content: Content; notices: string[] }>(`/${kind.route}/read`, file, { options }),
    onSuccess: ({ content }, { file }) => {
      setEdited(kind.cells(content));
      setName(name || file.name.replace(/\.\w+$/, ""));
    },
  });
  const save = useMutation({
    mutationFn: async () => {
      const { error } = await client.PUT(route, {
        params: { path: { name: tidyName } },
        body: kind.content(cells, saved?.content) as never,
      });
      if (error) throw error;
      await refetchAll();
    },
    onSuccess: () => {
      setEdited(null);
      onOpen([tidyName]);
    },
  });
  const settle = (option: string, value: unknown) =>
    read.variables &&
    read.mutate({ ...read.variables, options: withPath(read.variables.options, option, value) });
  const unsaved = edited !== null || tidyName !== (saved?.name ?? "");

  return (
    <Panel
      title={saved?.name ?? `New ${kind.noun}`}
      note={`${kind.help} The grid takes a paste from Excel.`}
      actions={
        saved && (
          <DownloadButton
            format="CSV"
            of={saved.name}
            onClick={() => saveCsv(saved.name, [kind.headers, ...cells])}
          />
        )
      }
    >
      {useMayChange() && (
        <Group align="flex-start" gap="xs">
          <TextInput
            flex={1}
            aria-label="Name"
            placeholder="Name"
            maxLength={200}
            value={name}
            onChange={(event) => setName(event.currentTarget.value)}
            error={clash && `Another ${kind.noun} has that name.`}
          />
          <TemplateMenu name={kind.route.slice(0, -1)} />
          <FileButton
            onChange={(file) => file && read.mutate({ file, options: {} })}
            inputProps={{ "aria-label": `File of a ${kind.noun}` }}
          >
            {(props) => (
              <Button {...props} variant="default" loading={read.isPending}>
                Fill from a file
              </Button>
            )}
          </FileButton>
          {saved && (
            <DeleteButton
              what={`the ${kind.noun} ${saved.name}`}
              remove={() => client.DELETE(route, { params: { path: { name: saved.name } } })}
              onDeleted={() => void refetchAll().then(() => onOpen([]))}
            />
          )}
          <Button
            disabled={!unsaved || !tidyName || clash}
            loading={save.isPending}
            onClick={() => save.mutate()}
          >
            {saved && tidyName !== saved.name ? "Save as a copy" : "Save"}
          </Button>
        </Group>
      )}
      <ProblemAlert error={read.error} onSettle={settle} />
      <ProblemAlert error={save.error} />
      <Notices notices={read.data?.notices} />
      <EditableGrid headers={kind.headers} cells={cells} onChange={setEdited} />
      <Text size="xs" c="dimmed" role="status">
        {unsaved ? "Not saved yet." : saved && "Saved."} To remove a row, empty its cells.
      </Text>
    </Panel>
  );
}
