// From a table, or a stored data set, to a running fit.

import { call, get, route } from "./api/calls";
import type {
  Access,
  Dataset,
  FitJob,
  FitOptions,
  TablePreview,
  UploadedTable,
} from "./api/messages";
import { json } from "./api/upload";
import { button, type Child, html } from "./dom";
import { keepWarnings } from "./fit/heading";
import { choiceWord, shape } from "./format";
import { ColumnPicker } from "./forms/column_picker";
import { type Control, Field, Form, fieldGrid, folded, Mistake, problemBox } from "./forms/field";
import { FileDrop, Transfer } from "./forms/file_drop";
import { notesView, previewView, warningsOf } from "./forms/notes";
import { OptionFields } from "./forms/option_fields";
import { BY_POSITION, OFFSET, readingFields, WEIGHTS } from "./forms/reading";
import { fitLink } from "./job";

function step(title: string, ...content: Child[]): HTMLElement {
  return html("section", { class: "step" }, html("h2", {}, title), ...content);
}

/** A file, and how it was read. */
class Table {
  readonly drop: FileDrop;
  readonly transfer: Transfer;
  readonly view = html("div");
  preview?: TablePreview;

  constructor(label: string, invitation: string, signal: AbortSignal, onFile: () => void) {
    this.drop = new FileDrop(label, invitation, onFile);
    this.transfer = new Transfer(signal);
  }

  get parts(): HTMLElement[] {
    return [this.drop.element, this.transfer.element, this.view];
  }

  async read(query: URLSearchParams, form: Form): Promise<void> {
    this.preview = undefined;
    this.view.replaceChildren();
    this.transfer.stop();
    const reply =
      this.drop.file && (await this.transfer.post(`v1/tables:preview?${query}`, this.drop.file));
    if (!reply) return;
    this.preview = await json<TablePreview>(reply.body);
    this.view.replaceChildren(...notesView(reply.notes, form), ...previewView(this.preview));
  }
}

interface Stored {
  id: string;
  /** Of the rows' groups, if a column gave them. */
  labels: number[];
  warnings: string[];
}

class NewFit {
  readonly element = html("form", { class: "new-fit", novalidate: "" });
  private readonly reading = readingFields();
  private readonly roles = [new Field(WEIGHTS), new Field(OFFSET)];
  private readonly target = new ColumnPicker({
    name: "target",
    label: "Columns to predict",
    kind: "names",
    hint: "One column of classes, or one or more columns of numbers.",
  });
  private readonly exclude = new ColumnPicker({
    name: "exclude",
    label: "Columns to leave out",
    kind: "names",
  });
  private readonly name = new Field({ name: "name", label: "Name of the fit", kind: "text" });
  private readonly byPosition = new Field(BY_POSITION);
  private readonly options: OptionFields;
  private readonly form: Form;
  private readonly x: Table;
  private readonly y: Table;
  private readonly transfer: Transfer;
  private readonly problem = problemBox();
  private readonly start = html("button", { type: "submit", class: "primary" }, "Start the fit");
  private readonly later = html("div");
  /** The latest upload, which serves again if only the options were refused. */
  private sent?: Stored & { files: (File | undefined)[]; query: string };

