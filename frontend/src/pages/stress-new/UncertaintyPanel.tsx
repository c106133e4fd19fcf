import { Checkbox, Group } from "@mantine/core";

import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import { withPath } from "../../lib/paths";
import type { Assumptions } from "./AssumptionsPanel";

const STUDY = { outer: 200, inner: 2000 };

export function UncertaintyPanel({
  assumptions,
  studies,
  onChange,
}: {
  assumptions: Assumptions;
  /** Whether the study of what uncertainty adds is offered. */
  studies?: boolean;
  onChange: (assumptions: Assumptions) => void;
}) {
  const { prediction_risk = true, estimation_risk = false, uncertainty } = assumptions;
  const set = (option: string) => (value: unknown) =>
    onChange(withPath(assumptions, option, value));
  return (
    <Panel title="Uncertainty">
      <Checkbox
        label="Prediction risk"
        description="Draw the errors of the macro and sector forecasts that the PDs rest on."
        checked={prediction_risk}
        onChange={(event) => set("prediction_risk")(event.currentTarget.checked)}
      />
      <Checkbox
        label="Estimation risk"
        description="Draw the model's parameters from the law of their estimates."
        checked={estimation_risk}
        onChange={(event) => set("estimation_risk")(event.currentTarget.checked)}
      />
      {studies && (
        <Checkbox
          label="Also study what uncertainty adds"
          description="With neither, either and both, and the spread of VaR and ES over parameter draws. For the first scenario."
          checked={Boolean(uncertainty)}
          onChange={(event) => set("uncertainty")(event.currentTarget.checked ? STUDY : undefined)}
        />
      )}
      {uncertainty && (
        <Group ml={32}>
          <NumberField
            whole
            w={200}
            label="Parameter draws"
            value={uncertainty.outer}
            onChange={set("uncertainty.outer")}
          />
          <NumberField
            whole
            w={200}
            label="Loss draws under each"
            value={uncertainty.inner}
            onChange={set("uncertainty.inner")}
          />
        </Group>
      )}
    </Panel>
  );
}
