import { Select, SimpleGrid } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { Panel } from "../../components/Panel";
import { withPath } from "../../lib/paths";
import { MeasureFields } from "../model-new/vecm/MeasureFields";
import type { Assumptions } from "./AssumptionsPanel";

interface Props {
  model: Schemas["VecmModel"];
  assumptions: Assumptions;
  onChange: (assumptions: Assumptions) => void;
}

/** Only for a credit-cycle model that could not tell how its default measure is written. */
export function MeasurePanel({ model, assumptions, onChange }: Props) {
  const unread = model.warnings.find(({ code }) => code === "measure_unread");
  if (!unread) return null;
  const set = (option: string, value: unknown) => onChange(withPath(assumptions, option, value));
  return (
    <Panel
      title="The default measure"
      note="The model cannot tell how this rate is written, and every loan's PD moves with it."
    >
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        <Select
          label="Variable"
          data={model.spec.variables.map(({ name }) => name)}
          value={assumptions.measure?.variable ?? unread.subject}
          onChange={(variable) => variable && set("measure", { variable })}
        />
        <MeasureFields measure={assumptions.measure} placeholder="Choose" onChange={set} />
      </SimpleGrid>
    </Panel>
  );
}
