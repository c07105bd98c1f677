// The list of fits and models, the workers and the queue.

import { get } from "../api/calls";
import type { Access, Load, ModelSummary } from "../api/messages";
import { json } from "../api/upload";
import { fitCommand } from "../command";
import { MOST_COMPARED } from "../compare/page";
import { action, button, type Child, commandBlock, gaugeItems, html, update } from "../dom";
import { counted, date, duration, enumWord, rounded, whole } from "../format";
import { Transfer } from "../forms/file_drop";
import { deleteFit, fitLink, hasEnded, progress, stateBadge } from "../job";
import { measureName, moreIsBetter } from "../options";
import { Catalogue, type Entry } from "./catalogue";
import { Alarm, type Column, ListTable } from "./list_table";

const POLL_MS = 800;

function remarks({ model }: Entry): Child {
  if (!model?.unconvergedPoints && !model?.warnings.length) return "";
  const text = model.unconvergedPoints
    ? `${whole(model.unconvergedPoints)} unconverged`
    : counted(model.warnings.length, "warning");
  return html("span", { class: "remark" }, text);
}

function sizes({ model, dataset }: Entry): number[] {
  const of = model ?? dataset;
  return of ? [of.rows, of.features, of.responses] : [];
}

function dataName({ dataset, datasetId }: Entry): string {
  return dataset ? dataset.name || dataset.id : datasetId ? "(not stored)" : "(imported)";
}

function seconds({ startTime, endTime }: Entry): number | undefined {
  return startTime && endTime ? (Date.parse(endTime) - Date.parse(startTime)) / 1000 : undefined;
}

function small(text: string, style = ""): HTMLElement {
  return html("small", { class: style }, text);
}

const ERROR: Column<Entry> = {
  heading: "Held-out error",
  style: "number",
  cell: ({ score }) =>
    score ? [rounded(Number(score.error)), small(measureName(score.measure))] : [],
  key({ score }) {
    if (typeof score?.error !== "number") return undefined;
    return moreIsBetter(score.measure) ? 1 - score.error : score.error;
  },
};

const COLUMNS: Column<Entry>[] = [
  {
    heading: "Name",
    style: "name",
    cell: (entry) => [
      html("a", { href: fitLink(entry) }, entry.name || entry.id),
      small(enumWord(entry.family), "detail"),
      small(dataName(entry), "brief"),
    ],
    key: ({ name, id }) => name || id,
  },
  {
    heading: "State",
    style: "status",
    cell: (entry) => [stateBadge(entry), hasEnded(entry) ? remarks(entry) : progress(entry)],
    key: ({ state }) => state,
  },
  { heading: "Data", style: "name detail", cell: (entry) => [dataName(entry)], key: dataName },
  {
    heading: "Rows × features × responses",
    style: "detail number",
    cell: (entry) => [sizes(entry).map(whole).join(" × ")],
    key: (entry) => (sizes(entry).length ? sizes(entry).reduce((a, b) => a * b) : undefined),
    descending: true,
  },
  ERROR,
  {
    heading: "Submitted",
    style: "detail number",
    cell: ({ createTime }) => [date(createTime)],
    key: ({ createTime }) => Date.parse(createTime),
    descending: true,
  },
  {
    heading: "Took",
    style: "detail number",
    cell: (entry) => [duration(seconds(entry))],
    key: seconds,
    descending: true,
  },
];

function gauges(load: Load): HTMLElement[] {
  return gaugeItems([
    ["Workers of this replica", `${load.busyWorkers} of ${load.workers} busy`],
    ["Queue of all tenants", `${whole(load.queuedFits)} waiting`],
    ["Replica", load.ready ? "ready" : "not ready"],
  ]);
}

function invitation(load: Load, access: Access): Child[] {
  const words = "data.csv --target COLUMN --cv 5 --name first".split(" ");
  const start = html("a", { class: "button primary", href: "#/new" }, "Start from a table");
  return [
    html("h2", {}, "No fits yet"),
    access.mayWrite ? html("p", {}, start) : "",
    html("p", {}, "A fit that is started in a terminal appears here too:"),
    commandBlock(fitCommand(words, load, access)),
  ];
}

class Overview {
  readonly element: HTMLElement;
  private readonly catalogue: Catalogue;
  private readonly alarm = new Alarm();
  private readonly chosen = new Set<string>();
  private entries: Entry[] = [];
  private readonly table: ListTable<Entry>;
  private readonly load = html("dl", { class: "gauges load" });
  private readonly problem = html("p", { class: "problem", role: "alert" });
  private readonly empty = html("section", { class: "empty", hidden: "" });
  private readonly compare = button("Compare", () => this.openComparison());
  private readonly remove = action("Delete", this.problem, "Not deleted", () =>
    this.deleteChosen(),
  );
  private readonly count = html("span", { class: "note", role: "status" });
  private readonly tools: HTMLElement;
  private readonly transfer: Transfer;

