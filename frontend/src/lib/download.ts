import { client } from "../api/client";

export type Cell = string | number | boolean | null | undefined;

export function csv(rows: Cell[][]): string {
  return rows.map((row) => row.map(csvCell).join(",")).join("\r\n") + "\r\n";
}

function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet would run text that starts like a formula.
  const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function saveCsv(name: string, rows: Cell[][]) {
  saveFile(`${name}.csv`, `\uFEFF${csv(rows)}`); // Excel needs the mark to read UTF-8.
  reportDownload(`${name}.csv`);
}

export function saveJson(name: string, content: unknown) {
  saveFile(`${name}.json`, JSON.stringify(content, null, 2));
  reportDownload(`${name}.json`);
}

/** For the audit trail: the server does not see a file that is made in the browser. */
export function reportDownload(name: string) {
  const short = (text: string) => [...text].slice(0, 200).join("");
  const body = {
    file_name: short(name),
    page_title: short(document.title.replace(/ · Tailwatch$/, "")),
    page: short(location.pathname + location.search),
  };
  client.POST("/api/v1/downloads", { body, keepalive: true }).catch(() => undefined);
}

export function saveFile(name: string, content: BlobPart) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content]));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}
