import type { Schemas } from "../api/client";

export function portfolioLabel({ name, bank, version }: Schemas["PortfolioBrief"]): string {
  return `${bank && !name.includes(bank) ? `${bank}: ` : ""}${name}${version > 1 ? ` (version ${version})` : ""}`;
}

export function joined(...parts: (string | null | undefined | false)[]): string {
  return parts.filter(Boolean).join(" · ");
}
