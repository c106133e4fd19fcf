import { Button, Group, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";

import { client, problemOf, type Schemas, useMayChange } from "../../api/client";
import { dataOf, outcomeOf } from "../../api/jobs";
import { useJobMutation } from "../../api/useJobMutation";
import { DownloadMenu } from "../../components/DownloadMenu";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { Working } from "../../components/Working";
import { saveFile } from "../../lib/download";
import { repeated } from "../../lib/url";
import type { Spec } from "./draft";

const PLOTTED = 3;

interface Props {
  history: Schemas["HistoryView"];
  /** As settled by the server, so that what is kept is what is shown. */
  spec: Spec;
  count: number;
  disabled: boolean;
}

export function SavePanel({ history, spec, count, disabled }: Props) {
  const [navigate, mayChange, path] = [useNavigate(), useMayChange(), { id: history.id }];
  const [name, setName] = useState(spec.name ?? "");
  const save = useJobMutation(
    (accept_doubts: boolean, onJob) => {
      const request = { params: { path, query: { accept_doubts } }, body: { ...spec, name } };
      return outcomeOf(client.POST("/api/v1/histories/{id}/merton/series", request), onJob);
    },
    ({ series }) => {
      const plotted = repeated("plot", Object.values(series).slice(0, PLOTTED));
      void navigate(`/series?${repeated("search", [name.trim()])}&${plotted}`);
    },
  );
  const download = useMutation({
    mutationFn: async (format: "csv" | "xlsx") => {
      const answer = await client.POST("/api/v1/histories/{id}/merton/firms", {
        params: { path, query: { format } },
        body: spec,
        parseAs: "blob",
      });
      saveFile(`${history.name} Merton PDs.${format}`, dataOf(answer));
    },
  });
  const onlyDoubts = problemOf(save.error).problems?.every(
    ({ option }) => option === "accept_doubts",
  );
  return (
    <Panel
      title="Keep the result"
      note="In the library the series can go into a credit-cycle model, with a log step. The same name again makes a new version."
    >
      <Group align="flex-end" gap="xs">
        {mayChange && (
          <>
            <TextInput
              label="Names begin with"
              w={320}
              maxLength={200}
              value={name}
              onChange={(event) => setName(event.currentTarget.value)}
            />
            <Button
              disabled={disabled || !name.trim()}
              loading={save.isPending}
              onClick={() => save.mutate(false)}
            >
              Save {count} series
            </Button>
          </>
        )}
        {!disabled && (
          <DownloadMenu
            label={download.isPending ? "Preparing the file" : "Each firm's figures"}
            files={{
              "Excel workbook": () => download.mutate("xlsx"),
              CSV: () => download.mutate("csv"),
            }}
          />
        )}
      </Group>
      {save.job && <Working job={save.job} doing="Saving" onCancel={save.cancel} />}
      <ProblemAlert error={download.error} />
      <ProblemAlert error={save.error} title="Nothing was saved">
        {onlyDoubts && (
          <Button
            size="xs"
            variant="default"
            mt="xs"
            disabled={disabled}
            onClick={() => save.mutate(true)}
          >
            Save as the next version
          </Button>
        )}
      </ProblemAlert>
    </Panel>
  );
}
