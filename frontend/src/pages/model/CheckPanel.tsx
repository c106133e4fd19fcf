import { Button, Group, Select } from "@mantine/core";
import type { ReactNode } from "react";

import { api, byId, type Schemas, useMayChange } from "../../api/client";
import { useChecks } from "../../api/lists";
import { JobState } from "../../components/JobState";
import { KeyFigures } from "../../components/KeyFigures";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { Sections } from "../../components/Sections";
import { dateTime } from "../../lib/format";
import { joined } from "../../lib/labels";
import { useUrlText } from "../../lib/url";

type Check = Schemas["CheckBrief"];

interface Props {
  modelId: string;
  procedure: string;
  title: string;
  note: string;
  options: Record<string, unknown>;
  /** The fields that set `options`. */
  children?: ReactNode;
  /** Tells an earlier check from the others. */
  describe?: (check: Check) => string;
  after?: (check: Check) => ReactNode;
}

/** Starts a check, and shows the latest of its kind or an earlier one. */
export function CheckPanel({
  modelId,
  procedure,
  title,
  note,
  options,
  children,
  describe,
  after,
}: Props) {
  const [chosen, choose] = useUrlText(procedure);
  const checks = useChecks(modelId);
  const onSuccess = () => checks.refetch().then(() => choose(""));
  const start = api.useMutation("post", "/api/v1/models/{id}/checks", { onSuccess });
  const cancel = api.useMutation("delete", "/api/v1/models/{id}/checks/{check_id}", { onSuccess });
  const all = checks.data?.filter((check) => check.procedure === procedure) ?? [];
  const check = all.find(({ id }) => id === chosen) ?? all[0];
  const path = { params: { path: { id: modelId, check_id: check?.id ?? "" } } };
  const report = api.useQuery("get", "/api/v1/models/{id}/checks/{check_id}/report", path, {
    enabled: check?.status === "succeeded",
    staleTime: Infinity,
  });
  const earlier = all.length > 1 && (
    <Select
      size="xs"
      w={280}
      aria-label="Which result"
      data={all.map((each) => ({
        value: each.id,
        label: joined(describe?.(each), dateTime(each.created_at)),
      }))}
      value={check?.id}
      onChange={(id) => choose(id ?? "")}
    />
  );
  const model = api.useQuery("get", "/api/v1/models/{id}", byId(modelId), { staleTime: Infinity });
  // The model's own warnings stand above every tab already.
  const above = model.data?.content?.warnings?.map(({ message }) => message);
  const mayChange = useMayChange();
  return (
    <>
      <Panel title={title} note={note} actions={earlier}>
        {mayChange && (
          <Group align="flex-end">
            {children}
            <Button
              loading={start.isPending}
              onClick={() => start.mutate({ ...byId(modelId), body: { procedure, options } })}
            >
              Run
            </Button>
          </Group>
        )}
        <ProblemAlert error={start.error ?? checks.error} />
      </Panel>
      {check && (
        <JobState job={check} noun="check" doing="Fitting" onCancel={() => cancel.mutate(path)} />
      )}
      {check?.status === "succeeded" && (
        <Loaded query={report}>
          {({ key_figures = [], warnings, notices, sections }) => (
            <>
              {key_figures.length > 0 && <KeyFigures figures={key_figures} />}
              <Notices warning notices={warnings?.filter((each) => !above?.includes(each))} />
              {mayChange && after?.(check)}
              <Sections sections={sections} />
              <Notices notices={notices} />
            </>
          )}
        </Loaded>
      )}
    </>
  );
}
