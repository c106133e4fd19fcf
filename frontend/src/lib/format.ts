/** Numbers as text, rounded to what their error supports. */

const EXACT_DIGITS = 4;
const MOST_DECIMALS = 12;

export function fixed(value: number, decimals: number): string {
  const shown = Math.min(Math.max(decimals, 0), MOST_DECIMALS);
  const step = 10 ** Math.max(-decimals, 0);
  const rounded = decimals < 0 ? Math.round(value / step) * step : value;
  return rounded
    .toLocaleString("en-GB", {
      minimumFractionDigits: shown,
      maximumFractionDigits: shown,
      signDisplay: "negative",
    })
    .replace("-", "−");
}

/** The decimals that show at least `digits` significant digits, and all before the point. */
export function decimalsFor(value: number, digits = EXACT_DIGITS): number {
  return value ? Math.max(digits - 1 - Math.floor(Math.log10(Math.abs(value))), 0) : 0;
}

/** One number of decimals for a column, so that its points line up. */
export function columnDecimals(values: (number | null)[]): number {
  const sizes = values.flatMap((value) => (value ? [Math.abs(value)] : [])).sort((a, b) => a - b);
  return decimalsFor(sizes[Math.floor(sizes.length / 2)] ?? 0, 3);
}

/** The decimals that show a column as it was given; worked-out values are cut at 6 digits. */
export function givenDecimals(values: (number | null)[]): number {
  const known = values.filter((value) => value !== null);
  const most = Math.max(columnDecimals(known) + 3, 2);
  const shows = (decimals: number) =>
    known.every((value) => Number(value.toFixed(decimals)) === value);
  return [...Array(Math.min(most, MOST_DECIMALS)).keys()].find(shows) ?? most;
}

export function amount(value: number): string {
  return fixed(value, Number.isInteger(value) ? 0 : decimalsFor(value));
}

/** A value as it was given, without the noise of binary fractions. */
export function plain(value: number): string {
  return value.toLocaleString("en-GB", { maximumSignificantDigits: 12 }).replace("-", "−");
}

export function percent(fraction: number, digits = 3): string {
  return `${fixed(100 * fraction, decimalsFor(100 * fraction, digits))}%`;
}

export function levelLabel(level: number): string {
  return `${plain(100 * level)}%`;
}

export function isExact(value: number, se: number): boolean {
  return se <= Math.abs(value) * 1e-12;
}

/** Where an error's first digit is, or its second after a 1 or 2. Negative for tens and so on. */
export function errorDecimals(se: number): number {
  return -Math.floor(Math.log10(se / 3));
}

export function withError(value: number, se: number): [string, string | null] {
  if (isExact(value, se)) return [amount(value), null];
  return [fixed(value, errorDecimals(se)), fixed(se, errorDecimals(se))];
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${fixed(count, 0)} ${count === 1 ? one : many}`;
}

export function dateTime(iso: string): string {
  // The Swedish locale writes ISO dates, which no reader can take for another day.
  return new Date(iso).toLocaleString("sv-SE", { dateStyle: "short", timeStyle: "short" });
}

export function words(name: string): string {
  const spaced = name.replace(/[-_]/g, " ");
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

/** A typed number, with a point or a comma for decimals; NaN for anything else. */
export function typedNumber(text: string): number {
  const tidy = text.trim().replace("−", "-").replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(tidy) ? Number(tidy) : NaN;
}

/** Per cent to a fraction, so that 99.9 gives exactly 0.999. */
export function typedPercent(text: string): number {
  return Number((typedNumber(text.replace(/%\s*$/, "")) / 100).toPrecision(14));
}

export function asTypedPercent(fraction: number): string {
  return String(Number((100 * fraction).toPrecision(14)));
}

/** A typed number, or an error that names the field. */
export function required(text = "", what: string, read = typedNumber): number {
  const value = read(text);
  if (Number.isNaN(value))
    throw new Error(text.trim() ? `${what} is not a number: "${text}".` : `${what} is empty.`);
  return value;
}
