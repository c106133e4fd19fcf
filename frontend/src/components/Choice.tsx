import { Select, type SelectProps } from "@mantine/core";

interface Props<Value extends string> extends Omit<SelectProps, "data" | "value" | "onChange"> {
  /** Each value's label. */
  choices: Record<Value, string>;
  value: Value | null | undefined;
  onChange: (value: Value | undefined) => void;
}

export function Choice<Value extends string>({
  choices,
  value,
  onChange,
  ...select
}: Props<Value>) {
  const data = Object.entries<string>(choices).map(([value, label]) => ({ value, label }));
  return (
    <Select
      {...select}
      data={data}
      value={value ?? null}
      onChange={(next) => onChange((next as Value | null) ?? undefined)}
    />
  );
}
