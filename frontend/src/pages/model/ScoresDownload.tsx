import { Group, Loader } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";

import { client, type Schemas } from "../../api/client";
import { dataOf } from "../../api/jobs";
import { DownloadMenu } from "../../components/DownloadMenu";
import { ProblemAlert } from "../../components/ProblemAlert";
import { saveFile } from "../../lib/download";

interface Props {
  model: Schemas["ModelView"];
  label: string;
  request: Schemas["ApplicantScoreRequest"];
}

/** A history's rows with their scores. */
export function ScoresDownload({ model, label, request: body }: Props) {
  const download = useMutation({
    mutationFn: async (format: "csv" | "xlsx") => {
      const options = { params: { path: { id: model.id }, query: { format } }, body };
      const response = await client.POST("/api/v1/models/{id}/scores/applicants", {
        ...options,
        parseAs: "blob",
      });
      saveFile(`${model.name} scores.${format}`, dataOf(response));
    },
  });
  const files = {
    "Excel workbook": () => download.mutate("xlsx"),
    CSV: () => download.mutate("csv"),
  };
  return (
    <>
      <Group gap="xs">
        <DownloadMenu label={label} files={files} />
        {download.isPending && <Loader size="xs" />}
      </Group>
      <ProblemAlert error={download.error} />
    </>
  );
}
