// What the charts against λ share: axes, tooltip, the picked λ, λ min and 1se, unconverged points.

import uPlot from "uplot";
import { html, onResize, update } from "../dom";
import type { Path } from "../fit/path";
import { rounded } from "../format";
import { caption, FIGURE_SCALE, type KeyEntry, keyItems, saveCanvas } from "./figure";
import { logLabels, logTicks } from "./log_ticks";
import { colour, FONT, Pen } from "./pen";

export interface Stage {
  path: Path;
  signal: AbortSignal;
  onPick(index: number): void;
}

export interface Picture {
  /** Names the vertical axis. */
  label: string;
  /** One list for each series, with a value or null for each point. */
  values: (number | null)[][];
  /** Unset while there is nothing to show. */
  range?: [number, number];
  /** Whether the values and the range are logarithms to base 10. */
  logarithmic?: boolean;
}

export interface ChartKind {
  title: string;
  large?: boolean;
  series: uPlot.Series[];
  axis?: uPlot.Axis;
  picture(): Picture;
  key?(): KeyEntry[];
  /** The pixels to keep free on the right. */
  margin?(width: number): number;
  beneath?(pen: Pen): void;
  above?(pen: Pen): void;
  /** The tooltip for point `index`, with the pointer at the given place and value. */
  describe(index: number, place: number, value: number): string;
  onLeave?(): void;
}

/** A line in one of the style sheet's colours. A path of one point gets a dot. */
export function lineSeries(name: string, width = 1.75): uPlot.Series {
  const paint = () => colour(name);
  const show = (plot: uPlot) => plot.data[0].length === 1;
  return { stroke: paint, width, pxAlign: 0, points: { show, fill: paint } };
}

export function dotSeries(name: string, size: number): uPlot.Series {
  const paint = () => colour(name);
  const points = { show: true, size, width: 0, fill: paint };
  return { stroke: paint, pxAlign: 0, paths: () => null, points };
}

function axis(options: uPlot.Axis): uPlot.Axis {
  const line = { show: true, stroke: () => colour("axis"), width: 1 };
  return {
    stroke: () => colour("ink"),
    font: FONT,
    labelFont: FONT,
    labelSize: 18,
    gap: 3,
    border: line,
    ticks: { ...line, size: 4 },
    grid: { show: false },
    ...options,
  };
}

export class LambdaChart {
  readonly element: HTMLElement;
  /** Covers the area within the axes. */
  readonly overlay = html("div", { class: "overlay" });
  private readonly frame = html("div", { class: "frame", role: "img" });
  private readonly key = html("ul", { class: "legend" });
  private readonly marker = html("div", { class: "marker" });
  private readonly tooltip = html("div", { class: "tooltip", hidden: "" });
  private readonly path: Path;
  private plot?: uPlot;
  private picture: Picture = { label: "", values: [] };
  private picked = 0;

  constructor(
    private readonly stage: Stage,
    private readonly kind: ChartKind,
  ) {
    this.path = stage.path;
    this.element = html(
      "figure",
      {},
      caption(kind.title, kind.title, () => this.save()),
      this.frame,
      this.key,
    );
    this.overlay.append(this.marker, this.tooltip);
    onResize(this.frame, stage.signal, () => this.plot && this.draw());
    stage.signal.addEventListener("abort", () => this.plot?.destroy());
  }

  draw(): void {
    const size = { width: this.frame.clientWidth, height: this.frame.clientHeight };
    if (size.width === 0) return;
    this.picture = this.kind.picture();
    const { places } = this.path;
    this.frame.ariaLabel = `${this.kind.title} against λ, at ${places.length} points`;
    update(this.key, ...keyItems(this.kind.key?.() ?? []));
    this.plot ??= this.create(size);
    this.plot.batch((plot: uPlot) => {
      plot.setSize(size);
      plot.setData([[...places], ...this.picture.values]);
    });
  }

  mark(index: number): void {
    this.picked = index;
    this.marker.style.left = `${this.position(this.path.places[index] ?? 0, "x")}px`;
  }

  /** In pixels within the overlay. */
  position(value: number, scale: "x" | "y"): number {
    return this.plot?.valToPos(value, scale) ?? 0;
  }

  /** Draws it anew, so that a figure has the same size and sharpness on any screen. */
  private save(): void {
    const { kind, path } = this;
    const size = kind.large ? { width: 640, height: 400 } : { width: 400, height: 240 };
    saveCanvas(path.job.name || path.job.id, kind.title, kind.key?.() ?? [], () => {
      const options = this.options(size);
      // uPlot has no option for the resolution. This hook runs just before it draws.
      const sharpen = ({ ctx }: uPlot) => {
        ctx.canvas.width = FIGURE_SCALE * size.width;
        ctx.canvas.height = FIGURE_SCALE * size.height;
        ctx.scale(FIGURE_SCALE / uPlot.pxRatio, FIGURE_SCALE / uPlot.pxRatio);
      };
      const hooks = { ...options.hooks, drawClear: [sharpen], setCursor: [] };
      const plot = new uPlot(
        { ...options, hooks },
        [[...path.places], ...this.picture.values],
        html("div"),
      );
      // Or it would draw only later.
      plot.batch(() => {});
      queueMicrotask(() => plot.destroy());
      return plot.ctx.canvas;
    });
  }

