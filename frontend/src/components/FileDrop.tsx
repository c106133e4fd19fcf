import { Group, Progress, Stack, Text } from "@mantine/core";
import { Dropzone } from "@mantine/dropzone";
import { IconUpload } from "@tabler/icons-react";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";

import { type Schemas, useMayChange } from "../api/client";
import { postFile } from "../api/upload";
import { withPath } from "../lib/paths";
import { ProblemAlert } from "./ProblemAlert";

const WORDING: Record<"portfolios" | "series" | "histories", [string, string]> = {
  portfolios: [
    "Drop a portfolio here, or choose a file",
    "CSV, Excel, ODS or Parquet, zipped or not, as the bank sent it. It needs exposures, and PDs or ratings. You see a preview first.",
  ],
  histories: [
    "Drop a table of loans, applications or firms here, or choose a file",
    "A row for each loan, application or firm, with its periods or dates; or counts of loans and defaults.",
  ],
  series: [
    "Drop a file of series here, or choose one",
    "As downloaded from FRED, Eurostat, the ECB, the OECD, the World Bank or Statistics Sweden, or your own. You pick the series next.",
  ],
};

/** Stages a file and opens its import page. */
export function FileDrop({ into }: { into: keyof typeof WORDING }) {
  const navigate = useNavigate();
  const [title, help] = WORDING[into];
  return (
    <DropArea<Schemas["UploadView"]>
      route="/uploads"
      title={title}
      help={help}
      onAnswer={({ id }) => void navigate(`/${into}/import/${id}`)}
    />
  );
}

interface Props<Answer> {
  route: string;
  title: string;
  help: string;
  onAnswer: (answer: Answer, sent: { files: File[]; options?: object }) => void;
}

/** Posts a file, and posts it again when she settles a question about it. */
export function DropArea<Answer>({ route, title, help, onAnswer }: Props<Answer>) {
  const [done, setDone] = useState(0);
  const upload = useMutation({
    mutationFn: async ({
      files: [file, ...others],
      options,
    }: {
      files: File[];
      options?: object;
    }) => {
      if (!file || others.length) throw new Error("Drop one file at a time.");
      return postFile<Answer>(route, file, { options, onProgress: setDone });
    },
    onSuccess: onAnswer,
  });
  const { files = [], options = {} } = upload.variables ?? {};
  if (!useMayChange()) return null;
  return (
    <Stack gap="xs">
      <Dropzone
        onDrop={(dropped) => upload.mutate({ files: dropped })}
        disabled={upload.isPending}
        useFsAccessApi={false}
        p="lg"
        radius={6}
        inputProps={{ "aria-label": title }}
      >
        <Group wrap="nowrap">
          <IconUpload size={28} stroke={1.4} color="var(--mantine-color-navy-7)" aria-hidden />
          <Stack gap={4} flex={1}>
            <Text fw={500}>{upload.isPending ? `Sending ${files[0]?.name}` : title}</Text>
            {upload.isPending ? (
              <Progress value={100 * done} animated aria-label="Sent" />
            ) : (
              <Text size="sm" c="dimmed">
                {help}
              </Text>
            )}
          </Stack>
        </Group>
      </Dropzone>
      <ProblemAlert
        error={upload.error}
        onSettle={(option, value) =>
          upload.mutate({ files, options: withPath(options, option, value) })
        }
      />
    </Stack>
  );
}
