import { Text } from "@mantine/core";

import { api, type Schemas } from "../../api/client";
import { DataTable } from "../../components/DataTable";
import { KeyFigures } from "../../components/KeyFigures";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Panel } from "../../components/Panel";
import { Sections } from "../../components/Sections";
import { TextLink } from "../../components/TextLink";
import { contributionColumns } from "../exercise/contributionColumns";
import { bankLinks, type Exercise, useReport, viewOf } from "../exercise/exercise";

const [BANKS_SHOWN, SECTORS_SHOWN] = [6, 5];

/** Which banks are at risk, under what, and why. */
export function LatestExercise({ exercise }: { exercise: Exercise }) {
  const first = exercise.headline?.at_risk[0];
  return (
    <Loaded query={useReport(exercise.id, { part: "overview" })}>
      {({ key_figures = [], warnings, sections }) => (
        <>
          <KeyFigures figures={key_figures} />
          <Notices warning notices={warnings} />
          <Sections
            sections={sections.slice(0, 1)}
            pageSize={BANKS_SHOWN}
            linkOf={bankLinks(exercise)}
          />
          {first && <Why exercise={exercise} of={first} />}
          <Sections sections={sections.slice(1, 3)} linkOf={bankLinks(exercise)} />
        </>
      )}
    </Loaded>
  );
}

function Why({
  exercise,
  of: { bank, scenario },
}: {
  exercise: Exercise;
  of: Schemas["BankHeadline"];
}) {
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
