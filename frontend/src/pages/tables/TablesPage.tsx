import { Tabs } from "@mantine/core";

import { Page } from "../../components/Page";
import { useUrlChoice } from "../../lib/url";
import { Mappings } from "./Mappings";
import { RATING_SCALES, SECTOR_MAPS } from "./kinds";
import { SavedTables } from "./SavedTables";

export function TablesPage() {
  const [tab, setTab] = useUrlChoice("tab", ["rating-scales", "sector-maps", "mappings"]);
  return (
    <Page
      title="Scales and maps"
      lead="Ratings to PDs, and industry codes to sectors, chosen when a portfolio is uploaded. An edit changes no stored portfolio."
    >
      <Tabs value={tab} onChange={(next) => next && setTab(next)} keepMounted={false}>
        <Tabs.List mb="md">
          <Tabs.Tab value="rating-scales">Rating scales</Tabs.Tab>
          <Tabs.Tab value="sector-maps">Sector maps</Tabs.Tab>
          <Tabs.Tab value="mappings">Banks' mappings</Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value="rating-scales">
          <SavedTables kind={RATING_SCALES} />
        </Tabs.Panel>
        <Tabs.Panel value="sector-maps">
          <SavedTables kind={SECTOR_MAPS} />
        </Tabs.Panel>
        <Tabs.Panel value="mappings">
          <Mappings />
        </Tabs.Panel>
      </Tabs>
    </Page>
  );
}
