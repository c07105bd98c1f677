// A small chart in SVG with axes of its own, for what is not one fit against λ.

import { html, onResize, svg } from "../dom";
import { clipped, rounded } from "../format";
import { caption, type KeyEntry, keyItems, saveSvg } from "./figure";
import { logLabels, logTicks } from "./log_ticks";

export interface Axis {
  label: string;
  /** From the left, or from the bottom. */
  range: [number, number];
  /** Whether the values and the range are logarithms to base 10. */
  logarithmic?: boolean;
  /** In place of numbers: the names of the values 0, 1, … */
  names?: string[];
}

export type Scale = (value: number) => number;

export interface PlainKind {
  /** For the saved file's name. */
  name: string;
  title: string;
  x: Axis;
  y: Axis;
  height(width: number): number;
  key?: KeyEntry[];
  marks(x: Scale, y: Scale): SVGElement[];
}

const CHARACTER_WIDTH = 7.5;

/** From the least of `values` to the greatest, and a little more. */
export function rangeOf(values: number[]): [number, number] {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  const [low, high] = [Math.min, Math.max].map((of) => finite.reduce((a, b) => of(a, b))) as [
    number,
    number,
  ];
  const margin = 0.04 * (high - low || Math.abs(high) || 1);
  return [low - margin, high + margin];
}

/** As many round values as are `spacing` pixels apart, on an axis of `length` pixels. */
function ticks(
  { range, logarithmic, names }: Axis,
  length: number,
  spacing: number,
): [number, string][] {
  if (names) return names.map((name, k) => [k, name]);
  const [low, high] = [Math.min(...range), Math.max(...range)];
  const gap = ((high - low) * spacing) / length;
  if (logarithmic) {
    const values = logTicks(low, high, gap);
    return logLabels(values).map((label, k) => [values[k] ?? 0, label]);
  }
  const decade = 10 ** Math.floor(Math.log10(gap));
  const step = decade * ([1, 2, 5].find((digit) => digit * decade >= gap) ?? 10);
  const first = Math.ceil(low / step);
  const count = Math.min(50, Math.floor(high / step) - first + 1);
  return Array.from({ length: count }, (_, k) => [
    (first + k) * step,
    rounded((first + k) * step, 6),
  ]);
}

function picture(kind: PlainKind, width: number): SVGElement {
  const height = kind.height(width);
  const [top, bottom, right] = [8, height - 40, width - 14];
  const rows = ticks(kind.y, bottom - top, 34);
  const left =
    (kind.y.label ? 28 : 10) +
    CHARACTER_WIDTH * Math.max(2, ...rows.map(([, label]) => label.length));
  const scale =
    ({ range: [from, to] }: Axis, start: number, end: number): Scale =>
    (value) =>
      Number((start + ((value - from) / (to - from)) * (end - start)).toFixed(1));
  const [x, y] = [scale(kind.x, left, right), scale(kind.y, bottom, top)];
  const text = (content: string, anchor: string, transform: string) =>
    svg("text", { "text-anchor": anchor, transform }, content);
  return svg(
    "svg",
    { class: "plain", role: "img", "aria-label": kind.title, width, height },
    ...rows.flatMap(([value, label]) => [
      svg("path", { class: "grid", d: `M${left} ${y(value)}H${right}` }),
      text(label, "end", `translate(${left - 6} ${y(value)})`),
    ]),
    ...ticks(kind.x, right - left, 60).flatMap(([value, label]) => [
      svg("path", { class: "axis", d: `M${x(value)} ${bottom}v4` }),
      text(label, "middle", `translate(${x(value)} ${bottom + 14})`),
    ]),
    svg("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }),
    text(kind.x.label, "middle", `translate(${(left + right) / 2} ${height - 8})`),
    text(kind.y.label, "middle", `translate(9 ${(top + bottom) / 2}) rotate(-90)`),
    ...kind.marks(x, y),
  );
}

export function plainChart(kind: PlainKind, signal: AbortSignal): HTMLElement {
  const frame = html("div", { class: "plain-frame" });
  const onSave = () =>
    saveSvg(kind.name, clipped(kind.title, 90), frame.firstChild as SVGElement, kind.key);
  onResize(
    frame,
    signal,
    () => frame.clientWidth > 0 && frame.replaceChildren(picture(kind, frame.clientWidth)),
  );
  const key = html("ul", { class: "legend" }, ...keyItems(kind.key ?? []));
  return html("figure", {}, caption(kind.title, kind.title, onSave), frame, key);
}
