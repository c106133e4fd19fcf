import type { Estimate } from "../../components/columns";
import type { Scale } from "../../components/ScaleSwitch";

export function highest<At extends { level: number }>(levels: At[]): At {
  return levels.reduce((best, each) => (each.level > best.level ? each : best));
}

/** Makes estimates in the unit that the reader chose. */
export function scaled({ exposure }: { exposure: number }, scale: Scale) {
  const factor = scale === "percent" && exposure ? 100 / exposure : 1;
  return (value: number, se: number): Estimate => ({ value: value * factor, se: se * factor });
}

export function inPercent(value: number, se: number): Estimate {
  return { value: 100 * value, se: 100 * se };
}
