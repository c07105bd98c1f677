// Applies the model, at the picked λ, to a table that the reader drops: to predict, or to test.

import { route } from "../api/calls";
import type { FitJob, ModelCheck } from "../api/messages";
import { json } from "../api/upload";
import { button, type Child, html, scrolling, update } from "../dom";
import { clipped, placeText, rounded } from "../format";
import { Field, type FieldSpec, Form, fieldGrid, folded } from "../forms/field";
import { FileDrop, Transfer } from "../forms/file_drop";
import { notesView } from "../forms/notes";
import { OFFSET, readingFields, WEIGHTS } from "../forms/reading";
import { checkView } from "./check_view";
import { save } from "./downloads";

const SAMPLE_ROWS = 5;
const SAMPLE_COLUMNS = 30;
const SAMPLE_BYTES = 1 << 20;

export interface Place {
  lambda: number;
  gamma: number;
}

interface Use {
  verb: string;
  title: string;
  label: string;
  invitation: string;
  /** Fields that are always in view, and those that are folded away with the reading's. */
  shown: FieldSpec[];
  folded: FieldSpec[];
  /** `where` words the place on the path. */
  result(body: Blob, where: string, file: File, signal: AbortSignal): Promise<Child[]>;
}

export class NewRows {
  readonly element: HTMLElement;
  private readonly drop: FileDrop;
  private readonly transfer: Transfer;
  private readonly form: Form;
  private readonly result = html("div", { class: "result" });
  private readonly redo = button("", () => this.run());
  private place?: Place;
  /** Where the result that is shown was made. */
  private used?: Place;
  private resultLife = new AbortController();

  constructor(
    private readonly model: string,
    private readonly use: Use,
    private readonly signal: AbortSignal,
  ) {
    this.drop = new FileDrop(use.label, use.invitation, () => this.run());
    this.transfer = new Transfer(signal);
    const shown = use.shown.map((spec) => new Field(spec));
    const reading = [...readingFields(), ...use.folded.map((spec) => new Field(spec))];
    this.form = new Form([...shown, ...reading]);
    for (const { input } of this.form.controls) input.addEventListener("change", () => this.run());
    for (const { element } of shown) element.classList.add("inline");
    this.redo.hidden = true;
    this.element = html(
      "section",
      { class: "card", "aria-label": use.title },
      html(
        "div",
        { class: "title" },
        html("h2", {}, use.title),
        html("span", { class: "actions" }, this.redo, ...shown.map((f) => f.element)),
      ),
      this.drop.element,
      this.transfer.element,
      folded("How to read it", fieldGrid(reading)),
      this.result,
    );
  }

  moveTo(place: Place): void {
    this.place = place;
    const { used } = this;
    this.redo.hidden = !used || (used.lambda === place.lambda && used.gamma === place.gamma);
    update(this.redo, `Again at ${placeText(place)}`);
  }

  private async run(): Promise<void> {
    const { place, form, use } = this;
    const { file } = this.drop;
    if (!file || !place) return;
    form.clearProblems();
    this.resultLife.abort();
    this.resultLife = new AbortController();
    const life = AbortSignal.any([this.signal, this.resultLife.signal]);
    this.result.replaceChildren();
    this.used = undefined;
    this.moveTo(place);
    const query = form.query();
    query.set("lambda", `${place.lambda}`);
    if (place.gamma < 1) query.set("gamma", `${place.gamma}`);
    try {
      const reply = await this.transfer.post(
        `${route("models", this.model, use.verb)}?${query}`,
        file,
      );
      const result = reply && (await use.result(reply.body, placeText(place), file, life));
      if (!result || life.aborted) return;
      this.result.replaceChildren(...notesView(reply.notes, form), ...result);
      this.used = place;
      this.moveTo(this.place ?? place);
    } catch (error) {
      form.refuse(error as Error, this.drop.problem, () => this.run());
    }
  }
}

/** The first whole rows of CSV that this server has written. */
function firstRows(text: string): string[][] {
  const rows: string[][] = [[]];
  for (const [, cell = "", end] of text.matchAll(/("(?:[^"]|"")*"|[^",\n]*)([,\n])/gy)) {
    rows.at(-1)?.push(cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell);
    if (end === "\n" && rows.push([]) > SAMPLE_ROWS + 1) break;
  }
  return rows.slice(0, -1).map((row) => row.slice(0, SAMPLE_COLUMNS));
}

function sampleTable([head = [], ...rows]: string[][]): HTMLElement {
  const cell = (text: string) =>
    /^-?\d+(\.\d{4,}|[\d.]*e[+-]\d+)$/.test(text) ? rounded(Number(text), 4) : clipped(text, 40);
  const line = (tag: "th" | "td", cells: string[]) =>
    html("tr", {}, ...cells.map((text) => html(tag, {}, text)));
  const body = html("tbody", {}, ...rows.map((row) => line("td", row.map(cell))));
  return scrolling(
    "The first predictions",
    html("table", { class: "sample" }, html("thead", {}, line("th", head)), body),
  );
}

export function predictions(job: FitJob, signal: AbortSignal): NewRows {
  const choices: [string, string][] =
    job.family === "FAMILY_MULTINOMIAL"
      ? [
          ["", "classes"],
          ["response", "probabilities"],
          ["link", "linear predictors"],
        ]
      : [];
  const use: Use = {
    verb: "predict",
    title: "Predict",
    label: "New rows",
    invitation: "Drop a table with the model’s features, or choose one.",
    shown: choices.length
      ? [{ name: "type", label: "What to predict", kind: "choice", choices }]
      : [],
    folded: [{ ...OFFSET, placeholder: "as in the fit" }],
    async result(body, where, file) {
      const download = button("Download predictions", () =>
        save(body, file.name.replace(/\.[^.]*$/, ""), "-predictions.csv"),
      );
      download.className = "primary";
      const sample = sampleTable(firstRows(await body.slice(0, SAMPLE_BYTES).text()));
      const note = html(
        "span",
        { class: "note", role: "status" },
        `Predicted at ${where}. The first rows are shown.`,
      );
      return [sample, html("div", { class: "tools finish" }, download, note)];
    },
  };
  return new NewRows(job.id, use, signal);
}

export function heldOutTest(job: FitJob, responseNames: string[], signal: AbortSignal): NewRows {
  const name = job.name || job.id;
  const use: Use = {
    verb: "check",
    title: "Test on other rows",
    label: "Held-out rows",
    invitation: "Drop a table with known responses, of rows that the fit has not seen.",
    shown: [],
    folded: [
      { name: "target", label: "Columns to predict", kind: "names", placeholder: "as in the fit" },
      WEIGHTS,
      { ...OFFSET, placeholder: "as in the fit" },
    ],
    async result(body, where, _, life) {
      const note = `At ${where}. These are held-out errors only if none of the rows was in the fit.`;
      return checkView(name, responseNames, await json<ModelCheck>(body), note, life);
    },
  };
  return new NewRows(job.id, use, signal);
}
