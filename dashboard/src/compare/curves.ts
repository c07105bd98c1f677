// The curves of several models in common axes.

import type { Dataset, ErrorCurve, Outline } from "../api/messages";
import { LINEAR_RATIO } from "../charts/error_chart";
import { type KeyEntry, stroke } from "../charts/figure";
import { plainChart, rangeOf } from "../charts/plain_chart";
import { svg } from "../dom";
import type { Solution } from "../fit/solution";
import { measureName } from "../options";

export interface Compared {
  outline: Outline;
  dataset?: Dataset;
  key: KeyEntry;
  /** At the λ that predictions use. */
  solution: Solution;
}

interface Quantity {
  title: string;
  label: string;
  mayBeLogarithmic?: boolean;
  /** One for each point. */
  values(outline: Outline): number[];
}

function chart(models: Compared[], quantity: Quantity, signal: AbortSignal): HTMLElement {
  const all = models.flatMap(({ outline }) => quantity.values(outline)).filter(Number.isFinite);
  const least = all.reduce((a, b) => Math.min(a, b), Infinity);
  const logarithmic =
    quantity.mayBeLogarithmic && least > 0 && all.some((value) => value > LINEAR_RATIO * least);
  // λ = 0 has no place on the axis.
  const lines = models.map(({ outline, key, solution }) => {
    const values = quantity
      .values(outline)
      .map((value) => (logarithmic ? Math.log10(value) : value));
    const spots = outline.points
      .map(({ lambda, index }) => ({
        index,
        at: Math.log10(lambda),
        value: values[index] ?? Number.NaN,
      }))
      .filter(({ at, value }) => Number.isFinite(at) && Number.isFinite(value));
    return { key, spots, chosen: spots.filter(({ index }) => index === solution.point.index) };
  });
  const spots = lines.flatMap((line) => line.spots);
  const [low, high] = rangeOf(spots.map(({ at }) => at));
  return plainChart(
    {
      name: "comparison",
      title: quantity.title,
      x: {
        label: "λ (log scale); a dot marks the chosen one",
        range: [high, low],
        logarithmic: true,
      },
      y: {
        label: quantity.label + (logarithmic ? " (log scale)" : ""),
        range: rangeOf(spots.map(({ value }) => value)),
        logarithmic,
      },
      height: () => 290,
      key: models.map(({ key }) => key),
      marks: (x, y) =>
        lines.flatMap(({ key, spots, chosen }) => [
          stroke(
            svg("polyline", {
              points: spots.map(({ at, value }) => `${x(at)},${y(value)}`).join(" "),
            }),
            key,
          ),
          ...chosen.map(({ at, value }) => {
            const dot = svg("circle", { cx: x(at), cy: y(value), r: 4 });
            dot.style.fill = `var(--${key.paint})`;
            return dot;
          }),
        ]),
    },
    signal,
  );
}

/** That of a relaxed fit is the curve of the γ that predictions use. */
function heldOut({ crossValidation: choice }: Outline): number[] {
  const curve: ErrorCurve | undefined =
    choice?.relaxedCurves.find(({ gamma }) => gamma === choice.gammaOneSe) ?? choice;
  return curve?.mean.map(Number) ?? [];
}

export function curves(models: Compared[], signal: AbortSignal): HTMLElement[] {
  const measureOf = ({ outline }: Compared) => outline.crossValidation?.measure ?? "";
  // Different measures share no axis.
  const errors = [...new Set(models.map(measureOf))].filter(Boolean).map((measure) => {
    const members = models
      .filter((model) => measureOf(model) === measure)
      .map((model) => {
        const gamma = model.outline.crossValidation?.gammaOneSe ?? 1;
        return gamma < 1
          ? { ...model, key: { ...model.key, label: `${model.key.label}, γ = ${gamma}` } }
          : model;
      });
    const label = `Held-out ${measureName(measure)}`;
    return chart(
      members,
      { title: "Cross-validation", label, mayBeLogarithmic: true, values: heldOut },
      signal,
    );
  });
  const others: Quantity[] = [
    {
      title: "Support size",
      label: "Features",
      values: ({ points }) => points.map((point) => point.selectedFeatures),
    },
    {
      title: "Deviance explained",
      label: "% of null deviance",
      values: ({ points }) => points.map((point) => 100 * point.devianceExplained),
    },
  ];
  return [...errors, ...others.map((quantity) => chart(models, quantity, signal))];
}
