import { Button, Group, Text } from "@mantine/core";
import { Link, useNavigate } from "react-router";

import { type Schemas, useMayChange } from "../../api/client";
import { useScenarios } from "../../api/lists";
import { GeneratedBadge, VersionBadge } from "../../components/Badges";
import { dateColumn } from "../../components/columns";
import { NothingYet } from "../../components/Empty";
import { DropArea } from "../../components/FileDrop";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { Swatch } from "../../components/Swatch";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { AddPresets } from "./AddPresets";

export function ScenariosPage() {
  const navigate = useNavigate();
  const actions = (
    <>
      <AddPresets />
      <Button component={Link} to="/scenarios/new">
        New scenario
      </Button>
    </>
  );
  return (
    <Page
      title="Scenarios"
      lead="A scenario fixes some macro variables in some periods, and a model fills in the rest."
      actions={useMayChange() && actions}
    >
      <DropArea<Schemas["Read_Scenario_"]>
        route="/scenarios/read"
        title="Drop a scenario's file here, or choose one"
        help="A table of dated paths, such as the Federal Reserve's supervisory scenarios, or a scenario that was downloaded as JSON."
        onAnswer={(state) => void navigate("/scenarios/new", { state })}
      />
      <Loaded query={useScenarios()}>
        {(scenarios) => (
          <TablePanel
            title="Latest versions"
            rows={scenarios}
            empty={
              <NothingYet title="No scenarios yet">
                Drop an official file above, add the six standard shocks, or type in your own.
              </NothingYet>
            }
            columns={[
              {
                header: "Scenario",
                width: "36%",
                value: ({ name }) => name,
                cell: (each) => (
                  <Group gap={6}>
                    <Swatch colour={each.colour}>
                      <TextLink to={`/scenarios/${each.id}`}>{each.name}</TextLink>
                    </Swatch>
                    <VersionBadge of={each} />
                    <GeneratedBadge of={each} />
                  </Group>
                ),
              },
              {
                header: "Description",
                value: ({ description }) => description,
                cell: ({ description }) => (
                  <Text size="sm" lineClamp={2}>
                    {description}
                  </Text>
                ),
              },
              dateColumn<Schemas["ScenarioBrief"]>("Saved", ({ created_at }) => created_at),
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}
