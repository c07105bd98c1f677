// The coefficient path. The strongest features are uPlot's series; the others, which may be
// thousands, are drawn straight onto its canvas.

import uPlot from "uplot";
import { svg } from "../dom";
import type { Path, Trace } from "../fit/path";
import { clipped, rounded, whole } from "../format";
import type { KeyEntry } from "./figure";
import { LambdaChart, lineSeries, type Stage } from "./lambda_chart";
import { colour, type Pen, type Spot } from "./pen";

const LABELLED = 8;
/** So many of the strongest lines are drawn, and as many of the rest: more only fill the same grey. */
export const CROWD = 3000;
const LABEL_HEIGHT = 15;
const LEADER_WIDTH = 22;

/** Moves ascending heights as little as possible, until they are a label's height apart. */
function spread(heights: number[], bottom: number): number[] {
  // Labels that collide form a run, which is centred on where its members want to be.
  const runs: { top: number; count: number }[] = [];
  for (const height of heights) {
    const run = { top: height, count: 1 };
    for (let above = runs.at(-1); ; above = runs.at(-1)) {
      run.top = Math.max(0, Math.min(run.top, bottom - (run.count - 1) * LABEL_HEIGHT));
      if (!above || above.top + above.count * LABEL_HEIGHT <= run.top) break;
      const wanted = above.top * above.count + (run.top - above.count * LABEL_HEIGHT) * run.count;
      run.count += above.count;
      run.top = wanted / run.count;
      runs.pop();
    }
    runs.push(run);
  }
  return runs.flatMap(({ top, count }) =>
    Array.from({ length: count }, (_, k) => top + k * LABEL_HEIGHT),
  );
}

/** Whether the feature's line has a spot at point `index`. It starts from the 0 before it enters. */
function isKnown(trace: Trace | undefined, index: number): trace is Trace {
  return trace !== undefined && index >= trace.first - 1 && !Number.isNaN(trace.at(index));
}

export class StrengthChart {
  readonly chart: LambdaChart;
  private readonly path: Path;
  private readonly outline = svg("polyline");
  /** The labelled feature of each colour. */
  private leaders = new Array<Trace | undefined>(LABELLED).fill(undefined);
  private crowd: Trace[] = [];
  private highlighted?: Trace;

  constructor(stage: Stage) {
    this.path = stage.path;
    this.chart = new LambdaChart(stage, {
      title: "Coefficient path",
      large: true,
      series: this.leaders.map((_, slot) => lineSeries(`series-${slot + 1}`)),
      picture: () => this.picture(),
      key: () => this.key(),
      margin: (width) => this.margin(width),
      beneath: (pen) => this.drawCrowd(pen),
      above: (pen) => {
        this.drawLabels(pen);
        this.trace(this.highlighted);
      },
      describe: (index, place, value) => {
        const trace = this.closest(place, value);
        this.trace(trace);
        return trace ? `${clipped(trace.name, 60)}: ${rounded(trace.at(index))}` : "no feature";
      },
      onLeave: () => this.trace(undefined),
    });
    this.chart.overlay.prepend(svg("svg", { class: "highlight" }, this.outline));
  }

  highlight(feature?: number): void {
    this.trace(this.path.traces.get(feature ?? -1));
  }

  private picture() {
    const { traces, places, scaled } = this.path;
    const ranked = [...traces.values()].sort((a, b) => b.peak - a.peak);
    const strongest = ranked.slice(0, LABELLED);
    const stride = Math.ceil((ranked.length - CROWD) / CROWD);
    this.crowd = ranked.slice(LABELLED).filter((_, k) => k < CROWD || k % stride === 0);
    // A feature keeps its colour for as long as it is among the strongest.
    const newcomers = strongest.filter((trace) => !this.leaders.includes(trace));
    this.leaders = this.leaders.map((t) => (t && strongest.includes(t) ? t : newcomers.shift()));
    return {
      label: scaled ? "Norm of standardised coefficients" : "Norm of coefficients",
      values: this.leaders.map((trace) =>
        places.map((_, k) => (isKnown(trace, k) ? trace.at(k) : null)),
      ),
      range: [0, 1.04 * (strongest[0]?.peak || 1)] as [number, number],
    };
  }

