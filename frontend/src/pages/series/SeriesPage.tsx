import { Button, SimpleGrid, Stack } from "@mantine/core";
import { Link, useNavigate } from "react-router";

import { api, byId, client, type Schemas, useMayChange } from "../../api/client";
import { GeneratedBadge, VersionBadge } from "../../components/Badges";
import { ChartPanel } from "../../components/ChartPanel";
import { givenColumn } from "../../components/columns";
import { DeleteButton } from "../../components/DeleteButton";
import { DownloadMenu } from "../../components/DownloadMenu";
import { Facts } from "../../components/Facts";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { amount, dateTime, words } from "../../lib/format";
import { useRouteId } from "../../lib/url";
import { OutOfDate } from "../series-library/OutOfDate";
import { Revisions, Versions } from "./Versions";

type Series = Schemas["SeriesView"];
const MOST_GAPS = 12;

export function SeriesPage() {
  const series = api.useQuery("get", "/api/v1/series/{id}", byId(useRouteId()));
  return <Loaded query={series}>{(found) => <Details key={found.id} series={found} />}</Loaded>;
}

function Details({ series }: { series: Series }) {
  const { id, name, recipe, versions } = series;
  const navigate = useNavigate();
  const chart = api.useQuery("get", "/api/v1/series/chart", {
    params: { query: { series: [id] } },
  });
  const download = `/series/export?series=${id}`;
  const newest = versions[0];
  const changes = useMayChange() && (
    <>
      {recipe && (
        <Button variant="default" component={Link} to={`/series/derive?copy=${id}`}>
          Change the recipe
        </Button>
      )}
      <Button
        variant="default"
        component={Link}
        to={`/series/derive?${new URLSearchParams({ source: name })}`}
      >
        Derive from it
      </Button>
    </>
  );
  return (
    <Page
      title={name}
      parent={{ label: "Series", to: "/series" }}
      badges={
        <>
          <VersionBadge of={series} />
          <GeneratedBadge of={series} />
        </>
      }
      lead={series.title !== name && series.title}
      actions={
        <>
          <DeleteButton
            what={`version ${series.version} of ${name}`}
            remove={() => client.DELETE("/api/v1/series/{id}", byId(id))}
            onDeleted={() => void navigate("/series")}
          />
          {changes}
          <DownloadMenu files={{ "Excel workbook": download, CSV: `${download}&format=csv` }} />
        </>
      }
    >
      {newest && newest.id !== id && (
        <Notices
          warning
          notices={[`Version ${newest.version} is newer than this one. It is listed below.`]}
        />
      )}
      <OutOfDate names={series.out_of_date ? [name] : []} />
      <ChartPanel
        title="Over time"
        note="Drag to zoom, and double-click to zoom out."
        chart={chart.data}
      />
      <SimpleGrid cols={{ base: 1, md: 2 }} style={{ alignItems: "start" }}>
        <Stack>
          <About series={series} />
          {series.revisions && <Revisions revisions={series.revisions} />}
        </Stack>
        <Values series={series} />
      </SimpleGrid>
      {versions.length > 1 && <Versions versions={versions} current={id} />}
    </Page>
  );
}

function About({ series }: { series: Series }) {
  const gaps = series.gaps.map(({ first, last }) =>
    first === last ? first : `${first} to ${last}`,
  );
  const steps = series.recipe?.steps.map(({ kind = "", ...fields }) => {
    const said = Object.entries(fields).flatMap(([field, value]) =>
      value == null ? [] : `${field.replaceAll("_", " ")}: ${String(value)}`,
    );
    return `${words(kind)} (${said.join("; ")})`;
  });
  const inputs = series.inputs.map(({ id, name, version }) => (
    <div key={id}>
      <TextLink to={`/series/${id}`}>{name}</TextLink>, version {version}
    </div>
  ));
  return (
    <Panel title="About">
      <Facts
        facts={[
          ["Unit", series.unit ?? "Not stated"],
          ["Frequency", words(series.frequency)],
          ["Span", `${series.first} to ${series.last}, ${amount(series.observations)} values`],
          [
            "Gaps",
            (gaps.slice(0, MOST_GAPS).join(", ") || "None") +
              (gaps.length > MOST_GAPS ? ` and ${gaps.length - MOST_GAPS} more` : ""),
          ],
          inputs.length ? ["Derived from", inputs] : ["Source", series.source],
          ["Steps", steps?.map((step, index) => <div key={index}>{step}</div>)],
          ...Object.entries(series.labels).filter(
            ([, label]) => label !== series.name && label !== series.unit,
          ),
          ["File", series.file_name],
          ["Stored", dateTime(series.created_at)],
        ]}
      />
      <Notices notices={series.notices} />
    </Panel>
  );
}

function Values({ series: { values, flags } }: { series: Series }) {
  const rows = Object.entries(values).sort(([a], [b]) => (a < b ? 1 : -1));
  const flag = Object.keys(flags).length
    ? [{ header: "Flag", value: ([period]: (typeof rows)[number]) => flags[period] }]
    : [];
  return (
    <TablePanel
      title="Values"
      rows={rows}
      pageSize={12}
      columns={[
        { header: "Period", value: ([period]) => period },
        givenColumn("Value", rows, ([, value]) => value),
        ...flag,
      ]}
    />
  );
}
