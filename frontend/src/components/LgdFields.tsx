import { Group, Select } from "@mantine/core";

import { asTypedPercent, typedPercent } from "../lib/format";
import { NumberField } from "./NumberField";

type Lgd = number | Record<string, number> | null | undefined;
const USUAL = 0.45;
const WAYS = [
  { value: "own", label: "The portfolio's own" },
  { value: "all", label: "One for all" },
  { value: "by-sector", label: "By sector" },
];

export function LgdFields({
  sectors,
  value,
  onChange,
}: {
  sectors: string[];
  value: Lgd;
  onChange: (lgd: Lgd) => void;
}) {
  const bySector = value && typeof value === "object" ? value : null;
  const field = (
    label: string,
    lgd: number | undefined,
    set: (lgd: number | undefined) => void,
  ) => (
    <NumberField
      key={label}
      w={150}
      label={label}
      suffix="%"
      error={
        lgd !== undefined &&
        (lgd > 1 ? "At most 100%" : lgd > 0 && lgd <= 0.01 && "In per cent: type 45 for 0.45")
      }
      placeholder="Its own"
      value={lgd === undefined ? undefined : Number(asTypedPercent(lgd))}
      onChange={(percent) => set(percent === undefined ? undefined : typedPercent(String(percent)))}
    />
  );
  const setSector = (name: string) => (lgd: number | undefined) =>
    onChange(
      Object.fromEntries(
        Object.entries({ ...bySector, [name]: lgd }).filter(
          (pair): pair is [string, number] => pair[1] !== undefined,
        ),
      ),
    );
  return (
    <Group align="flex-end" gap="sm">
      <Select
        w={200}
        label="LGD"
        data={WAYS}
        value={bySector ? "by-sector" : value == null ? "own" : "all"}
        onChange={(way) => onChange(way === "all" ? USUAL : way === "own" ? undefined : {})}
      />
      {typeof value === "number" &&
        field("LGD of every row", value, (lgd) => lgd !== undefined && onChange(lgd))}
      {bySector &&
        [...new Set([...sectors, ...Object.keys(bySector)])].map((name) =>
          field(name, bySector[name], setSector(name)),
        )}
    </Group>
  );
}