  constructor(
    private readonly access: Access,
    private readonly signal: AbortSignal,
  ) {
    this.catalogue = new Catalogue(signal);
    this.transfer = new Transfer(signal);
    const choice: Column<Entry> = {
      heading: "Choose",
      style: "bare choose",
      cell: (entry) => [this.box(entry)],
    };
    const words = (entry: Entry) =>
      [entry.name, entry.id, dataName(entry), enumWord(entry.state), enumWord(entry.family)].join(
        " ",
      );
    this.table = new ListTable("fits", [choice, ...COLUMNS], words, () => this.alarm.ring());
    this.table.element.hidden = true;
    this.remove.hidden = !access.mayWrite;
    this.tools = html(
      "span",
      { class: "tools", hidden: "" },
      this.table.search,
      this.compare,
      this.remove,
      this.count,
    );
    const create = html("a", { class: "button primary", href: "#/new" }, "New fit");
    const actions = access.mayWrite
      ? html("span", { class: "actions" }, ...this.importer(), create)
      : "";
    this.element = html(
      "div",
      {},
      html("div", { class: "title" }, html("h1", {}, "Fits"), this.load),
      html("div", { class: "title toolbar" }, this.tools, actions),
      this.transfer.element,
      this.problem,
      this.table.element,
      this.empty,
    );
  }

  async run(): Promise<void> {
    const { catalogue, table, signal } = this;
    for (;;) {
      const [load] = await Promise.all([
        get<Load>("v1/load", signal),
        catalogue.refresh(table.visible),
      ]);
      update(this.load, ...gauges(load));
      update(this.empty, ...invitation(load, this.access));
      do this.draw();
      while (await catalogue.score(table.sortedBy === ERROR ? this.entries : table.visible));
      await this.alarm.wait(POLL_MS);
    }
  }

  private draw(): void {
    this.entries = this.catalogue.entries();
    this.table.show(this.entries);
    this.empty.hidden = this.entries.length > 0;
    this.table.element.hidden = this.tools.hidden = this.entries.length === 0;
    this.drawChoice();
  }

  private chosenEntries(): Entry[] {
    return this.entries.filter(({ id }) => this.chosen.has(id));
  }

  private drawChoice(): void {
    const count = this.chosenEntries().length;
    this.compare.disabled = count < 2;
    this.remove.disabled = count === 0;
    update(this.count, count ? `${whole(count)} chosen` : "");
  }

  private box({ id, name }: Entry): HTMLElement {
    const box = html("input", { type: "checkbox", "aria-label": `Choose ${name || id}` });
    box.checked = this.chosen.has(id);
    box.addEventListener("change", () => {
      if (box.checked) this.chosen.add(id);
      else this.chosen.delete(id);
      this.drawChoice();
    });
    return box;
  }

  private openComparison(): void {
    const chosen = this.chosenEntries().reverse();
    const unfinished = chosen.find(({ model }) => !model);
    if (unfinished) {
      update(this.problem, `“${unfinished.name || unfinished.id}” has no model to compare.`);
    } else if (chosen.length > MOST_COMPARED) {
      update(this.problem, `At most ${MOST_COMPARED} fits can be compared at once.`);
    } else {
      location.hash = `#/compare?models=${chosen.map(({ id }) => id)}`;
    }
  }

  private async deleteChosen(): Promise<void> {
    const chosen = this.chosenEntries();
    const [first] = chosen;
    const what = chosen.length === 1 ? `“${first?.name || first?.id}”` : `${chosen.length} fits`;
    if (!confirm(`Delete ${what}, with any model? This cannot be undone.`)) return;
    try {
      for (const entry of chosen) await deleteFit(entry);
      this.table.search.focus();
    } finally {
      this.catalogue.forget();
      this.alarm.ring();
    }
  }

  private importer(): HTMLElement[] {
    const input = html("input", { type: "file", accept: ".json,.gz", hidden: "" });
    const choose = button("Import a model", () => input.click());
    input.addEventListener("change", async () => {
      const file = input.files?.[0];
      input.value = "";
      choose.ariaBusy = "true";
      update(this.problem);
      try {
        const reply = file && (await this.transfer.post("v1/models:import", file));
        if (reply) location.hash = `#/models/${(await json<ModelSummary>(reply.body)).id}`;
      } catch (error) {
        update(this.problem, `Not imported: ${(error as Error).message}.`);
      }
      choose.ariaBusy = null;
    });
    return [input, choose];
  }
}

export function showOverview(
  main: HTMLElement,
  access: Access,
  signal: AbortSignal,
): Promise<void> {
  const overview = new Overview(access, signal);
  main.append(overview.element);
  return overview.run();
}
