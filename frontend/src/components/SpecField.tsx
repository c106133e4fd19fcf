import { MultiSelect, Select, TextInput } from "@mantine/core";

import type { Schemas } from "../api/client";
import { typedNumber, words } from "../lib/format";

type Field = Schemas["FormField"];

interface Props {
  field: Field;
  value: unknown;
  seriesNames: string[];
  onChange: (value: unknown) => void;
}

/** One field of a spec, as the server describes it. Numbers stay text until `fieldValue`. */
export function SpecField({ field, value, seriesNames, onChange }: Props) {
  const shared = { label: words(field.name), description: field.help, required: field.required };
  const text = String(value ?? "");
  if (field.type === "series-list")
    return (
      <MultiSelect
        {...shared}
        searchable
        data={seriesNames}
        value={(value as string[] | undefined) ?? []}
        onChange={onChange}
      />
    );
  if (field.type === "series")
    return (
      <Select
        {...shared}
        searchable
        placeholder="Choose a series"
        data={seriesNames}
        value={text || null}
        onChange={onChange}
      />
    );
  if (field.type === "choice") {
    const data = field.choices.map((choice) => ({ value: choice, label: words(choice) }));
    return (
      <Select
        {...shared}
        placeholder="Choose"
        clearable={!field.required && field.default === null}
        data={data}
        value={text || (field.default as string | null)}
        onChange={onChange}
      />
    );
  }
  const error =
    isNumeric(field) && text.trim() !== "" && Number.isNaN(typedNumber(text)) && "Not a number";
  return (
    <TextInput
      {...shared}
      error={error}
      placeholder={String(field.default ?? "")}
      value={text}
      onChange={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** What the API takes for a field; undefined where it was left empty. */
export function fieldValue(field: Field, value: unknown): unknown {
  if (Array.isArray(value)) return value.length ? value : undefined;
  const text = String(value ?? "").trim();
  if (!text) return undefined;
  return isNumeric(field) && !Number.isNaN(typedNumber(text)) ? typedNumber(text) : text;
}

function isNumeric({ type }: Field) {
  return type === "integer" || type === "number";
}
