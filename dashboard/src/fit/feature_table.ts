// The selected features, a page at a time.

import { html, Pager, scrolling, update } from "../dom";
import { tabular } from "../format";
import type { SelectedFeature, Solution } from "./solution";

const PAGE_ROWS = 15;
const MOST_COLUMNS = 100;

function numberCells(values: number[]): HTMLElement[] {
  return values.slice(0, MOST_COLUMNS).map((v) => html("td", { class: "number" }, tabular(v)));
}

export class FeatureTable {
  readonly element: HTMLElement;
  private readonly table = html("table", { class: "features" });
  private readonly note = html("p", { class: "note" });
  private readonly pager = new Pager("Pages of features", (step) => {
    this.page += step;
    this.draw();
  });
  private page = 0;
  private solution?: Solution;
  private matches: SelectedFeature[] = [];

  constructor(onPoint: (feature?: number) => void) {
    const label = "Coefficients of the selected features";
    const foot = html("div", { class: "title" }, this.note, this.pager.element);
    this.element = html("div", {}, scrolling(label, this.table), foot);
    this.table.addEventListener("mouseover", ({ target }) => {
      const feature = (target as Element).closest("tr")?.dataset.feature;
      onPoint(feature === undefined ? undefined : Number(feature));
    });
    this.table.addEventListener("mouseleave", () => onPoint());
  }

  show(solution: Solution, matches: SelectedFeature[], fromStart: boolean): void {
    this.solution = solution;
    this.matches = matches;
    this.page = fromStart ? 0 : Math.min(this.page, Math.ceil(matches.length / PAGE_ROWS) - 1);
    this.page = Math.max(0, this.page);
    this.draw();
  }

  private row({ feature, name, strength, coefficients }: SelectedFeature): HTMLElement {
    const bar = html("span", { class: "bar" });
    bar.style.width = `${(5 * strength) / (this.solution?.selected[0]?.strength || 1)}em`;
    return html(
      "tr",
      { "data-feature": feature },
      html("th", { scope: "row", title: name }, name),
      html("td", { class: "strength" }, html("span", {}, tabular(strength)), bar),
      ...numberCells(coefficients),
    );
  }

  private draw(): void {
    if (!this.solution) return;
    const { responseNames, intercept } = this.solution;
    const first = this.page * PAGE_ROWS;
    const rows = this.matches.slice(first, first + PAGE_ROWS);
    const headings = [
      html("th", {}, "Feature"),
      html("th", {}, "Strength"),
      ...responseNames
        .slice(0, MOST_COLUMNS)
        .map((name) => html("th", { class: "number", title: name }, name)),
    ];
    const constant = [html("th", { scope: "row" }, "(intercept)"), html("td")];
    this.table.replaceChildren(
      html("thead", {}, html("tr", {}, ...headings)),
      html("tbody", {}, ...rows.map((row) => this.row(row))),
      html("tfoot", {}, html("tr", {}, ...constant, ...numberCells(intercept))),
    );
    update(
      this.note,
      "Coefficients are on the data’s own scale. Strength is their norm times the feature’s " +
        "standard deviation.",
      responseNames.length > MOST_COLUMNS ? " The CSV file has the remaining responses." : "",
    );
    this.pager.showRange(first, rows.length, this.matches.length);
  }
}
