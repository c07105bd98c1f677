// The features that any of several models selects, those that most of them share first.

import { html, Pager, scrolling, update } from "../dom";
import { counted, tabular, whole } from "../format";
import type { Compared } from "./curves";

const PAGE_ROWS = 15;

interface Row {
  name: string;
  /** For each model, if it selects the feature. */
  strengths: (number | undefined)[];
  count: number;
  /** The sum of its strengths, each as a share of its model's greatest. */
  weight: number;
}

function gather(models: Compared[]): Row[] {
  const rows = new Map<string, Row>();
  models.forEach(({ solution: { selected } }, k) => {
    for (const { name, strength } of selected) {
      const row = rows.get(name) ?? { name, strengths: [], count: 0, weight: 0 };
      rows.set(name, row);
      row.strengths[k] = strength;
      row.count++;
      row.weight += strength / (selected[0]?.strength || 1);
    }
  });
  return [...rows.values()].sort((a, b) => b.count - a.count || b.weight - a.weight);
}

export class SharedFeatures {
  readonly element: HTMLElement;
  private readonly rows: Row[];
  private readonly body = html("tbody");
  private readonly search = html("input", {
    type: "search",
    placeholder: "Search features",
    "aria-label": "Search features",
  });
  private readonly pager = new Pager("Pages of features", (step) => this.draw(this.page + step));
  private page = 0;

  constructor(
    private readonly models: Compared[],
    headings: () => HTMLElement,
  ) {
    this.rows = gather(models);
    const shared = this.rows.filter(({ count }) => count === models.length).length;
    const title = html(
      "h2",
      {},
      `${counted(shared, "feature")} in every fit, of ${whole(this.rows.length)} in any`,
    );
    const note = html(
      "p",
      { class: "note" },
      "Strengths at each fit’s chosen λ. Features are matched by name.",
    );
    this.search.addEventListener("input", () => this.draw(0));
    this.element = html(
      "section",
      { class: "part shared" },
      html("div", { class: "title" }, title, html("span", { class: "actions" }, this.search)),
      scrolling("Shared features", html("table", { class: "compared" }, headings(), this.body)),
      html("div", { class: "title" }, note, this.pager.element),
    );
    this.draw(0);
  }

  private cell(strength: number | undefined, { solution }: Compared): HTMLElement {
    if (strength === undefined) return html("td", { class: "note" }, "not selected");
    const bar = html("span", { class: "bar" });
    bar.style.width = `${(5 * strength) / (solution.selected[0]?.strength || 1)}em`;
    return html("td", { class: "strength" }, html("span", {}, tabular(strength)), bar);
  }

  private draw(page: number): void {
    this.page = page;
    const sought = this.search.value.trim().toLowerCase();
    const matches = this.rows.filter(({ name }) => name.toLowerCase().includes(sought));
    const first = page * PAGE_ROWS;
    const rows = matches
      .slice(first, first + PAGE_ROWS)
      .map(({ name, strengths }) =>
        html(
          "tr",
          {},
          html("th", { scope: "row", title: name }, name),
          ...this.models.map((model, k) => this.cell(strengths[k], model)),
        ),
      );
    update(this.body, ...rows);
    this.pager.showRange(first, rows.length, matches.length);
  }
}
