// Several curves against λ in common axes, each with a grid of its own.

import { svg } from "../dom";
import { LINEAR_RATIO } from "./error_chart";
import { type KeyEntry, stroke } from "./figure";
import { plainChart, rangeOf } from "./plain_chart";

/** The style sheet has so many for series. */
export const COLOURS = 8;
const DASHES = [[], [7, 3], [2, 2], [8, 2, 2, 2]];

export function lineKey(label: string, slot: number): KeyEntry {
  return { label, paint: `series-${slot + 1}`, dash: DASHES[slot % DASHES.length] ?? [] };
}

export interface Line {
  /** Lines may share one. */
  key: KeyEntry;
  lambda: number[];
  values: number[];
  /** The index of the point that gets a dot. */
  marked: number;
}

export interface Lines {
  /** For the saved file's name. */
  name: string;
  title: string;
  label: string;
  /** What the dots mark. */
  mark: string;
  mayBeLogarithmic?: boolean;
  lines: Line[];
}

export function dot(cx: number, cy: number, paint: string, r = 4): SVGElement {
  const element = svg("circle", { cx, cy, r });
  element.style.fill = `var(--${paint})`;
  return element;
}

export function linesChart(kind: Lines, signal: AbortSignal): HTMLElement {
  const all = kind.lines.flatMap(({ values }) => values).filter(Number.isFinite);
  const least = all.reduce((a, b) => Math.min(a, b), Infinity);
  const logarithmic =
    kind.mayBeLogarithmic && least > 0 && all.some((value) => value > LINEAR_RATIO * least);
  // λ = 0 has no place on the axis.
  const lines = kind.lines.map(({ key, lambda, values, marked }) => {
    const spots = values
      .map((value, index) => ({
        marked: index === marked,
        at: Math.log10(lambda[index] ?? 0),
        value: logarithmic ? Math.log10(value) : value,
      }))
      .filter(({ at, value }) => Number.isFinite(at) && Number.isFinite(value));
    return { key, spots };
  });
  const spots = lines.flatMap((line) => line.spots);
  const [low, high] = rangeOf(spots.map(({ at }) => at));
  return plainChart(
    {
      name: kind.name,
      title: kind.title,
      x: {
        label: `λ (log scale); a dot marks ${kind.mark}`,
        range: [high, low],
        logarithmic: true,
      },
      y: {
        label: kind.label + (logarithmic ? " (log scale)" : ""),
        range: rangeOf(spots.map(({ value }) => value)),
        logarithmic,
      },
      height: () => 290,
      key: [...new Set(lines.map(({ key }) => key))],
      marks: (x, y) =>
        lines.flatMap(({ key, spots }) => [
          stroke(
            svg("polyline", {
              points: spots.map(({ at, value }) => `${x(at)},${y(value)}`).join(" "),
            }),
            key,
          ),
          ...spots.flatMap(({ marked, at, value }) =>
            marked ? dot(x(at), y(value), key.paint) : [],
          ),
        ]),
    },
    signal,
  );
}
