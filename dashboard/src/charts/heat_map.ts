// Standardised coefficients, with a column for each feature and a row for each response.

import { html, onResize, svg } from "../dom";
import type { SelectedFeature } from "../fit/solution";
import { clipped, counted, rounded, whole } from "../format";
import { caption, saveSvg } from "./figure";

const MOST_ROWS = 40;
const NARROWEST_CELL = 16;
const WIDEST_CELL = 44;
export const LONGEST_LABEL = 18;
const CHARACTER_WIDTH = 6.8;

function standardised(feature: SelectedFeature, response: number): number {
  return feature.scale * (feature.coefficients[response] ?? 0);
}

/** The responses with the largest coefficients, in their own order. */
function chooseRows(responses: number, features: SelectedFeature[]): number[] {
  return Array.from({ length: responses }, (_, row) => row)
    .map((row) => ({ row, size: Math.hypot(...features.map((f) => standardised(f, row))) }))
    .sort((a, b) => b.size - a.size)
    .slice(0, MOST_ROWS)
    .map(({ row }) => row)
    .sort((a, b) => a - b);
}

/** Grouped by the response that they raise most, which brings out blocks and waves. */
function orderColumns(features: SelectedFeature[]): SelectedFeature[] {
  const peak = ({ coefficients }: SelectedFeature) =>
    coefficients.indexOf(Math.max(...coefficients));
  return features.toSorted((a, b) => peak(a) - peak(b));
}

export function labelWidth(names: string[]): number {
  const longest = Math.max(...names.map((name) => name.length));
  return CHARACTER_WIDTH * Math.min(LONGEST_LABEL, longest);
}

function key(largest: number): HTMLElement {
  const scale = [rounded(-largest, 2), html("span", { class: "ramp" }), rounded(largest, 2)];
  return html("span", { class: "key" }, ...scale);
}

export class HeatMap {
  readonly element = html("figure", { class: "heat-map" });
  private responseNames: string[] = [];
  private features: SelectedFeature[] = [];

  constructor(
    private readonly fit: string,
    signal: AbortSignal,
  ) {
    onResize(this.element, signal, () => this.draw());
  }

  /** `features` has the strongest first, and as many of them are drawn as have room. */
  show(responseNames: string[], features: SelectedFeature[]): void {
    this.responseNames = responseNames;
    this.features = features;
    this.draw();
  }

  private draw(): void {
    const { responseNames, features, element } = this;
    const left = Math.max(36, labelWidth(responseNames) + 12);
    const room = element.clientWidth - left;
    const columns = orderColumns(features.slice(0, Math.max(0, room / NARROWEST_CELL)));
    if (columns.length === 0) {
      element.replaceChildren();
      return;
    }
    const rows = chooseRows(responseNames.length, columns);
    const width = Math.min(WIDEST_CELL, room / columns.length);
    const height = rows.length > 12 ? 16 : rows.length > 6 ? 20 : 26;
    const slant = width < 22 ? 90 : 60;
    const bottom = rows.length * height;
    const largest = Math.max(
      ...columns.flatMap((feature) => rows.map((row) => Math.abs(standardised(feature, row)))),
    );

    const picture = svg("svg", {
      role: "img",
      "aria-label": "Heat map of the coefficients in the table below",
      width: left + width * columns.length,
      height: bottom + 16 + labelWidth(columns.map(({ name }) => name)),
    });
    const label = (name: string, transform: string) =>
      svg("text", { transform }, clipped(name, LONGEST_LABEL));
    rows.forEach((row, k) => {
      picture.append(
        label(responseNames[row] ?? "", `translate(${left - 7} ${(k + 0.5) * height})`),
      );
    });
    columns.forEach((feature, column) => {
      const x = left + column * width;
      picture.append(
        label(feature.name, `translate(${x + width / 2} ${bottom + 6}) rotate(-${slant})`),
      );
      rows.forEach((row, k) => {
        const value = standardised(feature, row);
        const title = svg("title", {}, `${feature.name}, ${responseNames[row]}: ${rounded(value)}`);
        const cell = svg("rect", { x, y: k * height, width: width - 1, height: height - 1 }, title);
        const share = `${((100 * Math.abs(value)) / (largest || 1)).toFixed(1)}%`;
        const pole = value < 0 ? "negative" : "positive";
        cell.style.fill = `color-mix(in oklab, var(--${pole}) ${share}, var(--neutral))`;
        picture.append(cell);
      });
    });

    const parts = ["Standardised coefficients"];
    if (columns.length < features.length) {
      parts.push(`of the ${whole(columns.length)} strongest features`);
    }
    if (rows.length < responseNames.length) {
      parts.push(`for the ${counted(rows.length, "response")} with the largest`);
    }
    const title = parts.join(" ");
    const scale = `from ${rounded(-largest, 2)} (blue) to ${rounded(largest, 2)} (orange)`;
    const onSave = () => saveSvg(this.fit, `${title}, ${scale}`, picture);
    element.replaceChildren(caption(title, "Heat map", onSave, key(largest)), picture);
  }
}
