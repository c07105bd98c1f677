// The stored data sets.

import { call, route } from "../api/calls";
import { Listing } from "../api/listing";
import type { Access, Dataset } from "../api/messages";
import { action, html } from "../dom";
import { byteSize, date, shape } from "../format";
import { Alarm, type Column, ListTable } from "./list_table";

const POLL_MS = 2000;
const NEWEST = 20;

const COLUMNS: Column<Dataset>[] = [
  {
    heading: "Name",
    style: "name",
    cell: (data) => [data.name || data.id, html("small", { class: "brief" }, shape(data))],
    key: ({ name, id }) => name || id,
  },
  {
    heading: "Size",
    style: "detail",
    cell: (data) => [shape(data) + (data.sparse ? ", sparse" : "")],
    key: ({ rows, features }) => rows * features,
    descending: true,
  },
  {
    heading: "Kept",
    style: "detail",
    cell: ({ temporary }) => [temporary ? "while a model uses it" : "until it is deleted"],
  },
  {
    heading: "Stored",
    style: "detail number",
    cell: ({ sizeBytes }) => [byteSize(Number(sizeBytes))],
    key: ({ sizeBytes }) => Number(sizeBytes),
    descending: true,
  },
  {
    heading: "Uploaded",
    style: "detail number",
    cell: ({ createTime }) => [date(createTime)],
    key: ({ createTime }) => Date.parse(createTime),
    descending: true,
  },
];

export async function showDatasets(
  main: HTMLElement,
  access: Access,
  signal: AbortSignal,
): Promise<void> {
  document.title = "Data sets · grouppath";
  const listing = new Listing<Dataset>("datasets", NEWEST);
  const alarm = new Alarm();
  const problem = html("p", { class: "problem", role: "alert" });
  const remove = async ({ id, name }: Dataset) => {
    const cost = "Its models stay, but can no longer be fitted again or set beside their rows.";
    if (!confirm(`Delete the data set “${name || id}”? ${cost}`)) return;
    await call(route("datasets", id), { method: "DELETE" });
    table.search.focus();
    listing.forget();
    alarm.ring();
  };
  const actions: Column<Dataset> = {
    heading: "Actions",
    style: "bare number row-actions",
    cell: (data) => [
      html("a", { class: "button", href: `#/new?dataset=${data.id}` }, "New fit"),
      action("Delete", problem, "Not deleted", () => remove(data)),
    ],
  };
  const columns = access.mayWrite ? [...COLUMNS, actions] : COLUMNS;
  const table = new ListTable("data sets", columns, ({ name, id }) => `${name} ${id}`);
  const empty = html(
    "p",
    { class: "empty", hidden: "" },
    "No data sets yet. A new fit stores its table here.",
  );
  const tools = html("div", { class: "title toolbar" }, table.search);
  main.append(
    html("div", { class: "title" }, html("h1", {}, "Data sets")),
    tools,
    problem,
    table.element,
    empty,
  );
  for (;;) {
    await listing.refresh(signal);
    table.show(listing.items);
    empty.hidden = listing.items.length > 0;
    table.element.hidden = tools.hidden = !empty.hidden;
    await alarm.wait(POLL_MS);
  }
}
