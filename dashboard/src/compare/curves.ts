// The curves of several models in common axes.

import type { Dataset, ErrorCurve, Outline } from "../api/messages";
import type { KeyEntry } from "../charts/figure";
import { linesChart } from "../charts/lines_chart";
import type { Solution } from "../fit/solution";
import { measureName, moreIsBetter } from "../options";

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
  const lines = models.map(({ outline, key, solution }) => ({
    key,
    lambda: outline.points.map(({ lambda }) => lambda),
    values: quantity.values(outline),
    marked: solution.point.index,
  }));
  return linesChart({ ...quantity, name: "comparison", mark: "the chosen one", lines }, signal);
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
      {
        title: "Cross-validation",
        label,
        mayBeLogarithmic: !moreIsBetter(measure),
        values: heldOut,
      },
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
