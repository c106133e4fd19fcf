import { Select, SimpleGrid, TagsInput, TextInput } from "@mantine/core";

import type { Schemas } from "../api/client";
import { Panel } from "./Panel";
import { asTypedPercent, required, typedNumber, typedPercent } from "../lib/format";

type Spec = Pick<Schemas["SimulationSpec"], "levels" | "draws" | "precision" | "seed">;

export interface Accuracy {
  levels: string[];
  stop: "precision" | "draws";
  precision: string;
  draws: string;
  seed: string;
}

export function accuracyOf({
  levels = [0.99, 0.999],
  draws,
  precision,
  seed = 1,
}: Spec = {}): Accuracy {
  return {
    levels: levels.map(asTypedPercent),
    stop: draws ? "draws" : "precision",
    precision: asTypedPercent(precision ?? 0.005),
    draws: String(draws ?? 100000),
    seed: String(seed),
  };
}

export function specOf(form: Accuracy): Spec {
  // A comma in a whole number groups its digits; read as a decimal mark it would make 100,000 into 100.
  const whole = (text: string) =>
    /^\d{1,3}([, ]?\d{3})*$/.test(text.trim()) ? typedNumber(text.replace(/[, ]/g, "")) : NaN;
  return {
    levels: form.levels.map((level) => required(level, "A level", typedPercent)),
    seed: required(form.seed, "The seed", whole),
    ...(form.stop === "draws"
      ? { draws: required(form.draws, "The number of draws", whole) }
      : { precision: required(form.precision, "The precision", typedPercent) }),
  };
}

const STOPS = [
  { value: "precision", label: "VaR is precise enough" },
  { value: "draws", label: "A number of draws is done" },
];

export function AccuracyPanel({
  form,
  onChange,
}: {
  form: Accuracy;
  onChange: (form: Accuracy) => void;
}) {
  const text = (key: "precision" | "draws" | "seed", label: string, description?: string) => (
    <TextInput
      label={label}
      description={description}
      inputMode="decimal"
      value={form[key]}
      onChange={(event) => onChange({ ...form, [key]: event.currentTarget.value })}
    />
  );
  return (
    <Panel title="Levels and precision">
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        <TagsInput
          label="Confidence levels, %"
          description="Type one and press Enter."
          splitChars={[";", " "]}
          data={["90", "95", "97.5", "99", "99.5", "99.9", "99.97"]}
          value={form.levels}
          onChange={(levels) => onChange({ ...form, levels })}
        />
        <Select
          label="Stop when"
          data={STOPS}
          value={form.stop}
          onChange={(stop) => onChange({ ...form, stop: stop as Accuracy["stop"] })}
        />
        {form.stop === "draws"
          ? text("draws", "Draws")
          : text(
              "precision",
              "Standard error, % of VaR",
              "At the highest level. Halving it takes four times as long.",
            )}
        {text("seed", "Seed", "The same seed gives the same figures.")}
      </SimpleGrid>
    </Panel>
  );
}
