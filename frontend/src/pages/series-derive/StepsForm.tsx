import { Button, Select } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { Panel } from "../../components/Panel";
import { fieldValue, SpecField } from "../../components/SpecField";
import { words } from "../../lib/format";

export type Step = { kind?: string } & Record<string, unknown>;

/** The steps as the API takes them, or null while a required field is empty. */
export function completeSteps(
  forms: Schemas["Form"][],
  steps: Step[],
): Schemas["Recipe"]["steps"] | null {
  const complete = [];
  for (const step of steps) {
    const fields = forms.find(({ kind }) => kind === step.kind)?.fields;
    if (
      !fields ||
      fields.some((field) => field.required && fieldValue(field, step[field.name]) === undefined)
    )
      return null;
    complete.push({
      kind: step.kind,
      ...Object.fromEntries(
        fields.map((field) => [field.name, fieldValue(field, step[field.name])]),
      ),
    });
  }
  return complete as Schemas["Recipe"]["steps"];
}

interface Props {
  forms: Schemas["Form"][];
  steps: Step[];
  seriesNames: string[];
  onChange: (steps: Step[]) => void;
}

export function StepsForm({ forms, steps, seriesNames, onChange }: Props) {
  const kinds = forms
    .map(({ kind }) => ({ value: kind, label: words(kind) }))
    .sort((a, b) => a.label.localeCompare(b.label));
  return (
    <>
      {steps.map((step, index) => {
        const form = forms.find(({ kind }) => kind === step.kind);
        const remove = steps.length > 1 && (
          <Button
            variant="subtle"
            size="compact-xs"
            onClick={() => onChange(steps.toSpliced(index, 1))}
          >
            Remove
          </Button>
        );
        return (
          <Panel key={index} title={`Step ${index + 1}`} actions={remove}>
            <Select
              aria-label={`What step ${index + 1} does`}
              placeholder="Choose what to do"
              searchable
              maxDropdownHeight={480}
              data={kinds}
              value={step.kind ?? null}
              description={form?.help}
              onChange={(kind) => kind && onChange(steps.with(index, { kind }))}
            />
            {form?.fields.map((field) => (
              <SpecField
                key={`${form.kind} ${field.name}`}
                field={field}
                value={step[field.name]}
                seriesNames={seriesNames}
                onChange={(value) => onChange(steps.with(index, { ...step, [field.name]: value }))}
              />
            ))}
          </Panel>
        );
      })}
      <Button variant="default" w="fit-content" onClick={() => onChange([...steps, {}])}>
        Add a step
      </Button>
    </>
  );
}
