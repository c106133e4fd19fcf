import { Loader, Stack } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { byId, client, type Schemas } from "../../api/client";
import { type Job, outcomeOf } from "../../api/jobs";
import { Empty } from "../../components/Empty";
import { KeyFigures } from "../../components/KeyFigures";
import { Notices } from "../../components/Notices";
import { ProblemAlert } from "../../components/ProblemAlert";
import { Sections } from "../../components/Sections";
import { Working } from "../../components/Working";
import { withPath } from "../../lib/paths";
import { type Draft, lacking, type Spec, specOf } from "./draft";
import { SavePanel } from "./SavePanel";

interface Props {
  history: Schemas["HistoryView"];
  draft: Draft;
  onChange: (draft: Draft) => void;
}

export function MertonResult({ history, draft, onChange }: Props) {
  const missing = lacking(draft);
  const wanted = missing.length ? "" : JSON.stringify(specOf(draft));
  const [asked] = useDebouncedValue(wanted, 300);
  const [job, setJob] = useState<Job | null>(null);
  const preview = useQuery({
    queryKey: ["merton", history.id, asked],
    queryFn: ({ signal }) => {
      const request = { ...byId(history.id), body: JSON.parse(asked) as Spec };
      return outcomeOf(client.POST("/api/v1/histories/{id}/merton", request), setJob, signal);
    },
    enabled: Boolean(asked),
    staleTime: Infinity,
    placeholderData: (previous) => previous,
  });
  if (missing.length) return <Empty title="Still to choose">{missing.join(", ")}</Empty>;
  if (preview.error) {
    return (
      <ProblemAlert
        error={preview.error}
        title="The PDs cannot be worked out yet"
        onSettle={(option, value) => onChange(withPath(draft, option, value))}
      />
    );
  }
  const working = preview.isFetching && job && <Working job={job} doing="Solving" />;
  if (!preview.data) return working || <Loader mx="auto" aria-label="Solving" />;
  const { report, spec, series } = preview.data;
  const stale = preview.isPlaceholderData || asked !== wanted;
  return (
    <>
      {working}
      <Stack gap="md" opacity={stale ? 0.4 : 1} aria-busy={stale}>
        <KeyFigures figures={report.key_figures ?? []} />
        <Notices warning notices={report.warnings} />
        <Sections sections={report.sections.slice(0, 1)} />
        <Notices notices={report.notices} />
        <SavePanel history={history} spec={spec} count={series.length} disabled={stale} />
        <Sections sections={report.sections.slice(1)} />
      </Stack>
    </>
  );
}
