import type { Schemas } from "../../../api/client";
import { asTypedPercent, levelLabel, typedPercent } from "../../../lib/format";
import { joined } from "../../../lib/labels";

export type Model = Schemas["ModelView"];
export type Options = Pick<Schemas["ChosenBookRequest"], (typeof TERMS)[number]> & {
  estimation_risk?: boolean;
  asset_correlation?: number;
  levels?: number[];
  seed?: number;
};

const TERMS = [
  "size",
  "equal_size",
  "rejected_sizes",
  "imputation",
  "fixed_lgd",
  "horizon",
  "equal",
] as const;
const RISK = ["estimation_risk", "asset_correlation", "levels", "seed"] as const;
const SIZE = /^(loan[ _]?)?(amount|size|exposure|principal)$/i;

function picked(options: Options, keys: readonly (keyof Options)[]): Options {
  return Object.fromEntries(keys.map((key) => [key, options[key] ?? undefined]));
}

/** What decides who is in a book and what each loan can lose. */
export function termsOf(options: Options): Options {
  return picked(options, TERMS);
}

/** The form starts as the model's last check was run, so that both tabs judge the same loans. */
export function startingOptions(numbers: string[], last: Options | undefined): Options {
  return last
    ? picked(last, [...TERMS, ...RISK])
    : { size: numbers.find((name) => SIZE.test(name)) };
}

export function numberColumns({ history }: Model): string[] {
  return Object.entries(history?.summary.columns ?? {}).flatMap(([name, { type, distinct }]) =>
    type === "number" && distinct > 2 ? name : [],
  );
}

export function inPercent(fraction: number | null | undefined): number | undefined {
  return fraction == null ? undefined : Number(asTypedPercent(fraction));
}

export function asFraction(percent: number | undefined): number | undefined {
  return percent === undefined ? undefined : typedPercent(String(percent));
}

export function described({ size, fixed_lgd, asset_correlation }: Options): string {
  return joined(
    size ?? "Equal sizes",
    fixed_lgd !== undefined && `LGD ${levelLabel(fixed_lgd)}`,
    !!asset_correlation && `correlation ${levelLabel(asset_correlation)}`,
  );
}
