import { Button, Checkbox, Group, Switch, Text, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { IconSearch } from "@tabler/icons-react";
import { Link } from "react-router";

import { api, useMayChange } from "../../api/client";
import { useSeriesList } from "../../api/lists";
import { GeneratedBadge, VersionBadge, WarningBadge } from "../../components/Badges";
import { ChartPanel } from "../../components/ChartPanel";
import { DownloadMenu, TemplateMenu } from "../../components/DownloadMenu";
import { Empty, NothingYet } from "../../components/Empty";
import { FileDrop } from "../../components/FileDrop";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { ProblemAlert } from "../../components/ProblemAlert";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { repeated, toggled, useUrlList, useUrlText } from "../../lib/url";
import { OutOfDate } from "./OutOfDate";
import { spanColumns } from "./spanColumns";

export const MOST_PLOTTED = 8;

export function SeriesLibraryPage() {
  const [search, setSearch] = useUrlText("search");
  const [plotted, setPlotted] = useUrlList("plot");
  const library = useSeriesList(useDebouncedValue(search, 150)[0]);
  const derive = useMayChange() && (
    <Button component={Link} to="/series/derive">
      Derive a series
    </Button>
  );
  return (
    <Page
      title="Series"
      lead="Macro and default series. A new upload is a new version, and earlier ones stay."
      actions={
        <>
          <TemplateMenu name="series" />
          <Button variant="default" component={Link} to="/series/merton">
            Merton PDs from firms
          </Button>
          {derive}
        </>
      }
    >
      <FileDrop into="series" />
      <OutOfDate names={library.data?.out_of_date ?? []} />
      <Loaded query={library}>
        {(page) => (
          <TablePanel
            title="Library"
            note="Tick series to plot them together, below."
            actions={
              <TextInput
                size="xs"
                w={260}
                type="search"
                aria-label="Search the series"
                placeholder="Name, title, unit or source"
                leftSection={<IconSearch size={14} />}
                defaultValue={search}
                onChange={(event) => setSearch(event.currentTarget.value)}
              />
            }
            rows={page.items}
            pageSize={8}
            marked={({ id }) => plotted.includes(id)}
            empty={
              search ? (
                <Empty title="No series matches" />
              ) : (
                <NothingYet title="No series yet">
                  Drop a file above, just as you downloaded it.
                </NothingYet>
              )
            }
            columns={[
              {
                header: "",
                width: 28,
                cell: ({ id, name }) => (
                  <Checkbox
                    size="xs"
                    aria-label={`Plot ${name}`}
                    checked={plotted.includes(id)}
                    disabled={plotted.length >= MOST_PLOTTED && !plotted.includes(id)}
                    onChange={() => setPlotted(toggled(plotted, id))}
                  />
                ),
              },
              {
                header: "Series",
                value: ({ name }) => name,
                extra: { Title: ({ title }) => title },
                cell: (series) => (
                  <>
                    <Group gap={6}>
                      <TextLink to={`/series/${series.id}`}>{series.name}</TextLink>
                      <VersionBadge of={series} />
                      <GeneratedBadge of={series} />
                      {page.out_of_date.includes(series.name) && (
                        <WarningBadge>Out of date</WarningBadge>
                      )}
                    </Group>
                    {series.title !== series.name && (
                      <Text size="xs" c="dimmed" lineClamp={1}>
                        {series.title}
                      </Text>
                    )}
                  </>
                ),
              },
              { header: "Unit", value: ({ unit }) => unit },
              {
                header: "Source",
                value: ({ source, file_name }) => source ?? file_name,
                width: "18%",
                cell: ({ source, file_name }) => (
                  <Text size="sm" lineClamp={2}>
                    {source ?? file_name}
                  </Text>
                ),
              },
              ...spanColumns(),
            ]}
          />
        )}
      </Loaded>
      {plotted.length > 0 && <Overlay ids={plotted} onClear={() => setPlotted([])} />}
    </Page>
  );
}

function Overlay({ ids, onClear }: { ids: string[]; onClear: () => void }) {
  const [standardised, setStandardised] = useUrlText("standardised");
  const chart = api.useQuery(
    "get",
    "/api/v1/series/chart",
    { params: { query: { series: ids, standardised: Boolean(standardised) } } },
    { placeholderData: (previous) => previous },
  );
  const panels = Object.keys(chart.data?.layout ?? {}).filter((key) =>
    key.startsWith("yaxis"),
  ).length;
  const download = `/series/export?${repeated("series", ids)}`;
  return (
    <ChartPanel
      title="Plotted series"
      note="Each unit has an axis of its own. Drag to zoom, and double-click to zoom out."
      chart={chart.data}
      height={Math.max(340, 190 * panels)}
      actions={
        <>
          <Switch
            size="xs"
            label="Standardise"
            checked={Boolean(standardised)}
            onChange={(event) => setStandardised(event.currentTarget.checked ? "yes" : "")}
          />
          <Button variant="subtle" size="compact-xs" onClick={onClear}>
            Clear
          </Button>
          <DownloadMenu
            compact
            label="Values"
            files={{ "Excel workbook": download, CSV: `${download}&format=csv` }}
          />
        </>
      }
    >
      <ProblemAlert error={chart.error} />
    </ChartPanel>
  );
}
