// A chart's caption and key, and how a chart is saved: always in the light colours, for paper.

import { button, type Child, html, svg } from "../dom";
import { save } from "../fit/downloads";
import { colour, FONT, withPalette } from "./pen";

export interface KeyEntry {
  label: string;
  /** The name of one of the style sheet's colours. */
  paint: string;
  dash: number[];
}

export function caption(
  title: Child,
  what: string,
  onSave: () => void,
  ...more: Child[]
): HTMLElement {
  const saver = button("Save", onSave);
  saver.className = "quiet";
  saver.ariaLabel = `Save as a figure: ${what}`;
  return html("figcaption", {}, html("span", {}, title), ...more, saver);
}

export function stroke(element: SVGElement, { paint, dash }: Omit<KeyEntry, "label">): SVGElement {
  element.style.stroke = `var(--${paint})`;
  element.setAttribute("stroke-dasharray", dash.join(" ") || "none");
  return element;
}

export function keySample(entry: KeyEntry): SVGElement {
  const line = stroke(svg("line", { x1: 0, x2: 26, y1: 4, y2: 4, "stroke-width": 2 }), entry);
  return svg("svg", { width: 26, height: 8, "aria-hidden": "true" }, line);
}

/** It stands below its chart, where it can cover nothing. */
export function keyItems(entries: KeyEntry[]): HTMLElement[] {
  return entries.map((entry) => html("li", {}, keySample(entry), entry.label));
}

const MARGIN = 12;
const TITLE_HEIGHT = 24;
const KEY_HEIGHT = 18;

/** Device pixels for each of CSS's, which gives about 300 to the inch. */
export const FIGURE_SCALE = 3;

/** Saves as PNG what `draw` returns, at FIGURE_SCALE, under a title and above a key. */
export function saveCanvas(
  name: string,
  title: string,
  key: KeyEntry[],
  draw: () => HTMLCanvasElement,
): void {
  const figure = html("canvas");
  withPalette(() => {
    const chart = draw();
    const [width, height] = [chart.width / FIGURE_SCALE, chart.height / FIGURE_SCALE];
    const bottom = MARGIN + TITLE_HEIGHT + height;
    figure.width = FIGURE_SCALE * (width + 2 * MARGIN);
    figure.height = FIGURE_SCALE * (bottom + (key.length ? KEY_HEIGHT : 0) + MARGIN);
    const context = figure.getContext("2d") as CanvasRenderingContext2D;
    context.fillStyle = colour("paper");
    context.fillRect(0, 0, figure.width, figure.height);
    context.scale(FIGURE_SCALE, FIGURE_SCALE);
    context.drawImage(chart, MARGIN, MARGIN + TITLE_HEIGHT, width, height);
    context.fillStyle = colour("ink");
    context.textBaseline = "middle";
    context.font = `600 ${FONT.replace("12px", "14px")}`;
    context.fillText(title, MARGIN, MARGIN + 8);
    context.font = FONT;
    context.lineWidth = 2;
    key.forEach(({ label, paint, dash }, k) => {
      const [x, y] = [MARGIN + 60 + 110 * k, bottom + KEY_HEIGHT / 2];
      context.strokeStyle = colour(paint);
      context.setLineDash(dash);
      context.stroke(new Path2D(`M${x} ${y}h26`));
      context.fillText(label, x + 32, y);
    });
  });
  figure.toBlob((blob) => blob && save(blob, `${name} ${title}`, ".png"));
}

const INLINED = [
  "stroke-width",
  "opacity",
  "font-size",
  "font-family",
  "font-weight",
  "text-anchor",
  "dominant-baseline",
];

/** Drawing programs know neither the style sheet nor its newer ways to write a colour. */
function standalone(picture: SVGElement): SVGElement {
  const pixel = html("canvas").getContext("2d", {
    willReadFrequently: true,
  }) as CanvasRenderingContext2D;
  const rgb = (paint: string) => {
    if (paint === "none") return paint;
    pixel.fillStyle = paint;
    pixel.fillRect(0, 0, 1, 1);
    return `rgb(${pixel.getImageData(0, 0, 1, 1).data.slice(0, 3).join()})`;
  };
  const copy = picture.cloneNode(true) as SVGElement;
  const originals = picture.querySelectorAll("*");
  picture.classList.add("light");
  copy.querySelectorAll("*").forEach((element, k) => {
    const style = getComputedStyle(originals[k] as Element);
    for (const name of ["style", "class"]) element.removeAttribute(name);
    for (const name of INLINED) element.setAttribute(name, style.getPropertyValue(name));
    for (const name of ["fill", "stroke"])
      element.setAttribute(name, rgb(style.getPropertyValue(name)));
  });
  picture.classList.remove("light");
  return copy;
}

/** Saves `picture` as SVG, under a title and above a key. */
export function saveSvg(
  name: string,
  title: string,
  picture: SVGElement,
  key: KeyEntry[] = [],
): void {
  const [width = 0, height = 0] = ["width", "height"].map((side) =>
    Number(picture.getAttribute(side)),
  );
  const bottom = MARGIN + TITLE_HEIGHT + height;
  // A character of the title is at most about 9 pixels wide.
  const size = {
    width: Math.max(width, 9 * title.length) + 2 * MARGIN,
    height: bottom + KEY_HEIGHT * key.length + MARGIN,
  };
  const chart = standalone(picture);
  chart.setAttribute("x", `${MARGIN}`);
  chart.setAttribute("y", `${MARGIN + TITLE_HEIGHT}`);
  chart.setAttribute("overflow", "visible");
  const figure = svg(
    "svg",
    { ...size, "font-family": "sans-serif", "font-size": 12 },
    svg("rect", { ...size, fill: "white" }),
    svg("text", { x: MARGIN, y: MARGIN + 12, "font-size": 14, "font-weight": 600 }, title),
    chart,
  );
  withPalette(() => {
    key.forEach(({ label, paint, dash }, k) => {
      const y = bottom + (k + 0.5) * KEY_HEIGHT;
      const line = {
        stroke: colour(paint),
        "stroke-width": 2,
        "stroke-dasharray": dash.join(" ") || "none",
      };
      figure.append(
        svg("path", { d: `M${MARGIN} ${y}h26`, ...line }),
        svg("text", { x: MARGIN + 32, y: y + 4 }, label),
      );
    });
  });
  const text = new XMLSerializer().serializeToString(figure);
  save(new Blob([text], { type: "image/svg+xml" }), `${name} ${title}`, ".svg");
}
