// The list of fits, the workers and the queue.

import { get, pause } from "./api/calls";
import type { Access, FitJob, FitPage, Load } from "./api/messages";
import { type Child, html, Pager, update } from "./dom";
import { counted, duration, enumWord, whole } from "./format";
import { fitLink, progress, stateBadge } from "./job";

const PAGE_SIZE = 20;
const POLL_MS = 700;
const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

function remarks({ model }: FitJob): Child {
  if (!model?.unconvergedPoints && !model?.warnings.length) return "";
  const text = model.unconvergedPoints
    ? `${whole(model.unconvergedPoints)} unconverged`
    : counted(model.warnings.length, "warning");
  return html("span", { class: "remark" }, text);
}

function size({ model }: FitJob): string {
  return model ? [model.rows, model.features, model.responses].map(whole).join(" × ") : "";
}

function runTime({ startTime, endTime }: FitJob): string {
  if (!startTime || !endTime) return "";
  return duration((Date.parse(endTime) - Date.parse(startTime)) / 1000);
}

/** A narrow window leaves out the "detail" columns. */
const COLUMNS: [heading: string, style: string, cell: (job: FitJob) => Child[]][] = [
  ["Name", "name", (job) => [html("a", { href: fitLink(job) }, job.name || job.id)]],
  ["State", "", (job) => [stateBadge(job), remarks(job)]],
  ["Progress", "", (job) => [progress(job)]],
  ["Family", "detail", (job) => [enumWord(job.family)]],
  ["Rows × features × responses", "detail", (job) => [size(job)]],
  ["Submitted", "detail", (job) => [DATE.format(Date.parse(job.createTime))]],
  ["Took", "detail number", (job) => [runTime(job)]],
];

/** A fit keeps its row while others come and go, so that its link keeps the focus. */
function showRows(body: HTMLTableSectionElement, jobs: FitJob[]): void {
  const ids = new Set(jobs.map((job) => job.id));
  for (const row of [...body.rows]) if (!ids.has(row.dataset.fit ?? "")) row.remove();
  jobs.forEach((job, place) => {
    let row = body.rows[place];
    if (row?.dataset.fit !== job.id) {
      const cells = COLUMNS.map(([, style]) => html("td", { class: style }));
      row = body.insertBefore(html("tr", { "data-fit": job.id }, ...cells), row ?? null);
    }
    for (const [column, cell] of [...row.cells].entries()) {
      update(cell, ...(COLUMNS[column]?.[2](job) ?? []));
    }
  });
}

function gauges(load: Load): HTMLElement[] {
  const gauge = (label: string, value: string) =>
    html("div", {}, html("dt", {}, label), html("dd", {}, value));
  return [
    gauge("Workers of this replica", `${load.busyWorkers} of ${load.workers} busy`),
    gauge("Queue of all tenants", `${whole(load.queuedFits)} waiting`),
    gauge("Replica", load.ready ? "ready" : "not ready"),
  ];
}

function invitation(load: Load, access: Access): Child[] {
  const words = ["grouppath fit data.csv --target COLUMN --cv 5 --name first"];
  if (load.grpcPort === 0) {
    words.push("--store STORE");
  } else {
    words.push(`--server ${location.hostname}:${load.grpcPort}`);
    if (location.protocol === "https:") words.push("--tls");
    if (access.tokenRequired) words.unshift("GROUPPATH_TOKEN=TOKEN");
  }
  return [
    html("h2", {}, "No fits yet"),
    html("p", {}, "Start one, and it appears here:"),
    html("pre", {}, words.join(" ")),
  ];
}

export async function showOverview(
  main: HTMLElement,
  access: Access,
  signal: AbortSignal,
): Promise<void> {
  // The tokens of the pages after the first, up to the one shown.
  const trail: string[] = [];
  let nextPageToken = "";
  let wake = () => {};
  const pager = new Pager("Pages of fits", (step) => {
    if (step < 0) trail.pop();
    else if (nextPageToken) trail.push(nextPageToken);
    nextPageToken = "";
    wake();
  });
  const load = html("dl", { class: "gauges" });
  const body = html("tbody");
  const headings = COLUMNS.map(([text, style]) => html("th", { class: style }, text));
  const head = html("thead", {}, html("tr", {}, ...headings));
  const table = html("table", { class: "fits", hidden: "" }, head, body);
  const empty = html("section", { class: "empty", hidden: "" });
  const title = html("div", { class: "title" }, html("h1", {}, "Fits"), load);
  main.append(title, table, pager.element, empty);

  for (;;) {
    const token = trail.at(-1) ?? "";
    const [page, now] = await Promise.all([
      get<FitPage>(`v1/fits?pageSize=${PAGE_SIZE}&pageToken=${token}`, signal),
      get<Load>("v1/load", signal),
    ]);
    if (token !== (trail.at(-1) ?? "")) continue;
    if (page.fits.length === 0 && trail.pop() !== undefined) continue;
    nextPageToken = page.nextPageToken;
    update(load, ...gauges(now));
    showRows(body, page.fits);
    pager.show(`Page ${trail.length + 1}`, trail.length > 0, nextPageToken !== "");
    table.hidden = page.fits.length === 0;
    empty.hidden = page.fits.length > 0;
    update(empty, ...invitation(now, access));
    await Promise.race([pause(POLL_MS), new Promise<void>((resume) => (wake = resume))]);
  }
}
