import { Button, Tabs } from "@mantine/core";
import { Link, useNavigate } from "react-router";

import { api, byId, client, type Schemas, useMayChange } from "../../api/client";
import { GeneratedBadge } from "../../components/Badges";
import { DeleteButton } from "../../components/DeleteButton";
import { DownloadMenu } from "../../components/DownloadMenu";
import { Facts } from "../../components/Facts";
import { JobState } from "../../components/JobState";
import { KeyFigures } from "../../components/KeyFigures";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { Sections } from "../../components/Sections";
import { TextLink } from "../../components/TextLink";
import { saveJson } from "../../lib/download";
import { dateTime } from "../../lib/format";
import { joined, kindLabel } from "../../lib/labels";
import { useRouteId, useUrlText } from "../../lib/url";
import { checksOf } from "./checks";

type Model = Schemas["ModelView"];

export function ModelPage() {
  const model = api.useQuery("get", "/api/v1/models/{id}", byId(useRouteId()));
  return <Loaded query={model}>{(found) => <Details key={found.id} model={found} />}</Loaded>;
}

function Details({ model }: { model: Model }) {
  const { id, name, content } = model;
  const navigate = useNavigate();
  const mayChange = useMayChange();
  const files = {
    "Workbook of all tables": `/models/${id}/export?format=xlsx`,
    "Model as JSON": `/models/${id}/export`,
    "Spec, for the command line": () => saveJson(`${name} spec`, content?.spec),
  };
  return (
    <Page
      title={name}
      parent={{ label: "Models", to: "/models" }}
      badges={<GeneratedBadge of={model} />}
      lead={joined(kindLabel(model.kind), dateTime(model.created_at))}
      actions={
        <>
          <DeleteButton
            what={`the model ${name}`}
            remove={() => client.DELETE("/api/v1/models/{id}", byId(id))}
            onDeleted={() => void navigate("/models")}
          />
          {mayChange && (
            <Button variant="default" component={Link} to={`/models/new?copy=${id}`}>
              Change and fit again
            </Button>
          )}
          {content && <DownloadMenu files={files} />}
          {mayChange && model.headline?.gives_losses && (
            <Button component={Link} to={`/stress-tests/new?model=${id}`}>
              Stress test
            </Button>
          )}
        </>
      }
    >
      <JobState job={model} noun="fit" doing="Fitting" />
      {content && <Fitted model={model} />}
    </Page>
  );
}

function useReport(id: string, part: string) {
  return api.useQuery(
    "get",
    "/api/v1/models/{id}/report",
    { params: { path: { id }, query: { part } } },
    { staleTime: Infinity },
  );
}

function Fitted({ model }: { model: Model }) {
  const [asked, setTab] = useUrlText("tab");
  const checks = checksOf(model);
  return (
    <Loaded query={useReport(model.id, "")}>
      {({ key_figures = [], warnings, notices, parts = [], sections }) => {
        const tabs = [...parts, ...Object.keys(checks), "Data and notes"];
        const tab = tabs.includes(asked) ? asked : (tabs[0] ?? "");
        const Check = checks[tab];
        return (
          <>
            <KeyFigures figures={key_figures} />
            <Notices warning notices={warnings} />
            <Tabs value={tab} onChange={(next) => setTab(next ?? "")}>
              <Tabs.List>
                {tabs.map((name) => (
                  <Tabs.Tab key={name} value={name}>
                    {name}
                  </Tabs.Tab>
                ))}
              </Tabs.List>
            </Tabs>
            {tab === parts[0] && <Sections sections={sections} />}
            {parts.indexOf(tab) > 0 && <Part id={model.id} part={tab} />}
            {Check && <Check model={model} />}
            {tab === tabs.at(-1) && <Inputs model={model} notices={notices} />}
          </>
        );
      }}
    </Loaded>
  );
}

function Part({ id, part }: { id: string; part: string }) {
  return (
    <Loaded query={useReport(id, part)}>
      {({ sections }) => <Sections sections={sections} />}
    </Loaded>
  );
}

function Inputs({ model: { inputs, history }, notices }: { model: Model; notices?: string[] }) {
  return (
    <Panel
      title="Data"
      note={
        !inputs.length &&
        !history &&
        "The model was imported or typed in, so no data is stored for it."
      }
    >
      {history && (
        <Facts
          facts={[
            [
              "History",
              <TextLink key="" to={`/histories/${history.id}`}>
                {history.name}, version {history.version}
              </TextLink>,
            ],
          ]}
        />
      )}
      <Facts
        facts={inputs.map(({ id, name, version, first, last }) => [
          name,
          <TextLink key={id} to={`/series/${id}`}>
            Version {version}, {first} to {last}
          </TextLink>,
        ])}
      />
      <Notices notices={notices} />
    </Panel>
  );
}
