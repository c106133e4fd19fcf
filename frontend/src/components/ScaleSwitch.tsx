import { SegmentedControl } from "@mantine/core";

import { useUrlChoice } from "../lib/url";

export type Scale = "amount" | "percent";

export function useScale() {
  return useUrlChoice<Scale>("scale", ["amount", "percent"]);
}

export function ScaleSwitch({ amountLabel }: { amountLabel: string }) {
  const [scale, setScale] = useScale();
  const data = [
    { value: "amount", label: amountLabel || "Amounts" },
    { value: "percent", label: "% of exposure" },
  ];
  return (
    <SegmentedControl aria-label="Unit" data={data} value={scale} onChange={setScale} bg="gray.2" />
  );
}

export function unitLabel(scale: Scale, amountLabel: string): string {
  if (scale === "percent") return "Per cent of exposure";
  return amountLabel || "Amounts as in the file";
}
