import { Button, Grid, NavLink, Stack } from "@mantine/core";

import { useMayChange } from "../../api/client";
import { useItems } from "../../api/lists";
import { Loaded } from "../../components/Loaded";
import { Panel } from "../../components/Panel";
import { dateTime } from "../../lib/format";
import { useUrlList } from "../../lib/url";
import type { TableKind } from "./kinds";
import { type Saved, TableEditor } from "./TableEditor";

export function SavedTables<Content>({ kind }: { kind: TableKind<Content> }) {
  // No name in the address opens the first table, and an empty one a new table.
  const [[asked], setAsked] = useUrlList(kind.route);
  const mayChange = useMayChange();
  return (
    <Loaded query={useItems(`/api/v1/${kind.route}`)}>
      {(data) => {
        const all = data as Saved<Content>[];
        const open = asked === undefined ? all[0] : all.find(({ name }) => name === asked);
        return (
          <Grid>
            <Grid.Col span={3}>
              <Panel title="Saved" note={!all.length && "None yet."}>
                <Stack gap={0}>
                  {all.map(({ name, updated_at }) => (
                    <NavLink
                      key={name}
                      component="button"
                      label={name}
                      description={dateTime(updated_at)}
                      active={name === open?.name}
                      onClick={() => setAsked([name])}
                    />
                  ))}
                </Stack>
                {mayChange && (
                  <Button variant="default" onClick={() => setAsked([""])}>
                    New {kind.noun}
                  </Button>
                )}
              </Panel>
            </Grid.Col>
            <Grid.Col span={9}>
              <TableEditor
                key={open?.name ?? ""}
                kind={kind}
                saved={open}
                taken={all.map(({ name }) => name)}
                onOpen={setAsked}
              />
            </Grid.Col>
          </Grid>
        );
      }}
    </Loaded>
  );
}
