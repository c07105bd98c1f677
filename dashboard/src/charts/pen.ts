// Draws on a chart's canvas, in CSS pixels and the style sheet's colours.

import uPlot from "uplot";
import { html } from "../dom";

export const FONT = '12px system-ui, "Liberation Sans", sans-serif';

let palette: Element = document.documentElement;

/** The present value of a custom property, which differs between light and dark. */
export function colour(name: string): string {
  return getComputedStyle(palette).getPropertyValue(`--${name}`);
}

/** While `draw` runs, the colours are the light ones. */
export function withPalette(draw: () => void): void {
  palette = document.body.appendChild(html("div", { class: "light" }));
  try {
    draw();
  } finally {
    palette.remove();
    palette = document.documentElement;
  }
}

export type Spot = [x: number, y: number];

/** Its origin is the top left corner of the area within the axes. */
export class Pen {
  readonly context: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
  /** With the axes and the margins. */
  readonly outerWidth: number;

  private constructor(private readonly plot: uPlot) {
    this.context = plot.ctx;
    this.outerWidth = plot.width;
    this.width = plot.bbox.width / uPlot.pxRatio;
    this.height = plot.bbox.height / uPlot.pxRatio;
  }

  static with(plot: uPlot, draw: (pen: Pen) => void): void {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.transform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, bbox.left, bbox.top);
    ctx.font = FONT;
    ctx.textBaseline = "middle";
    draw(new Pen(plot));
    ctx.restore();
  }

  x(place: number): number {
    return this.plot.valToPos(place, "x");
  }

  y(value: number): number {
    return this.plot.valToPos(value, "y");
  }

  line(spots: Spot[], stroke: string, width = 1, dash: number[] = []): void {
    const { context } = this;
    context.strokeStyle = stroke;
    context.lineWidth = width;
    context.setLineDash(dash);
    context.beginPath();
    for (const [x, y] of spots) context.lineTo(x, y);
    context.stroke();
  }

  vertical(x: number, top: number, bottom: number, stroke: string, dash: number[] = []): void {
    const ends = [top, bottom].map((y): Spot => [x, y]);
    this.line(ends, stroke, 1, dash);
  }

  horizontal(y: number, left: number, right: number, stroke: string, dash: number[] = []): void {
    const ends = [left, right].map((x): Spot => [x, y]);
    this.line(ends, stroke, 1, dash);
  }

  /** Text that is wider than `room` is cut short. */
  text(text: string, [x, y]: Spot, align: CanvasTextAlign, fill: string, room = Infinity): void {
    const { context } = this;
    const characters = [...text].slice(0, 100);
    let shown = text;
    while (context.measureText(shown).width > room && characters.pop()) {
      shown = `${characters.join("")}…`;
    }
    context.textAlign = align;
    context.fillStyle = fill;
    context.fillText(shown, x, y);
  }
}