  constructor(
    private readonly signal: AbortSignal,
    private readonly stored: Dataset | undefined,
    inherited: FitOptions | undefined,
  ) {
    const invitation =
      "Drop a file here, or choose one: CSV or other text, Matrix Market, svmlight or .npy.";
    this.x = new Table("Table", invitation, signal, () => this.readX());
    this.y = new Table(
      "Table of responses",
      "Its rows are matched by name, or else by order.",
      signal,
      () => this.readY(),
    );
    this.transfer = new Transfer(signal);
    this.options = new OptionFields(inherited, !stored);
    this.form = new Form([...(stored ? [] : this.settings()), this.name, ...this.options.fields]);
    for (const { input } of this.reading) input.addEventListener("change", () => this.readX());
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.submit();
    });
    this.later.hidden = !stored;
    this.later.append(stored ? "" : this.responseStep(), this.optionStep());
    this.element.append(this.dataStep(), this.later);
  }

  /** Those of the upload alone. */
  private settings(): Control[] {
    return [...this.reading, this.byPosition, ...this.roles, this.target, this.exclude];
  }

  private dataStep(): HTMLElement {
    const { stored, x, reading } = this;
    if (!stored) return step("Data", ...x.parts, folded("How to read it", fieldGrid(reading)));
    return step(
      "Data",
      html("p", {}, html("strong", {}, stored.name || stored.id), `: ${shape(stored)}`),
    );
  }

  private responseStep(): HTMLElement {
    const forget = button("Use only the first table", () => {
      this.y.drop.set(undefined);
      void this.readY();
    });
    const second = folded(
      "The responses are in another file",
      ...this.y.parts,
      fieldGrid([this.byPosition]),
      forget,
    );
    const others = folded(
      "Weights, offsets and columns to leave out",
      fieldGrid(this.roles),
      this.exclude.element,
    );
    return step("Responses", this.target.element, second, others);
  }

  private optionStep(): HTMLElement {
    return step(
      "Options",
      ...this.options.view(this.name),
      html("div", { class: "tools finish" }, this.start, this.transfer.element),
      this.problem,
    );
  }

  private async readX(): Promise<void> {
    const { x, name } = this;
    name.input.setAttribute("placeholder", this.stem());
    await this.read(
      x,
      this.reading.map(({ spec }) => spec.name),
      () => this.readX(),
    );
    // A refusal keeps the choices in view, since a change to the reading may be undone.
    if (x.preview) this.later.hidden = false;
    if (x.preview?.candidates.length === 0)
      this.y.view.closest("details")?.setAttribute("open", "");
  }

  private readY(): Promise<void> {
    // The rest describe the layout of the first table.
    return this.read(this.y, ["decimal", "encoding", "header"], () => this.readY());
  }

  private async read(table: Table, settings: string[], again: () => void): Promise<void> {
    this.form.clearProblems();
    try {
      await table.read(this.form.query(settings), this.form);
    } catch (error) {
      this.form.refuse(error as Error, table.drop.problem, again);
    }
    this.target.show((this.y.drop.file ? this.y : this.x).preview?.candidates ?? []);
    this.exclude.show(this.x.preview?.sparse ? [] : (this.x.preview?.candidates ?? []));
  }

  private stem(): string {
    return this.x.drop.file?.name.replace(/(\.\w{1,8})?(\.gz)?$/, "") ?? "";
  }

  /** Unset if the upload was stopped. */
  private async dataset(): Promise<Stored | undefined> {
    if (this.stored) return { id: this.stored.id, labels: [], warnings: [] };
    const [x, y] = [this.x.drop.file, this.y.drop.file];
    if (!x) return undefined;
    if (!this.target.value) throw new Mistake("target", "choose at least one column to predict");
    const names = this.settings().map(({ spec }) => spec.name);
    const query = this.form.query([...names, "family", "foldColumn"]);
    // The table is read with its gaps only if the fit will fill them.
    const impute = this.form.named("impute")?.value;
    if (impute) query.set("impute", choiceWord(impute));
    // A name has at most 256 bytes.
    query.set("name", [...x.name].slice(0, 64).join(""));
    query.set("temporary", "true");
    if (this.sent?.query === `${query}` && this.sent.files[0] === x && this.sent.files[1] === y) {
      return this.sent;
    }
    const both = new FormData();
    both.set("x", x);
    if (y) both.set("y", y);
    const reply = await this.transfer.post(`v1/tables:upload?${query}`, both);
    if (!reply) return undefined;
    const { dataset, labels } = await json<UploadedTable>(reply.body);
    this.sent = {
      files: [x, y],
      query: `${query}`,
      id: dataset.id,
      labels,
      warnings: warningsOf(reply.notes, this.form),
    };
    return this.sent;
  }

  private async submit(): Promise<void> {
    if (this.start.ariaBusy) return;
    this.start.ariaBusy = "true";
    this.form.clearProblems();
    try {
      const options = this.options.read();
      const data = await this.dataset();
      if (!data) return;
      if (data.labels.length > 0) options.foldGroups = data.labels;
      const request = { datasetId: data.id, name: this.name.value || this.stem(), options };
      const headers = { "Content-Type": "application/json" };
      const reply = await call("v1/fits", {
        method: "POST",
        headers,
        body: JSON.stringify(request),
      });
      const job: FitJob = await reply.json();
      keepWarnings(job.id, data.warnings);
      if (!this.signal.aborted) location.hash = fitLink(job);
    } catch (error) {
      this.form.refuse(error as Error, this.problem, () => this.submit());
    } finally {
      this.start.ariaBusy = null;
    }
  }
}

/**
 * The address may name a stored `dataset`, and a `fit` or `model` whose options to start from.
 * `heldOut` adds to those the keeping of held-out predictions.
 */
export async function showNewFit(
  main: HTMLElement,
  query: URLSearchParams,
  access: Access,
  signal: AbortSignal,
): Promise<void> {
  if (!access.mayWrite) throw new Error("your token is read-only, so it cannot start a fit");
  document.title = "New fit · grouppath";
  const [dataset, fit, model] = ["dataset", "fit", "model"].map((name) => query.get(name));
  const stored = dataset ? await get<Dataset>(route("datasets", dataset), signal) : undefined;
  let inherited: FitOptions | undefined;
  if (fit) inherited = await get(route("fits", fit, "readOptions"), signal);
  if (model)
    inherited = (await get<{ options?: FitOptions }>(route("models", model, "readOutline"), signal))
      .options;
  if (inherited?.crossValidation && query.has("heldOut")) inherited.crossValidation.heldOut = true;
  main.append(
    html("div", { class: "title" }, html("h1", {}, "New fit")),
    new NewFit(signal, stored, inherited).element,
  );
}
