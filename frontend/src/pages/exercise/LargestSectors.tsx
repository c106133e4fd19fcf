import { Text } from "@mantine/core";

import { api } from "../../api/client";
import { DataTable } from "../../components/DataTable";
import { Loaded } from "../../components/Loaded";
import { Panel } from "../../components/Panel";
import { TextLink } from "../../components/TextLink";
import { contributionColumns } from "./contributionColumns";
import { type Exercise, viewOf } from "./exercise";

const SECTORS_SHOWN = 5;

interface Props {
  exercise: Exercise;
  bank: string;
  scenario: string;
}

/** Where one bank's losses come from, with the way on to the names. */
export function LargestSectors({ exercise, bank, scenario }: Props) {
  const found = api.useQuery(
    "get",
    "/api/v1/exercises/{id}/contributions",
    {
      params: {
        path: { id: exercise.id },
        query: { bank, scenario, by: "sector", limit: SECTORS_SHOWN },
      },
    },
    { staleTime: Infinity },
  );
  const view = { tab: "why", bank, scenario };
  return (
    <Panel
      title={`Why: where the losses of ${bank} come from`}
      note={`${exercise.headline?.amount_label || "Amounts as in the files"}${exercise.model ? `, under ${scenario}` : ""}. Each sector's contribution; the bars are those to ES.`}
      actions={
        <Text size="sm">
          <TextLink to={viewOf(exercise, { tab: "why", scenario })}>All banks and names</TextLink>
        </Text>
      }
    >
      <Loaded query={found}>
        {(page) => {
          const rows = [...page.items, ...(page.others ? [page.others] : []), page.whole];
          const linkOf = (sector: string) => viewOf(exercise, { ...view, sector });
          const columns = contributionColumns(page, rows, { by: "sector", sort: "es", linkOf });
          return (
            <DataTable
              rows={rows}
              columns={columns}
              sortable={false}
              marked={(row) => row === page.whole}
            />
          );
        }}
      </Loaded>
    </Panel>
  );
}