  private options(size: { width: number; height: number }): uPlot.Options {
    const { kind, path } = this;
    return {
      ...size,
      padding: [kind.large ? 22 : 8, (plot) => kind.margin?.(plot.width) ?? 20, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
      scales: {
        x: { time: false, range: () => path.span() },
        y: { range: () => this.picture.range ?? [0, 1] },
      },
      series: [{}, ...kind.series.map((series) => ({ ...series }))],
      axes: [
        axis({
          label: "λ (log scale)",
          size: 24,
          splits: (plot) => this.lambdaTicks(plot),
          values: (_, ticks) => this.lambdaLabels(ticks),
        }),
        axis({
          label: () => this.picture.label,
          size: (_, labels) =>
            Math.max(40, ...(labels ?? []).map((label) => 10 + 8.5 * label.length)),
          space: kind.large ? 44 : 26,
          grid: { stroke: () => colour("grid"), width: 1 },
          splits: (_, _axis, low, high, step) => this.valueTicks(low, high, step),
          values: (_, ticks) =>
            this.picture.logarithmic ? logLabels(ticks) : ticks.map((tick) => rounded(tick, 6)),
          ...kind.axis,
        }),
      ],
      hooks: {
        drawAxes: [(plot) => Pen.with(plot, (pen) => this.drawBeneath(pen))],
        draw: [(plot) => Pen.with(plot, (pen) => kind.above?.(pen)), () => this.mark(this.picked)],
        setCursor: [(plot) => this.hover(plot)],
      },
    };
  }

  private create(size: { width: number; height: number }): uPlot {
    const plot = new uPlot(this.options(size), [[], ...this.kind.series.map(() => [])], this.frame);
    plot.over.append(this.overlay);
    // uPlot stops a click on its way down if it takes it for a drag.
    plot.over.addEventListener("pointerup", ({ offsetX, button }) => {
      if (button === 0) this.stage.onPick(plot.posToIdx(offsetX));
    });
    return plot;
  }

  private lambdaTicks(plot: uPlot): number[] {
    const { places, points } = this.path;
    const [first, last] = this.path.span();
    const pixels = this.kind.large ? 64 : 54;
    const gap = (pixels * uPlot.pxRatio * (last - first)) / plot.bbox.width;
    const zero = points.at(-1)?.lambda === 0 ? places.slice(-1) : [];
    if (places.length === zero.length) return zero;
    const end = Math.min(last, ...zero.flatMap((place) => [place - gap, places.at(-2) ?? 0]));
    const ticks = logTicks(-end, -first, gap).map((tick) => -tick);
    return [...(ticks.length > 0 ? ticks.reverse() : places.slice(0, 1)), ...zero];
  }

  private lambdaLabels(ticks: number[]): string[] {
    const labels = logLabels(ticks.map((tick) => -tick));
    return this.path.points.at(-1)?.lambda === 0 ? labels.with(-1, "0") : labels;
  }

  private valueTicks(low: number, high: number, step: number): number[] {
    if (!this.picture.range) return [];
    if (this.picture.logarithmic) return logTicks(low, high, (high - low) / 14);
    const first = Math.ceil(low / step);
    return Array.from(
      { length: Math.floor(high / step) - first + 1 },
      (_, k) => (first + k) * step,
    );
  }

  private drawBeneath(pen: Pen): void {
    const xs = this.path.places.map((place) => pen.x(place));
    this.shadeUnconverged(pen, xs);
    this.kind.beneath?.(pen);
    this.drawChoices(pen, xs);
  }

  private shadeUnconverged(pen: Pen, xs: number[]): void {
    const { points } = this.path;
    const edge = (index: number, side: number) => {
      const x = xs[index] ?? 0;
      return (x + (xs[index + side] ?? x + 8 * side)) / 2;
    };
    let left = 0;
    for (const { index, converged } of points) {
      if (converged) continue;
      if (points[index - 1]?.converged !== false) left = edge(index, -1);
      if (points[index + 1]?.converged === false) continue;
      const width = edge(index, 1) - left;
      pen.context.fillStyle = colour("unconverged");
      pen.context.fillRect(left, 0, width, pen.height);
      if (this.kind.large && width > 100) {
        pen.text("unconverged", [left + 6, 10], "left", colour("alarm"));
      }
    }
  }

  private drawChoices(pen: Pen, xs: number[]): void {
    const choice = this.path.crossValidation;
    if (!choice) return;
    const [oneSe = 0, min = 0] = [choice.lambdaOneSe, choice.lambdaMin].map(
      (lambda) => xs[this.path.nearest(lambda)],
    );
    const ink = colour("ink");
    pen.vertical(oneSe, 0, pen.height, colour("axis"), [2, 3]);
    pen.vertical(min, 0, pen.height, colour("axis"), [6, 3]);
    if (!this.kind.large) return;
    // The labels move apart when the lines are close.
    const shift = Math.max(0, 40 - (min - oneSe)) / 2;
    const overhang = Math.max(0, min + shift - pen.width);
    pen.text("λ 1se", [oneSe - shift - overhang, -10], "center", ink);
    pen.text("λ min", [min + shift - overhang, -10], "center", ink);
  }

  private hover(plot: uPlot): void {
    const { idx, left = -1, top = -1 } = plot.cursor;
    const point = left < 0 ? undefined : this.path.points[idx ?? -1];
    if (!point && !this.tooltip.hidden) this.kind.onLeave?.();
    this.tooltip.hidden = !point;
    if (!point) return;
    const text = this.kind.describe(point.index, plot.posToVal(left, "x"), plot.posToVal(top, "y"));
    const place = `λ = ${rounded(point.lambda)}${point.converged ? "" : ", unconverged"}`;
    update(this.tooltip, html("strong", {}, text), place);
    const width = this.tooltip.offsetWidth;
    const x = left + 12 + width < plot.over.clientWidth ? left + 12 : left - 12 - width;
    this.tooltip.style.translate = `${Math.max(x, -60)}px ${Math.max(0, top - 48)}px`;
  }
}
