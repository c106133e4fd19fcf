import { Breadcrumbs, Select, Stack, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useNavigate, useSearchParams } from "react-router";

import { api, client, type Schemas } from "../../api/client";
import { dataOf } from "../../api/jobs";
import { DataTable, Pager } from "../../components/DataTable";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { DownloadButton, saveTable } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { words } from "../../lib/format";
import { useUrlChoice, useUrlWith } from "../../lib/url";
import { contributionColumns, SORTS } from "./contributionColumns";

const ROUTE = "/api/v1/exercises/{id}/contributions";
const [PAGE_SIZE, MOST_AT_ONCE, MOST_DOWNLOADED] = [20, 1000, 20_000];
type Row = Schemas["Contribution"];

interface Props {
  id: string;
  scenario: string;
  bank: string;
  hasSeveralBanks: boolean;
  amountLabel: string;
}

/** Who and what makes up a loss. A click goes from the system to a bank, a sector and its names. */
export function Contributions({ id, scenario, bank, hasSeveralBanks, amountLabel }: Props) {
  const [[params], navigate, urlWith] = [useSearchParams(), useNavigate(), useUrlWith()];
  const [sort] = useUrlChoice("sort", SORTS);
  const sector = params.get("sector") ?? "";
  const by = sector
    ? "borrower"
    : (params.get("by") ?? (hasSeveralBanks && !bank ? "bank" : "sector"));
  const page = Math.max(Math.floor(Number(params.get("page"))) || 1, 1) - 1;
  const request = (offset: number, limit: number) => ({
    params: {
      path: { id },
      query: {
        scenario,
        bank: bank || undefined,
        sector: sector || undefined,
        by,
        sort,
        offset,
        limit,
      },
    },
  });
  const found = api.useQuery("get", ROUTE, request(page * PAGE_SIZE, PAGE_SIZE), {
    staleTime: Infinity,
    placeholderData: (previous) => previous,
  });
  const to = (changes: Record<string, string>) => urlWith({ scenario, page: "", ...changes });
  const go = (changes: Record<string, string>) =>
    void navigate(to(changes), { replace: true, preventScrollReset: true });
  const title = `Contributions by ${by.replaceAll("_", " ")}`;
  const download = useMutation({
    mutationFn: async () => {
      const rows: Row[] = [];
      let last;
      do {
        last = dataOf(await client.GET(ROUTE, request(rows.length, MOST_AT_ONCE)));
        rows.push(...last.items);
      } while (last.items.length && rows.length < Math.min(last.total, MOST_DOWNLOADED));
      const name = [title, bank, sector, scenario].filter(Boolean).join(", ");
      const cut = rows.length < last.total ? `, first ${rows.length} of ${last.total}` : "";
      rows.push(last.whole);
      saveTable(name + cut, { rows, columns: contributionColumns(last, rows, { by, sort }) });
    },
  });
  const linkOf = (label: string) =>
    by === "bank"
      ? to({ bank: label, by: "" })
      : by === "sector"
        ? to({ sector: label, by: "" })
        : undefined;
  const trail = [
    { label: "All banks", to: to({ bank: "", sector: "", by: "" }) },
    { label: bank, to: to({ sector: "", by: "" }) },
    { label: sector, to: "" },
  ].filter(({ label }) => label);
  const offered = found.data?.columns.filter((name) => !(bank && name === "bank")) ?? [];
  return (
    <Panel
      title={title}
      note={`${amountLabel || "Amounts as in the files"}, ± one standard error. The rows add up to ${sector ? "this sector's part of " : ""}${bank ? "the bank's own" : "the system's"} figures. VaR is smoothed.`}
      actions={
        <>
          <Select
            size="xs"
            aria-label="Split by"
            w={170}
            disabled={Boolean(sector)}
            data={[...new Set([...offered, by])].map((value) => ({ value, label: words(value) }))}
            value={by}
            onChange={(next) => next && go({ by: next })}
          />
          <DownloadButton format="CSV" of={title} onClick={() => download.mutate()} />
        </>
      }
    >
      <Breadcrumbs separator="›" fz="sm" role="group" aria-label="Where you are">
        {trail.map((step, at) =>
          at === trail.length - 1 ? (
            <Text key={at} fw={600}>
              {step.label}
            </Text>
          ) : (
            <TextLink key={at} to={step.to}>
              {step.label}
            </TextLink>
          ),
        )}
      </Breadcrumbs>
      <ProblemAlert error={download.error} />
      <Loaded query={found}>
        {(shown) => {
          const rows = [...shown.items, ...(shown.others ? [shown.others] : []), shown.whole];
          const columns = contributionColumns(shown, rows, {
            by,
            sort,
            linkOf: found.isPlaceholderData ? undefined : linkOf,
            onSort: (next) => go({ sort: next }),
          });
          return (
            // Until the new figures come, the old ones must not pass for them.
            <Stack gap="sm" opacity={found.isPlaceholderData ? 0.3 : 1}>
              <DataTable
                rows={rows}
                columns={columns}
                pageSize={PAGE_SIZE + 2}
                sortable={false}
                marked={(row) => row === shown.whole}
              />
              {shown.total > PAGE_SIZE && (
                <Pager
                  page={page}
                  pages={Math.ceil(shown.total / PAGE_SIZE)}
                  rows={shown.total}
                  onChange={(next) => go({ page: String(next + 1) })}
                />
              )}
              <Notices notices={shown.notices} />
            </Stack>
          );
        }}
      </Loaded>
    </Panel>
  );
}
