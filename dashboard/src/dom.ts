// Builds elements. Strings only ever become text or attribute values, never markup.

import { sentence, whole } from "./format";

type Attributes = Record<string, string | number>;
export type Child = Node | string;

function fill<T extends Element>(element: T, attributes: Attributes, children: Child[]): T {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: string, onClick: () => void): HTMLButtonElement {
  const element = html("button", { type: "button" }, label);
  element.addEventListener("click", onClick);
  return element;
}

/** A button that is busy while `act` runs, and puts its error in `problem`, after `failure`. */
export function action(
  label: string,
  problem: HTMLElement,
  failure: string,
  act: () => Promise<unknown>,
): HTMLButtonElement {
  const element = button(label, async () => {
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    problem.textContent = "";
    await act().catch((error: Error) => {
      problem.textContent = sentence(`${failure}: ${error.message}`);
    });
    element.ariaBusy = null;
  });
  return element;
}

export function noticeLine(label: string, text: string): HTMLElement {
  return html("p", {}, html("strong", {}, label), " ", sentence(text));
}

/** A command for a shell. Its lines break only between words, and not at a flag's dashes. */
export function commandBlock(text: string, style = ""): HTMLElement {
  const words = text.split(/( )/).map((word) => (word === " " ? word : html("span", {}, word)));
  return html("pre", { class: style }, ...words);
}

/** A few figures, each under its name. */
export function gaugeItems(figures: [term: string, value: string][]): HTMLElement[] {
  return figures.map(([term, value]) =>
    html("div", {}, html("dt", {}, term), html("dd", {}, value)),
  );
}

/** A small table of numbers, whose first column names the rows. */
export function numberTable(label: string, headings: string[], rows: string[][]): HTMLElement {
  const style = (k: number) => (k > 0 ? "number" : "");
  const head = html("tr", {}, ...headings.map((text, k) => html("th", { class: style(k) }, text)));
  const body = rows.map(([name = "", ...cells]) =>
    html(
      "tr",
      {},
      html("th", { scope: "row", title: name }, name),
      ...cells.map((text) => html("td", { class: "number" }, text)),
    ),
  );
  const parts = [html("thead", {}, head), html("tbody", {}, ...body)];
  return scrolling(label, html("table", { class: "numbers" }, ...parts));
}

/** For what may be wider than the window. It takes the focus, so that the keyboard can scroll it. */
export function scrolling(label: string, content: Child): HTMLElement {
  return html(
    "div",
    { class: "scroll", role: "region", "aria-label": label, tabindex: 0 },
    content,
  );
}

let ids = 0;

export function uniqueId(): string {
  return `id${++ids}`;
}

/** Leaves equal content alone, which keeps focus and selection, and spares screen readers. */
export function update(element: Element, ...children: Child[]): void {
  const fresh = element.cloneNode() as Element;
  fresh.append(...children);
  if (!fresh.isEqualNode(element)) element.replaceChildren(...fresh.childNodes);
}

/** Calls `redraw` whenever `element` changes its width. */
export function onResize(element: Element, signal: AbortSignal, redraw: () => void): void {
  let width = 0;
  const resizes = new ResizeObserver(() => {
    // Redrawing changes the height, which must not happen inside the observer's own callback.
    if (element.clientWidth !== width) requestAnimationFrame(redraw);
    width = element.clientWidth;
  });
  resizes.observe(element);
  signal.addEventListener("abort", () => resizes.disconnect());
}

/** Previous and next buttons around a caption. */
export class Pager {
  readonly element: HTMLElement;
  private readonly caption = html("span");
  private readonly back: HTMLButtonElement;
  private readonly forward: HTMLButtonElement;

  constructor(label: string, turn: (step: 1 | -1) => void) {
    this.back = button("Previous", () => turn(-1));
    this.forward = button("Next", () => turn(1));
    const attributes = { class: "pager", "aria-label": label, hidden: "" };
    this.element = html("nav", attributes, this.caption, this.back, this.forward);
  }

  /** `count` items are shown, from `first` on, which counts from 0. */
  showRange(first: number, count: number, total: number): void {
    const [hasPrevious, hasNext] = [first > 0, first + count < total];
    const focused = document.activeElement;
    update(this.caption, `${whole(first + 1)}–${whole(first + count)} of ${whole(total)}`);
    this.back.disabled = !hasPrevious;
    this.forward.disabled = !hasNext;
    this.element.hidden = !hasPrevious && !hasNext;
    if (focused === this.forward && !hasNext) this.back.focus();
    if (focused === this.back && !hasPrevious) this.forward.focus();
  }
}
