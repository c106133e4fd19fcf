import type { Schemas } from "../../../api/client";
import { Choice } from "../../../components/Choice";

const TRANSFORMS = {
  log: "The logarithm of a rate",
  logit: "The log odds of a rate",
  none: "The rate itself",
};
const SCALES = { percent: "Per cent: 2 is 2%", fraction: "A fraction: 0.02 is 2%" };

interface Props {
  measure: Schemas["MeasureSpec"] | null | undefined;
  placeholder?: string;
  onChange: (option: string, value: unknown) => void;
}

export function MeasureFields({ measure, placeholder, onChange }: Props) {
  return (
    <>
      <Choice
        label="In the model it is"
        placeholder={placeholder ?? "As its steps and unit say"}
        clearable
        choices={TRANSFORMS}
        value={measure?.transform}
        onChange={(transform) => onChange("measure.transform", transform)}
      />
      <Choice
        label="The rate is written as"
        placeholder={placeholder ?? "As its unit and size say"}
        clearable
        choices={SCALES}
        value={measure?.rate_in}
        onChange={(scale) => onChange("measure.rate_in", scale)}
      />
    </>
  );
}
