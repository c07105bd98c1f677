// What held-out rows say of a model: its confusion matrix, or predicted against observed.

import type { Confusion, ResponseCheck } from "../api/messages";
import { html, scrolling, svg } from "../dom";
import { clipped, counted, rounded } from "../format";
import { caption, saveSvg } from "./figure";
import { LONGEST_LABEL, labelWidth } from "./heat_map";
import { plainChart, rangeOf } from "./plain_chart";

const MOST_CLASSES = 30;

/** If there are too many, those that are mistaken most. They keep the model's order. */
export function chooseClasses(classes: string[], cells: Confusion[]): string[] {
  const mistakes = new Map<string, number>();
  for (const { actual, predicted, weight } of cells.filter((c) => c.actual !== c.predicted)) {
    for (const name of [actual, predicted]) mistakes.set(name, (mistakes.get(name) ?? 0) + weight);
  }
  const worst = classes.toSorted((a, b) => (mistakes.get(b) ?? 0) - (mistakes.get(a) ?? 0));
  const kept = new Set(worst.slice(0, MOST_CLASSES));
  return classes.filter((name) => kept.has(name));
}

/** `partial` says whether `classes` are only some of the model's. */
export function confusionChart(
  name: string,
  classes: string[],
  partial: boolean,
  cells: Confusion[],
): HTMLElement {
  const key = (actual: string, predicted: string) => JSON.stringify([actual, predicted]);
  const weights = new Map(cells.map((cell) => [key(cell.actual, cell.predicted), cell.weight]));
  const totals = new Map<string, number>();
  for (const { actual, weight } of cells) totals.set(actual, (totals.get(actual) ?? 0) + weight);
  const count = (weight: number) => (Number.isInteger(weight) ? `${weight}` : rounded(weight));
  const digits = cells.reduce((most, { weight }) => Math.max(most, count(weight).length), 0);
  const side = Math.max(8 * digits + 8, classes.length > 12 ? 26 : classes.length > 5 ? 34 : 56);
  const [edge, extent] = [labelWidth(classes) + 34, side * classes.length];
  const label = (text: string, transform: string, anchor = "end") =>
    svg("text", { transform, "text-anchor": anchor }, clipped(text, LONGEST_LABEL));

  const upright = labelWidth(classes) < side - 6;
  const size = { width: edge + extent + 4, height: extent + (upright ? 44 : edge) };
  const picture = svg("svg", {
    class: "plain",
    role: "group",
    "aria-label": "Confusion matrix",
    ...size,
  });
  classes.forEach((actual, row) => {
    const middle = (row + 0.5) * side;
    picture.append(
      label(actual, `translate(${edge - 7} ${middle})`),
      upright
        ? label(actual, `translate(${edge + middle} ${extent + 11})`, "middle")
        : label(actual, `translate(${edge + middle} ${extent + 6}) rotate(-90)`),
    );
    classes.forEach((predicted, column) => {
      const weight = weights.get(key(actual, predicted)) ?? 0;
      const title = svg("title", {}, `${actual} predicted as ${predicted}: ${count(weight)}`);
      const place = { x: edge + column * side, y: row * side, width: side - 1, height: side - 1 };
      const cell = svg("rect", place, title);
      // Up to a strength at which the count stays legible. A single mistake shows, too.
      const share = weight && 14 + (40 * weight) / (totals.get(actual) ?? 1);
      const pole = actual === predicted ? "negative" : "positive";
      cell.style.fill = `color-mix(in oklab, var(--${pole}) ${share.toFixed(1)}%, var(--neutral))`;
      picture.append(cell);
      if (weight > 0) {
        picture.append(
          label(count(weight), `translate(${place.x + side / 2} ${middle})`, "middle"),
        );
      }
    });
  });
  picture.append(
    label("True class", `translate(9 ${extent / 2}) rotate(-90)`, "middle"),
    label("Predicted class", `translate(${edge + extent / 2} ${size.height - 9})`, "middle"),
  );
  const some = partial
    ? ` of the ${counted(classes.length, "class", "classes")} most mistaken`
    : "";
  const title = `Confusion matrix${some}`;
  const heading = caption(title, title, () => saveSvg(name, title, picture));
  return html("figure", { class: "confusion" }, heading, scrolling(title, picture));
}

export function scatterChart(
  name: string,
  response: ResponseCheck,
  signal: AbortSignal,
): HTMLElement {
  const { observed, predicted, rSquared, rmse } = response;
  const range = rangeOf([...observed, ...predicted]);
  const explained = rSquared === undefined ? "" : `R² ${rounded(Number(rSquared))}, `;
  const opacity = observed.length > 200 ? 0.4 : 0.7;
  return plainChart(
    {
      name,
      title: `${clipped(response.name, 40)}: ${explained}RMSE ${rounded(Number(rmse))}`,
      x: { label: "Observed", range },
      y: { label: "Predicted", range },
      height: (width) => Math.min(width, 320),
      marks: (x, y) => [
        svg("path", {
          class: "axis",
          "stroke-dasharray": "4 3",
          d: `M${range.map((end) => `${x(end)} ${y(end)}`).join("L")}`,
        }),
        ...observed.map((value, k) =>
          svg("circle", { cx: x(value), cy: y(predicted[k] ?? 0), r: 2.5, opacity }),
        ),
      ],
    },
    signal,
  );
}
