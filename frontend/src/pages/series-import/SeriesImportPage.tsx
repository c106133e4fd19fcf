import { Button, Checkbox, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";

import { api, byId, client, type Schemas } from "../../api/client";
import { type Job, outcomeOf } from "../../api/jobs";
import { useJobMutation } from "../../api/useJobMutation";
import { DiscardUpload } from "../../components/DiscardUpload";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { ProblemAlert } from "../../components/ProblemAlert";
import { Working } from "../../components/Working";
import { counted } from "../../lib/format";
import { withPath } from "../../lib/paths";
import { repeated, useRouteId } from "../../lib/url";
import { MOST_PLOTTED } from "../series-library/SeriesLibraryPage";
import { FoundSeries, type Labels } from "./FoundSeries";
import { ReadingPanel } from "./ReadingPanel";

/** From a file with more series than this she picks; otherwise all are ticked. */
const ALL_TICKED_UP_TO = 40;

export function SeriesImportPage() {
  const upload = api.useQuery("get", "/api/v1/uploads/{id}", byId(useRouteId()));
  return <Loaded query={upload}>{(found) => <Import key={found.id} upload={found} />}</Loaded>;
}

function Import({ upload }: { upload: Schemas["UploadView"] }) {
  const navigate = useNavigate();
  const [options, setOptions] = useState<Schemas["SeriesOptions"]>({});
  const [prefix, setPrefix] = useState("");
  const [labels, setLabels] = useState<Labels>(new Map());
  const [ticked, setTicked] = useState<string[] | null>(null);
  const [acceptDoubts, setAcceptDoubts] = useState(false);
  const [reading, setReading] = useState<Job | null>(null);
  const [naming] = useDebouncedValue(JSON.stringify(namingOf(prefix, labels)), 400);
  const preview = useQuery({
    queryKey: ["series-preview", upload.id, options, naming],
    queryFn: ({ signal }) => {
      const body = { options, ...JSON.parse(naming) };
      return outcomeOf(
        client.POST("/api/v1/uploads/{id}/series-preview", { ...byId(upload.id), body }),
        setReading,
        signal,
      );
    },
    placeholderData: (previous) => previous,
  });
  const found = preview.data?.series.filter(({ observations }) => observations) ?? [];
  const wanted = new Set(
    ticked ?? (found.length <= ALL_TICKED_UP_TO ? found.map((each) => each.name_in_file) : []),
  );
  const chosen = found.filter((each) => wanted.has(each.name_in_file));
  const select = chosen.map((each) => each.name_in_file);
  const save = useJobMutation(
    (_: null, onJob) => {
      const kept = new Map([...labels].filter(([name]) => wanted.has(name)));
      const body = {
        upload_id: upload.id,
        options: { ...options, select },
        accept_doubts: acceptDoubts,
        ...namingOf(prefix, kept),
      };
      return outcomeOf(client.POST("/api/v1/series/from-upload", { body }), onJob);
    },
    ({ series }) => {
      const ids = Object.values(series);
      void navigate(
        ids.length === 1
          ? `/series/${ids[0]}`
          : `/series?${repeated("plot", ids.length > MOST_PLOTTED ? [] : ids)}`,
        { replace: true },
      );
    },
  );
  const settle = (option: string, value: unknown) => {
    // Another reading may give other series, so what was said of these no longer holds.
    setOptions(withPath(options, option, value));
    setLabels(new Map());
    setTicked(null);
    save.reset();
  };

  return (
    <Page
      title="Pick the series"
      parent={{ label: "Series", to: "/series" }}
      lead={`Nothing from ${upload.file_name} is stored until you add it.`}
      actions={
        <>
          <DiscardUpload id={upload.id} back="/series" />
          <Button
            disabled={!chosen.length || Boolean(preview.error)}
            loading={save.isPending}
            onClick={() => save.mutate(null)}
          >
            Add {counted(chosen.length, "series", "series")}
          </Button>
        </>
      }
    >
      {save.job && <Working job={save.job} doing="Storing" onCancel={save.cancel} />}
      {preview.isFetching && reading && <Working job={reading} doing="Reading" />}
      <ProblemAlert error={save.error} title="Nothing was stored" onSettle={settle} />
      <ProblemAlert error={preview.error} title="The file cannot be read yet" onSettle={settle} />
      {chosen.some(({ follows }) => follows?.doubt) && (
        <Checkbox
          label="Those marked as doubtful are the same series as the library's: make them its next versions"
          checked={acceptDoubts}
          onChange={(event) => setAcceptDoubts(event.currentTarget.checked)}
        />
      )}
      {!preview.error && (
        <Loaded query={preview}>
          {({ notices }) => (
            <>
              <Notices notices={notices} />
              <FoundSeries
                found={found}
                ticked={wanted}
                onTick={setTicked}
                labels={labels}
                onLabel={setLabels}
                actions={
                  <TextInput
                    size="xs"
                    w={200}
                    aria-label="Prefix for every name"
                    placeholder="Prefix for every name"
                    maxLength={100}
                    value={prefix}
                    onChange={(event) => setPrefix(event.currentTarget.value)}
                  />
                }
              />
            </>
          )}
        </Loaded>
      )}
      <ReadingPanel options={options} detected={preview.data?.detected} onChange={settle} />
    </Page>
  );
}

function namingOf(prefix: string, labels: Labels) {
  const filled = (typed: object) =>
    Object.fromEntries(Object.entries(typed).filter(([, text]) => text?.trim()));
  return {
    prefix: prefix.trim() || undefined,
    labels: Object.fromEntries([...labels].map(([name, typed]) => [name, filled(typed)])),
  };
}
