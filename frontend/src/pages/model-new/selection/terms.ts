/** Ticks terms in and out of a formula's right side, leaving whatever else was typed. */

/** Split at each + that is outside brackets and quotes. */
export function termsOf(formula: string): string[] {
  const terms = [""];
  let depth = 0;
  for (const [piece] of formula.matchAll(/`[^`]*`|'[^']*'|"[^"]*"|[^]/g)) {
    depth += Number(piece === "(") - Number(piece === ")");
    terms.push(piece === "+" && !depth ? "" : `${terms.pop() ?? ""}${piece}`);
  }
  return terms.map((term) => term.trim()).filter((term) => term && term !== "1");
}

export function hasTerms(formula: string, terms: string): boolean {
  const present = termsOf(formula);
  return termsOf(terms).every((term) => present.includes(term));
}

/** With `before` replaced by `after`, in its place. Either may be empty. */
export function replaced(formula: string, before: string, after: string): string {
  const [present, old] = [termsOf(formula), termsOf(before)];
  const at = present.findIndex((term) => old.includes(term));
  const kept = present.filter((term) => !old.includes(term));
  return [...new Set(kept.toSpliced(at < 0 ? kept.length : at, 0, ...termsOf(after)))].join(" + ");
}

/** A formula's left side is a column's name, or an expression that was written elsewhere. */
export function leftSide(formula: string | undefined): string | undefined {
  const left = formula?.split("~")[0]?.trim();
  return left ? left.replace(/^`([A-Za-z_]\w*)`$/, "$1") : undefined;
}
