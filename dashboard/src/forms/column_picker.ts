// Chooses some of a table's columns, of which there may be a hundred thousand.

import type { ColumnPreview } from "../api/messages";
import { button, html, update } from "../dom";
import { counted, nameList, whole } from "../format";
import { type Control, type FieldSpec, problemBox } from "./field";

/** Without a search: so many from each end of the table, and of its columns of text. */
const SUGGESTED = 8;
const MOST_MATCHES = 60;

export class ColumnPicker implements Control {
  readonly element: HTMLElement;
  readonly problem = problemBox();
  readonly input: HTMLInputElement;
  private readonly list = html("div", { class: "choices" });
  private readonly summary = html("span", { class: "note", role: "status" });
  private readonly all = button("Choose all matches", () => this.choose(this.matches()));
  private readonly none = button("Clear", () => this.choose([], true));
  private columns: ColumnPreview[] = [];
  private chosen = new Set<string>();

  constructor(readonly spec: FieldSpec) {
    const label = `Search the columns for: ${spec.label}`;
    this.input = html("input", {
      type: "search",
      placeholder: "Search columns",
      "aria-label": label,
    });
    this.input.setAttribute("aria-describedby", this.problem.id);
    this.input.addEventListener("input", () => this.draw());
    // Enter would start the fit.
    this.input.addEventListener(
      "keydown",
      (event) => event.key === "Enter" && event.preventDefault(),
    );
    const tools = html("div", { class: "tools" }, this.input, this.all, this.none, this.summary);
    const legend = html("legend", {}, spec.label);
    const hint = html("p", { class: "note" }, spec.hint ?? "");
    this.element = html("fieldset", {}, legend, hint, tools, this.list, this.problem);
  }

  get names(): string[] {
    return this.columns.flatMap(({ name }) => (this.chosen.has(name) ? [name] : []));
  }

  get value(): string {
    return nameList(this.names);
  }

  adopt(name: string): void {
    this.chosen.add(name);
    this.draw();
  }

  /** A choice lasts for as long as there is a column of its name. */
  show(columns: ColumnPreview[]): void {
    this.columns = columns;
    this.draw();
  }

  private choose(columns: ColumnPreview[], only = false): void {
    if (only) this.chosen = new Set();
    for (const { name } of columns) this.chosen.add(name);
    this.draw();
    this.input.focus();
  }

  private matches(): ColumnPreview[] {
    const sought = this.input.value.trim().toLowerCase();
    return this.columns.filter(({ name }) => name.toLowerCase().includes(sought));
  }

  private offered(): ColumnPreview[] {
    const { columns, chosen } = this;
    if (this.input.value.trim()) return this.matches().slice(0, MOST_MATCHES);
    if (columns.length <= 3 * SUGGESTED) return columns;
    const likely = new Set([
      ...columns.slice(0, SUGGESTED),
      ...columns.slice(-SUGGESTED),
      ...columns.filter(({ text }) => text).slice(0, SUGGESTED),
      ...columns.filter(({ name }) => chosen.has(name)).slice(0, MOST_MATCHES),
    ]);
    return columns.filter((column) => likely.has(column));
  }

  private choice({ name, text }: ColumnPreview): HTMLElement {
    const box = html("input", { type: "checkbox", "aria-label": name });
    box.checked = this.chosen.has(name);
    box.addEventListener("change", () => {
      if (box.checked) this.chosen.add(name);
      else this.chosen.delete(name);
      this.summarise();
    });
    return html(
      "label",
      { title: name },
      box,
      html("span", {}, name),
      text ? html("small", {}, "text") : "",
    );
  }

  private draw(): void {
    this.list.replaceChildren(...this.offered().map((column) => this.choice(column)));
    this.summarise();
  }

  private summarise(): void {
    const [shown, matches, count] = [
      this.list.children.length,
      this.matches().length,
      this.names.length,
    ];
    const rest =
      shown < matches
        ? ` Showing ${whole(shown)} of ${whole(matches)}: search for the others.`
        : "";
    update(this.summary, `${counted(count, "column")} chosen.${matches ? rest : " None matches."}`);
    this.all.hidden = !this.input.value.trim() || matches < 2;
    this.none.hidden = count < 2;
  }
}
