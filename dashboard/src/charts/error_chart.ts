// The cross-validation curve, and one for each blend of a relaxed fit.

import type { CrossValidation, Double, ErrorCurve } from "../api/messages";
import type { Path } from "../fit/path";
import { rounded } from "../format";
import { hasEnded, tasksText } from "../job";
import { measureName, moreIsBetter } from "../options";
import type { KeyEntry } from "./figure";
import { dotSeries, LambdaChart, lineSeries, type Picture, type Stage } from "./lambda_chart";
import { colour, type Pen } from "./pen";

/** Errors that vary more than this are drawn as logarithms. */
export const LINEAR_RATIO = 6;

/** For γ = 0, 0.25, 0.5 and 0.75. */
const BLENDS = [
  { name: "series-2", dash: [] },
  { name: "series-3", dash: [7, 3] },
  { name: "series-4", dash: [2, 2] },
  { name: "series-5", dash: [8, 2, 2, 2] },
];

function finite(value: Double | undefined): number | null {
  return Number.isFinite(value) ? Number(value) : null;
}

/** The ends of the error bar at point `index`, if it has one. */
function bar(curve: ErrorCurve, index: number): [number, number] | [] {
  const mean = finite(curve.mean[index]);
  const error = finite(curve.standardError[index]) ?? 0;
  return mean === null ? [] : [mean - error, mean + error];
}

/** If the null model's error dwarfs the least, a linear axis would flatten the part that matters. */
function isLogarithmic(curve: CrossValidation): boolean {
  const ends = curve.mean.flatMap((_, k) => bar(curve, k));
  const least = Math.min(...ends);
  return !moreIsBetter(curve.measure) && least > 0 && Math.max(...ends) > LINEAR_RATIO * least;
}

function picture({ crossValidation: curve, places }: Path): Picture {
  const logarithmic = curve !== undefined && isLogarithmic(curve);
  const height = (error: number) => (logarithmic ? Math.log10(error) : error);
  const means = (of?: ErrorCurve) => places.map((_, k) => finite(height(Number(of?.mean[k]))));
  const values = [...BLENDS.map((_, k) => means(curve?.relaxedCurves[k])), means(curve)];
  if (!curve) return { label: "Held-out error", values };
  const measure = measureName(curve.measure);
  const label = `Held-out ${measure} ± SE${logarithmic ? " (log scale)" : ""}`;
  const ends = places.flatMap((_, k) => bar(curve, k).map(height));
  if (ends.length === 0) return { label, values };
  // A refit may be far worse where it overfits, so it only ever extends the range on the good side.
  const all = [...ends, ...values.flat().filter((value) => value !== null)];
  const rising = moreIsBetter(curve.measure);
  const [low, high] = [Math.min(...(rising ? ends : all)), Math.max(...(rising ? all : ends))];
  const margin = 0.05 * (high - low || Math.abs(high) || 1);
  const bottom = logarithmic || low < 0 ? low - margin : Math.max(0, low - margin);
  return { label, values, range: [bottom, high + margin], logarithmic };
}

function drawBars(pen: Pen, curve: CrossValidation, places: number[]): void {
  const logarithmic = isLogarithmic(curve);
  const cap = Math.min(3, pen.width / places.length / 3);
  const stroke = colour("crowd");
  places.forEach((place, k) => {
    const x = pen.x(place);
    const ends = bar(curve, k).map((end) => pen.y(logarithmic ? Math.log10(end) : end));
    for (const y of ends) pen.horizontal(y, x - cap, x + cap, stroke);
    pen.vertical(x, ends[0] ?? 0, ends[1] ?? 0, stroke);
  });
}

function key(curve?: CrossValidation): KeyEntry[] {
  if (!curve?.relaxedCurves.length) return [];
  return [...curve.relaxedCurves, { gamma: 1 }].map(({ gamma }, k) => {
    const { name, dash } = BLENDS[k] ?? { name: "series-1", dash: [2, 4] };
    return { label: `γ = ${gamma}`, paint: name, dash };
  });
}

function drawNotice(pen: Pen, { job }: Path): void {
  if (job.model) return;
  const text = hasEnded(job)
    ? "The folds were not finished."
    : `Drawn at the end: ${tasksText(job)} done`;
  pen.text(text, [pen.width / 2, pen.height / 2], "center", colour("muted"));
}

export function errorChart(stage: Stage, title: string): LambdaChart {
  const { path } = stage;
  const blends = BLENDS.map(({ name, dash }) => ({
    ...lineSeries(name, 1.5),
    dash: dash.map((length) => length * devicePixelRatio),
  }));
  return new LambdaChart(stage, {
    title,
    large: true,
    series: [...blends, dotSeries("series-1", 4)],
    picture: () => picture(path),
    beneath: (pen) => path.crossValidation && drawBars(pen, path.crossValidation, path.places),
    above: (pen) => drawNotice(pen, path),
    key: () => key(path.crossValidation),
    describe(index) {
      const curve = path.crossValidation;
      if (!curve) return "not cross-validated yet";
      return [curve.mean, curve.standardError].map((of) => rounded(Number(of[index]))).join(" ± ");
    },
  });
}
