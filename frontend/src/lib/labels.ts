import type { Schemas } from "../api/client";

interface Versioned {
  id: string;
  name: string;
  version: number;
}

function withVersion(name: string, version: number): string {
  return version > 1 ? `${name} (version ${version})` : name;
}

/** As a choice in a list. */
export function versionOption({ id, name, version }: Versioned) {
  return { value: id, label: withVersion(name, version) };
}

export function portfolioLabel({ name, bank, version }: Schemas["PortfolioBrief"]): string {
  return withVersion(bank && !name.includes(bank) ? `${bank}: ${name}` : name, version);
}

export function withoutExtension(fileName: string): string {
  return fileName.replace(/(\.\w{1,7})(\.gz)?$/, "");
}

export function joined(...parts: (string | null | undefined | false)[]): string {
  return parts.filter(Boolean).join(" · ");
}

export const MODEL_KINDS: Record<string, string> = {
  "sector-macro": "Sector rates and the economy",
  hazard: "Loan defaults, from a history",
  vecm: "Credit cycle (VECM)",
  var: "The economy alone (VAR)",
  "policy-rate": "Policy rate",
  "selection-probit": "Granting and default",
  "selection-survival": "Granting and survival time",
  duration: "Time to default or prepayment",
};

export function kindLabel(kind: string): string {
  return MODEL_KINDS[kind] ?? kind;
}
