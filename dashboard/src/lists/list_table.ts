// A long list, which can be searched and sorted, a page at a time.

import { button, type Child, html, Pager, update } from "../dom";

const PAGE_ROWS = 20;
const COLLATOR = new Intl.Collator(undefined, { numeric: true });

export interface Column<Item> {
  heading: string;
  /** A narrow window leaves out the class "detail". */
  style: string;
  cell(item: Item): Child[];
  /** What to sort by. Items without a key come last in either direction. */
  key?(item: Item): string | number | undefined;
  /** Whether the first click puts the greatest first. */
  descending?: boolean;
}

export class ListTable<Item extends { id: string }> {
  readonly search: HTMLInputElement;
  readonly element: HTMLElement;
  /** Those on the page that is shown. */
  visible: Item[] = [];
  /** Unset for the order in which they come. */
  sortedBy?: Column<Item>;
  private descending = false;
  private items: Item[] = [];
  private page = 0;
  private readonly headings: HTMLElement[];
  private readonly body = html("tbody");
  private readonly nothing = html("p", { class: "note", role: "status" });
  private readonly pager: Pager;

  /** `onView` hears that the reader has changed what is shown. */
  constructor(
    noun: string,
    private readonly columns: Column<Item>[],
    private readonly words: (item: Item) => string,
    private readonly onView = () => {},
  ) {
    const label = `Search ${noun}`;
    this.search = html("input", { type: "search", placeholder: label, "aria-label": label });
    this.search.addEventListener("input", () => this.turnTo(0));
    this.pager = new Pager(`Pages of ${noun}`, (step) => this.turnTo(this.page + step));
    this.headings = columns.map((column) => {
      const { heading, style, key } = column;
      const text = style.includes("bare") ? html("span", { class: "unseen" }, heading) : heading;
      return html("th", { class: style }, key ? button(heading, () => this.sort(column)) : text);
    });
    const head = html("thead", {}, html("tr", {}, ...this.headings));
    const table = html("table", { class: "list" }, head, this.body);
    this.element = html("div", {}, table, this.nothing, this.pager.element);
  }

  show(items: Item[]): void {
    this.items = items;
    this.draw();
  }

  private sort(column: Column<Item>): void {
    this.descending = column === this.sortedBy ? !this.descending : !!column.descending;
    this.sortedBy = column;
    const direction = this.descending ? "descending" : "ascending";
    this.headings.forEach((heading, k) => {
      heading.ariaSort = this.columns[k] === column ? direction : null;
    });
    this.turnTo(0);
  }

  private turnTo(page: number): void {
    this.page = page;
    this.draw();
    this.onView();
  }

  private matches(): Item[] {
    const sought = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = this.items.filter((item) => {
      const words = sought.length ? this.words(item).toLowerCase() : "";
      return sought.every((word) => words.includes(word));
    });
    const key = this.sortedBy?.key;
    if (!key) return matches;
    const keyed = matches.map((item) => ({ item, by: key(item) }));
    keyed.sort(({ by: a }, { by: b }) => {
      if (a === undefined || b === undefined)
        return Number(a === undefined) - Number(b === undefined);
      const order = typeof a === "number" ? a - Number(b) : COLLATOR.compare(a, `${b}`);
      return this.descending ? -order : order;
    });
    return keyed.map(({ item }) => item);
  }

  private draw(): void {
    const matches = this.matches();
    this.page = Math.max(0, Math.min(this.page, Math.ceil(matches.length / PAGE_ROWS) - 1));
    const first = this.page * PAGE_ROWS;
    this.visible = matches.slice(first, first + PAGE_ROWS);
    this.drawRows();
    update(this.nothing, matches.length === 0 && this.items.length > 0 ? "Nothing matches." : "");
    this.pager.showRange(first, this.visible.length, matches.length);
  }

  /** An item keeps its row while others come and go, so that its link keeps the focus. */
  private drawRows(): void {
    const { body, visible, columns } = this;
    const ids = new Set(visible.map(({ id }) => id));
    for (const row of [...body.rows]) if (!ids.has(row.dataset.id ?? "")) row.remove();
    const rows = new Map([...body.rows].map((row) => [row.dataset.id, row]));
    visible.forEach((item, place) => {
      const row =
        rows.get(item.id) ??
        html(
          "tr",
          { "data-id": item.id },
          ...columns.map(({ style }) => html("td", { class: style })),
        );
      if (body.rows[place] !== row) body.insertBefore(row, body.rows[place] ?? null);
      for (const [k, cell] of [...row.cells].entries())
        update(cell, ...(columns[k]?.cell(item) ?? []));
    });
  }
}

/** Waits for `milliseconds`, or until somebody rings. */
export class Alarm {
  private rung = false;
  private resume = () => {};

  ring(): void {
    this.rung = true;
    this.resume();
  }

  async wait(milliseconds: number): Promise<void> {
    if (!this.rung) {
      await new Promise<void>((resume) => {
        this.resume = resume;
        setTimeout(resume, milliseconds);
      });
    }
    this.rung = false;
  }
}
