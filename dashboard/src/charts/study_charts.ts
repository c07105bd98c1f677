// The choice of α, and the frequencies of stability selection.

import type { AlphaCurve, CrossValidation, StableFeatures } from "../api/messages";
import { svg } from "../dom";
import { clipped, rounded, whole } from "../format";
import { measureName, moreIsBetter } from "../options";
import { LONGEST_LABEL } from "./heat_map";
import { COLOURS, dot, lineKey, linesChart } from "./lines_chart";
import { plainChart, rangeOf } from "./plain_chart";

const MOST_BARS = 20;
const BAR_PITCH = 18;

/** The index of the curve's best point. */
function bestPoint({ mean }: AlphaCurve, measure: string): number {
  const errors = mean.map((value) => Number(value) * (moreIsBetter(measure) ? -1 : 1));
  return errors.indexOf(Math.min(...errors.filter(Number.isFinite)));
}

/** The error against λ for each α, and the best error against α. */
export function alphaCharts(
  name: string,
  { alphaCurves, measure }: CrossValidation,
  chosen: number,
  signal: AbortSignal,
): HTMLElement[] {
  const curves = alphaCurves.toSorted((a, b) => a.alpha - b.alpha);
  const others = curves.filter(({ alpha }) => alpha !== chosen);
  const crowd = { label: "the other values", paint: "crowd", dash: [] };
  const entries = curves.map((curve) => {
    const { alpha, lambda, mean, standardError } = curve;
    const key =
      alpha === chosen
        ? lineKey(`α = ${alpha} (chosen)`, 0)
        : curves.length > COLOURS
          ? crowd
          : lineKey(`α = ${alpha}`, 1 + others.indexOf(curve));
    const [marked, best] = [bestPoint(curve, measure), Number(curve.best)];
    // The best of a relaxed fit may be that of another γ, whose standard error is not kept.
    const error = mean[marked] === best ? Number(standardError[marked]) || 0 : 0;
    return { key, lambda, values: mean.map(Number), marked, alpha, best, error };
  });
  const label = `Held-out ${measureName(measure)}`;
  const mayBeLogarithmic = !moreIsBetter(measure);
  const title = "Cross-validation at each α";
  const bests = entries.filter(({ best }) => Number.isFinite(best));
  return [
    linesChart({ name, title, label, mark: "the best", mayBeLogarithmic, lines: entries }, signal),
    plainChart(
      {
        name,
        title: "The best of each α",
        x: { label: "α", range: rangeOf(curves.map(({ alpha }) => alpha)) },
        y: {
          label: label + (bests.some(({ error }) => error > 0) ? " ± SE" : ""),
          range: rangeOf(bests.flatMap(({ best, error }) => [best - error, best + error])),
        },
        height: () => 290,
        marks: (x, y) =>
          bests.flatMap(({ alpha, best, error, key }) => {
            const [top, bottom] = [y(best + error), y(best - error)];
            const d = `M${x(alpha) - 4} ${top}h8m-4 0V${bottom}m-4 0h8`;
            const spot = dot(x(alpha), y(best), key.paint, alpha === chosen ? 6 : 4);
            spot.append(svg("title", {}, `α = ${alpha}: ${rounded(best, 4)}`));
            return [svg("path", { class: "axis", d }), spot];
          }),
      },
      signal,
    ),
  ];
}

/** A bar for each of the most frequent features, and a line at the least threshold with a bound. */
export function stabilityChart(
  name: string,
  { stability, featureNames }: StableFeatures,
  signal: AbortSignal,
): HTMLElement {
  const names = featureNames.slice(0, MOST_BARS);
  const some = names.length < featureNames.length;
  const [top, bottom] = [-0.6, names.length - 0.4];
  return plainChart(
    {
      name,
      title: `Selection frequencies${some ? `: the highest ${names.length} of ${whole(featureNames.length)}` : ""}`,
      x: { label: "% of the half-samples", range: [0, 100] },
      y: {
        label: "",
        range: [bottom, top],
        names: names.map((each) => clipped(each, LONGEST_LABEL)),
      },
      height: () => 52 + BAR_PITCH * names.length,
      marks: (x, y) => [
        ...names.map((feature, k) => {
          const share = 100 * (stability.frequencies[k] ?? 0);
          const place = { x: x(0), y: y(k) - 6, width: x(share) - x(0), height: 12 };
          return svg(
            "rect",
            { class: "bar", ...place },
            svg("title", {}, `${feature}: ${rounded(share)}%`),
          );
        }),
        ...stability.bounds.slice(0, 1).map(({ frequency }) =>
          svg("path", {
            class: "axis",
            "stroke-dasharray": "4 3",
            d: `M${x(100 * frequency)} ${y(top)}V${y(bottom)}`,
          }),
        ),
      ],
    },
    signal,
  );
}
