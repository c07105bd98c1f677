// The small charts, of one number for each point.

import type { PathPoint } from "../api/messages";
import { counted, percent, rounded, whole } from "../format";
import { dotSeries, LambdaChart, lineSeries, type Stage } from "./lambda_chart";
import { colour, type Spot } from "./pen";

/** Gaps this many decades under the tolerance, and gaps of 0, lie on the axis. */
const GAP_DECADES = 4;
const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7].flatMap((ten) => [ten, 2 * ten, 5 * ten]);

export function supportChart(stage: Stage): LambdaChart {
  const { points } = stage.path;
  return new LambdaChart(stage, {
    title: "Support size",
    series: [lineSeries("series-1")],
    axis: { incrs: WHOLE_STEPS, values: (_, ticks) => ticks.map(whole) },
    picture() {
      const sizes = points.map((point) => point.selectedFeatures);
      return { label: "Features", values: [sizes], range: [0, 1.08 * Math.max(1, ...sizes)] };
    },
    describe: (index) => counted(points[index]?.selectedFeatures ?? 0, "feature"),
  });
}

export function devianceChart(stage: Stage): LambdaChart {
  const { points } = stage.path;
  return new LambdaChart(stage, {
    title: "Deviance explained",
    series: [lineSeries("series-1")],
    axis: { values: (_, ticks) => ticks.map((tick) => `${rounded(tick)}%`) },
    picture() {
      const shares = points.map((point) => 100 * point.devianceExplained);
      const range: [number, number] = [Math.min(0, ...shares), 1.08 * Math.max(1, ...shares)];
      return { label: "Of null deviance", values: [shares], range };
    },
    describe: (index) => percent(points[index]?.devianceExplained ?? 0),
  });
}

export function gapChart(stage: Stage): LambdaChart {
  const { points, job } = stage.path;
  const tolerance = Math.log10(job.tolerance);
  // Even, as the ticks are.
  const floor = 2 * Math.floor((tolerance - GAP_DECADES) / 2);
  // A gap that is not a number is drawn as that of the null model.
  const decades = ({ gap }: PathPoint) =>
    typeof gap === "number" ? Math.max(floor, Math.log10(Math.max(0, gap))) : 0;
  const power = (tick: number) => `${tick === floor ? "≤" : ""}1e${tick}`.replace("-", "−");
  return new LambdaChart(stage, {
    title: "Duality gap",
    series: [dotSeries("series-1", 3.5)],
    axis: { incrs: [2, 4, 8, 20, 60], values: (_, ticks) => ticks.map(power) },
    picture: () => ({
      label: "Share of null loss",
      values: [points.map((point) => (point.converged ? decades(point) : null))],
      range: [floor, Math.max(tolerance + 2, ...points.map((point) => decades(point) + 1))],
    }),
    above(pen) {
      const y = pen.y(tolerance);
      pen.horizontal(y, 0, pen.width, colour("ink"), [4, 3]);
      pen.text("tolerance", [6, y - 9], "left", colour("muted"));
      const alarm = colour("alarm");
      for (const point of points.filter(({ converged }) => !converged)) {
        const [x, top] = [pen.x(stage.path.places[point.index] ?? 0), pen.y(decades(point))];
        for (const slope of [1, -1]) {
          const stroke = [-3.5, 3.5].map((step): Spot => [x + step, top + slope * step]);
          pen.line(stroke, alarm, 1.75);
        }
      }
    },
    describe(index) {
      const measure = points[index]?.lambda === 0 ? "gradient norm" : "gap";
      return `${measure} ${rounded(Number(points[index]?.gap), 2)}`;
    },
  });
}
