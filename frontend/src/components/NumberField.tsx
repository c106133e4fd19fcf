import { NumberInput, type NumberInputProps } from "@mantine/core";
import { useState } from "react";

interface Props extends Omit<NumberInputProps, "value" | "onChange"> {
  value: number | null | undefined;
  onChange: (value: number | undefined) => void;
  whole?: boolean;
}

/** A number or nothing. What she types, such as "0.", stays until she leaves the field. */
export function NumberField({ value, onChange, whole, ...input }: Props) {
  const [typed, setTyped] = useState<string | number | null>(null);
  const read = (text: string | number) =>
    text === "" || Number.isNaN(Number(text)) ? undefined : Number(text);
  return (
    <NumberInput
      {...input}
      hideControls={!whole}
      allowDecimal={!whole}
      allowNegative={false}
      clampBehavior="none"
      value={typed ?? value ?? ""}
      onBlur={() => setTyped(null)}
      onChange={(next) => {
        setTyped(next);
        onChange(read(next));
      }}
    />
  );
}
