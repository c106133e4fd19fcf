import { SimpleGrid } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { Choice } from "../../components/Choice";
import { Panel } from "../../components/Panel";

export type BaselClasses = NonNullable<Schemas["ExerciseSpec"]["basel_classes"]>;

const CLASSES = {
  corporate: "Corporate or bank",
  sovereign: "Sovereign",
  mortgage: "Residential mortgage",
  qualifying_revolving: "Qualifying revolving retail",
  other_retail: "Other retail",
};

interface Props {
  sectors: string[];
  classes: BaselClasses;
  onChange: (classes: BaselClasses) => void;
}

export function BaselPanel({ sectors, classes, onChange }: Props) {
  if (!sectors.length) return null;
  const given = new Map(Object.entries(classes));
  return (
    <Panel
      title="Basel classes"
      note="For the IRB capital that is shown beside the simulated figure. They do not move the simulation."
    >
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        {sectors.map((sector) => (
          <Choice
            key={sector}
            size="xs"
            label={sector}
            aria-label={`Basel class of ${sector}`}
            choices={CLASSES}
            value={given.get(sector) ?? "corporate"}
            onChange={(next) => onChange({ ...classes, [sector]: next ?? "corporate" })}
          />
        ))}
      </SimpleGrid>
    </Panel>
  );
}