  /** A sample is thinner than the strongest lines, which would else pass for a gap in the data. */
  private key(): KeyEntry[] {
    const { partial, traces } = this.path;
    if (!partial.includes(true) && traces.size <= 2 * CROWD) return [];
    const label = `the ${whole(CROWD)} strongest features, and a sample of the rest`;
    return [{ label, paint: "crowd", dash: [] }];
  }

  private margin(width: number): number {
    const longest = Math.max(...this.leaders.map((trace) => trace?.name.length ?? 0));
    return Math.round(Math.min(LEADER_WIDTH + 10 + 7 * longest, 0.27 * width));
  }

  private drawCrowd(pen: Pen): void {
    const { traces, places } = this.path;
    const { context } = pen;
    const xs = places.map((place) => pen.x(place));
    const zero = pen.y(0);
    const top = this.leaders.reduce((most, trace) => Math.max(most, trace?.peak ?? 0), 0);
    const scale = (pen.y(top) - zero) / top;
    context.strokeStyle = colour("crowd");
    context.globalAlpha = Math.min(0.6, Math.max(0.08, 4 / Math.sqrt(traces.size)));
    // A line of one device pixel is far quicker to draw than any wider one.
    context.lineWidth = traces.size > 300 ? 1 / uPlot.pxRatio : 1;
    for (const trace of this.crowd) {
      context.beginPath();
      if (xs.length === 1) context.arc(xs[0] ?? 0, zero + scale * trace.at(0), 1.5, 0, 2 * Math.PI);
      for (let k = Math.max(0, trace.first - 1); k < xs.length; k++) {
        // A canvas passes over a spot that is NaN.
        context.lineTo(xs[k] ?? 0, zero + scale * trace.at(k));
      }
      context.stroke();
    }
    context.globalAlpha = 1;
  }

  /** At the lines' ends, so that no colour has to be told from another. */
  private drawLabels(pen: Pen): void {
    const last = this.path.places.length - 1;
    const x = pen.x(this.path.places[last] ?? 0);
    const ends = this.leaders
      .flatMap((trace, slot) => (trace ? [{ trace, slot, y: pen.y(trace.at(last) || 0) }] : []))
      .sort((a, b) => a.y - b.y);
    const heights = spread(
      ends.map((end) => end.y),
      pen.height - LABEL_HEIGHT / 2,
    );
    const limit = pen.width + this.margin(pen.outerWidth);
    ends.forEach(({ trace, slot, y }, k) => {
      const height = heights[k] ?? y;
      const leader: Spot[] = [
        [x + 3, y],
        [x + LEADER_WIDTH - 9, height],
        [x + LEADER_WIDTH - 3, height],
      ];
      pen.line(leader, colour(`series-${slot + 1}`));
      const left = x + LEADER_WIDTH;
      pen.text(trace.name, [left, height], "left", colour("ink"), limit - left);
    });
  }

  /** The feature whose line passes closest to `value` at `place`. */
  private closest(place: number, value: number): Trace | undefined {
    const { places, traces } = this.path;
    const passed = places.findLastIndex((each) => each <= place);
    const before = Math.max(0, passed);
    const [from = 0, to] = [places[before], places[passed + 1]];
    const share = to === undefined || passed < 0 ? 0 : (place - from) / (to - from);
    let closest: Trace | undefined;
    let least = Infinity;
    for (const trace of traces.values()) {
      const strength = (1 - share) * trace.at(before) + share * trace.at(before + 1);
      if (!strength || Math.abs(strength - value) >= least) continue;
      least = Math.abs(strength - value);
      closest = trace;
    }
    return closest;
  }

  /** On a layer of its own, so that pointing redraws nothing else. */
  private trace(trace?: Trace): void {
    this.highlighted = trace;
    const { chart } = this;
    const spots = this.path.places.flatMap((place, k) =>
      isKnown(trace, k) ? [chart.position(place, "x"), chart.position(trace.at(k), "y")] : [],
    );
    this.outline.setAttribute("points", spots.join(" "));
  }
}
