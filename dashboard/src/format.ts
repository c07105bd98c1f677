// Numbers and names as people read them.

export function rounded(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-4 || size >= 1e6)
      ? Number(value.toPrecision(digits)).toExponential().replace("+", "")
      : `${Number(value.toPrecision(digits))}`;
  return text.replaceAll("-", "−");
}

/** Three digits with their trailing zeros, for a column of numbers. */
export function tabular(value: number): string {
  const size = Math.abs(value);
  return size >= 1e-4 && size < 999 ? value.toPrecision(3).replace("-", "−") : rounded(value);
}

export function whole(count: number): string {
  return count.toLocaleString("en");
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${whole(count)} ${count === 1 ? noun : plural}`;
}

export function percent(share: number): string {
  // Rounding can leave the null model a hair under 0.
  return `${(Math.abs(share) < 5e-4 ? 0 : 100 * share).toFixed(1)}%`;
}

export function duration(seconds?: number): string {
  if (seconds === undefined) return "";
  if (seconds < 1) return `${rounded(1000 * seconds, 2)} ms`;
  if (seconds < 120) return `${rounded(seconds, 2)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${rounded(seconds / 3600, 2)} h`;
}

export function byteSize(bytes: number): string {
  const step = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${rounded(bytes / 1000 ** step)} ${["bytes", "kB", "MB", "GB", "TB"][step]}`;
}

const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export function date(time: string): string {
  return DATE.format(Date.parse(time));
}

/** Of a data set or a model. */
export function shape(of: {
  rows: number;
  features: number;
  responses: number;
  labelled: boolean;
}): string {
  const responses = of.labelled
    ? counted(of.responses, "class", "classes")
    : counted(of.responses, "response");
  return [counted(of.rows, "row"), counted(of.features, "feature"), responses].join(" × ");
}

/** Names with commas between them, as a flag or a parameter takes them. */
export function nameList(names: string[]): string {
  return names.map((name) => (/[,"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)).join();
}

/** Undoes `nameList`, and drops the spaces around a name. */
export function splitList(list: string): string[] {
  return [...list.matchAll(/\s*(?:"((?:[^"]|"")*)"\s*|([^,]*))(?:,|$)/gy)]
    .map(([, quoted, plain = ""]) => quoted?.replaceAll('""', '"') ?? plain.trim())
    .filter(Boolean);
}

/** "FIT_STATE_QUEUED" is "queued". */
export function enumWord(value: string): string {
  return value.slice(value.lastIndexOf("_") + 1).toLowerCase();
}

/** As a flag or a table's parameter takes it: "MEASURE_BALANCED_ERROR" is "balanced-error". */
export function choiceWord(value: string): string {
  return value.toLowerCase().split("_").slice(1).join("-");
}

export function placeText({ lambda, gamma }: { lambda: number; gamma: number }): string {
  return `λ = ${rounded(lambda)}${gamma < 1 ? `, γ = ${gamma}` : ""}`;
}

export function clipped(name: string, most: number): string {
  const characters = [...name];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : name;
}

/** The server's messages are phrases. */
export function sentence(message: string): string {
  // A file's name keeps its letters.
  const start = /^\S+\.\w/.test(message) ? message.charAt(0) : message.charAt(0).toUpperCase();
  return start + message.slice(1) + (/[.?]$/.test(message) ? "" : ".");
}
