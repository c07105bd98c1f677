import { html } from "../dom";
import type { Solution } from "./solution";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** As the command line writes it: what a spreadsheet would run gets a leading apostrophe. */
function csvField(text: string): string {
  const start = text.replace(/^[' \n]+/, "");
  const formula = /^[=+\-@\t\r]/.test(start) && !NUMBER.test(start) && !/^[+-]$/.test(start);
  const field = (formula ? "'" : "") + text.replaceAll('"', '""');
  return /[,;\t"\r\n]|^ | $/.test(text) ? `"${field}"` : field;
}

export function csvFile(rows: (string | number)[][]): Blob {
  const field = (cell: string | number) => (typeof cell === "string" ? csvField(cell) : cell);
  return new Blob([rows.map((row) => `${row.map(field).join(",")}\n`).join("")], {
    type: "text/csv",
  });
}

/** The table that `grouppath show --coefficients` prints. */
export function coefficientsCsv({ responseNames, intercept, selected }: Solution): Blob {
  return csvFile([
    ["feature", ...responseNames],
    ["(intercept)", ...intercept],
    ...selected
      .toSorted((a, b) => a.feature - b.feature)
      .map(({ name, coefficients }) => [name, ...coefficients]),
  ]);
}

export function save(content: Blob, fit: string, suffix: string): void {
  const href = URL.createObjectURL(content);
  const stem = fit.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 60);
  html("a", { href, download: stem + suffix }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
