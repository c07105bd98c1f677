// What the server says of a table that it has read.

import type { Notes, TablePreview } from "../api/messages";
import { html, noticeLine, scrolling } from "../dom";
import { counted, whole } from "../format";
import type { Form } from "./field";

/** In the form's own words. */
export function warningsOf({ warnings }: Notes, form: Form): string[] {
  return warnings.map((text) => form.reword(text));
}

export function notesView(notes: Notes, form: Form): HTMLElement[] {
  const read = notes.accounts.map((text) =>
    html("p", { class: "account-line" }, text.replace(/^the table: /, "Read as ")),
  );
  const lines = warningsOf(notes, form).map((text) => noticeLine("Warning:", text));
  return lines.length ? [...read, html("div", { class: "notice warning" }, ...lines)] : read;
}

export function previewView({ candidates, rowNames, rows }: TablePreview): HTMLElement[] {
  const columns = candidates.filter(({ cells }) => cells.length > 0);
  const shown = columns[0]?.cells.length ?? 0;
  if (shown === 0) return [];
  const style = (text: boolean) => (text ? "" : "number");
  const headings = columns.map(({ name, text, missing }) => {
    const kind = (text ? "categories" : "numbers") + (missing ? `, ${whole(missing)} missing` : "");
    return html("th", { class: style(text), title: name }, name, html("small", {}, kind));
  });
  const body = Array.from({ length: shown }, (_, row) =>
    html(
      "tr",
      {},
      rowNames.length ? html("th", { scope: "row" }, rowNames[row] ?? "") : "",
      ...columns.map(({ cells, text }) => html("td", { class: style(text) }, cells[row] ?? "")),
    ),
  );
  const head = html("thead", {}, html("tr", {}, rowNames.length ? html("th") : "", ...headings));
  const table = html("table", { class: "sample" }, head, html("tbody", {}, ...body));
  const some =
    columns.length < candidates.length ? `, and the first ${columns.length} columns` : "";
  const note = shown < rows || some ? `The first ${counted(shown, "row")}${some}.` : "";
  return [scrolling("The table’s first rows", table), html("p", { class: "note" }, note)];
}
