import { Alert, Button } from "@mantine/core";
import { IconHelpCircle } from "@tabler/icons-react";
import { useState } from "react";
import { useNavigate } from "react-router";

import { api, byId, client, type Schemas } from "../../api/client";
import { outcomeOf } from "../../api/jobs";
import { useItems } from "../../api/lists";
import { useJobMutation } from "../../api/useJobMutation";
import { DiscardUpload } from "../../components/DiscardUpload";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { ProblemAlert, ProblemList } from "../../components/ProblemAlert";
import { TableOptionsForm } from "../../components/TableOptionsForm";
import { Working } from "../../components/Working";
import { withoutExtension } from "../../lib/labels";
import { withPath } from "../../lib/paths";
import { useRouteId } from "../../lib/url";
import { ColumnsPanel } from "./ColumnsPanel";
import { FirstRows } from "./FirstRows";
import { type Labels, LabelsPanel } from "./LabelsPanel";
import { Refusal } from "./Refusal";

type Options = Schemas["PortfolioOptions"];

export function PortfolioImportPage() {
  const upload = api.useQuery("get", "/api/v1/uploads/{id}", byId(useRouteId()));
  return <Loaded query={upload}>{(found) => <Import key={found.id} upload={found} />}</Loaded>;
}

function Import({ upload }: { upload: Schemas["UploadView"] }) {
  const navigate = useNavigate();
  const [labels, setLabels] = useState<Labels>({
    name: withoutExtension(upload.file_name),
    unit: "one",
  });
  const [changes, setChanges] = useState<[option: string, value: unknown][]>([]);
  const changed = (options: Options) =>
    changes.reduce((next, [option, value]) => withPath(next, option, value), options);
  const saved = useItems("/api/v1/mappings").data?.find(({ name }) => name === labels.bank?.trim());
  const options = changed(saved?.content ?? {});
  const preview = api.useQuery(
    "post",
    "/api/v1/uploads/{id}/portfolio-preview",
    { ...byId(upload.id), body: { ...options, as_of: labels.as_of } },
    { placeholderData: (previous) => previous },
  );
  const save = useJobMutation(
    async (skip_bad_rows: boolean, onJob) => {
      // The server challenges what it takes from the saved mapping, so only her changes are sent,
      // unless she has cleared a part of it.
      const use_saved_mapping = changes.every(([, value]) => value !== undefined);
      const sent = { ...(use_saved_mapping ? changed({}) : options), skip_bad_rows };
      const body = { ...labels, upload_id: upload.id, options: sent, use_saved_mapping };
      const request = client.POST("/api/v1/portfolios/from-upload", { body });
      const made = await outcomeOf<
        Schemas["PortfolioView"] | Schemas["JobView"],
        { portfolio_id: string }
      >(request, onJob);
      return "portfolio_id" in made ? made.portfolio_id : made.id;
    },
    (id) => void navigate(`/portfolios/${id}`, { replace: true }),
  );
  const settle = (option: string, value: unknown) => {
    setChanges([...changes.filter(([earlier]) => earlier !== option), [option, value]]);
    save.reset();
  };
  const shown = preview.data;
  const questions = shown?.questions ?? [];
  const ready =
    Boolean(shown) &&
    !preview.isPlaceholderData &&
    !questions.length &&
    Boolean(labels.name.trim());

  return (
    <Page
      title="Check the portfolio"
      parent={{ label: "Portfolios", to: "/portfolios" }}
      lead={`${upload.file_name} is not stored until you save it.`}
      actions={
        <>
          <DiscardUpload id={upload.id} back="/portfolios" />
          <Button disabled={!ready} loading={save.isPending} onClick={() => save.mutate(false)}>
            Save portfolio
          </Button>
        </>
      }
    >
      {save.job && <Working job={save.job} doing="Reading and checking" onCancel={save.cancel} />}
      <Refusal
        error={save.error}
        uploadId={upload.id}
        onSettle={settle}
        onSkip={() => save.mutate(true)}
      />
      <ProblemAlert error={preview.error} title="The file cannot be read" onSettle={settle} />
      {questions.length > 0 && (
        <Alert color="orange.9" bg="orange.0" icon={<IconHelpCircle />} title="Settle this first">
          <ProblemList problems={questions} onSettle={settle} />
        </Alert>
      )}
      {!save.error && shown?.problems?.length ? (
        <Alert
          color="orange.9"
          bg="orange.0"
          title="Some rows have problems. Save checks them all, and lets you choose what to do."
        >
          <ProblemList problems={shown.problems} onSettle={settle} />
        </Alert>
      ) : null}
      <Notices
        notices={[
          ...(saved ? [`The mapping saved for ${saved.name} is in use.`] : []),
          ...(shown?.notices ?? []),
        ]}
      />
      <LabelsPanel labels={labels} onChange={setLabels} />
      {!preview.error && (
        <Loaded query={preview}>
          {(found) =>
            found.detected && (
              <>
                <ColumnsPanel preview={found} options={options} onChange={settle} />
                <FirstRows preview={found} />
              </>
            )
          }
        </Loaded>
      )}
      <Panel title="How the file is read" note="Change these only if the rows above look wrong.">
        <TableOptionsForm options={options} detected={shown?.detected} onChange={settle} />
      </Panel>
    </Page>
  );
}
