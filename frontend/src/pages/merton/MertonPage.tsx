import { Select } from "@mantine/core";
import { useSearchParams } from "react-router";

import { api, byId, type Schemas } from "../../api/client";
import { useHistories } from "../../api/lists";
import { TemplateMenu } from "../../components/DownloadMenu";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { TextLink } from "../../components/TextLink";
import { versionOption } from "../../lib/labels";
import { useUrlText } from "../../lib/url";
import { type Draft, draftFrom } from "./draft";
import { MertonForm } from "./MertonForm";
import { MertonResult } from "./MertonResult";

export function MertonPage() {
  const [params, setParams] = useSearchParams();
  const histories = useHistories();
  const history = histories.data?.items.find(({ id }) => id === params.get("history"));
  return (
    <Page
      title="Merton PDs"
      parent={{ label: "Series", to: "/series" }}
      lead="Series of default risk from listed firms' equity and debt. This is not Moody's EDF."
      actions={<TemplateMenu name="firms" />}
    >
      <Loaded query={histories}>
        {({ items }) => {
          const picker = (
            <Select
              label="Table of firms"
              placeholder="Choose"
              searchable
              maw={420}
              data={items.map(versionOption)}
              value={history?.id ?? null}
              onChange={(id) => id && setParams({ history: id })}
            />
          );
          if (history) return <Calculator key={history.id} history={history} picker={picker} />;
          return (
            <Panel>
              {items.length > 0 && picker}
              <Empty title={items.length ? "Choose a table of firms" : "There is no table yet"}>
                It needs a row for each firm and date, with the market value of equity, its
                volatility and the debt. Upload one under{" "}
                <TextLink to="/histories">Histories</TextLink>; the template shows the form.
              </Empty>
            </Panel>
          );
        }}
      </Loaded>
    </Page>
  );
}

interface Props {
  history: Schemas["HistoryView"];
  picker: React.ReactNode;
}

function Calculator({ history, picker }: Props) {
  const suggested = api.useQuery("get", "/api/v1/histories/{id}/merton/columns", byId(history.id));
  const [kept, keep] = useUrlText("choices");
  const change = (next: Draft) => keep(JSON.stringify(next));
  return (
    <Loaded query={suggested}>
      {(columns) => {
        const draft = draftFrom(kept, columns);
        return (
          <>
            <MertonForm history={history} picker={picker} draft={draft} onChange={change} />
            <MertonResult history={history} draft={draft} onChange={change} />
          </>
        );
      }}
    </Loaded>
  );
}
