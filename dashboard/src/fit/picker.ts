// The choice of λ and γ, which the address keeps so that a link shows the same model.

import { button, html, update } from "../dom";
import { counted, percent, rounded } from "../format";
import { fitLink } from "../job";
import type { Path } from "./path";

const GAMMAS = [1, 0.75, 0.5, 0.25, 0];

function parameter(query: URLSearchParams, name: string, most: number): number | undefined {
  const value = Number(query.get(name) || Number.NaN);
  return value >= 0 && value <= most ? value : undefined;
}

export class Picker {
  readonly element: HTMLElement;
  private readonly slider = html("input", { type: "range", min: 0, "aria-label": "λ" });
  private readonly reading = html("span", { class: "reading" });
  private readonly blend = html("select", {}, ...GAMMAS.map((g) => html("option", {}, `${g}`)));
  private readonly blendLabel = html("label", { title: "0 is the unpenalised refit" }, "γ ");
  private readonly oneSe = button("λ 1se", () => this.pickRule("OneSe"));
  private readonly min = button("λ min", () => this.pickRule("Min"));
  /** Unset until somebody chooses. */
  private wanted: { lambda?: number; gamma?: number };
  private addressTimer = 0;

  constructor(
    private readonly path: Path,
    query: URLSearchParams,
    private readonly signal: AbortSignal,
    private readonly onPick: () => void,
  ) {
    const lambda = parameter(query, "lambda", Number.MAX_VALUE);
    this.wanted = { lambda, gamma: parameter(query, "gamma", 1) };
    this.slider.addEventListener("input", () => this.pickPoint(this.slider.valueAsNumber));
    this.blend.addEventListener("change", () => {
      this.pick(path.points[this.index]?.lambda, Number(this.blend.value));
    });
    this.blendLabel.append(this.blend);
    const controls = [this.slider, this.oneSe, this.min, this.blendLabel];
    this.element = html("div", { class: "picker" }, this.reading, ...controls);
    this.writeAddress();
  }

  /** By default, what `grouppath predict` uses: λ 1se, or else the last point. */
  get index(): number {
    return this.path.nearest(this.wanted.lambda ?? this.path.crossValidation?.lambdaOneSe ?? 0);
  }

  get gamma(): number {
    const chosen = this.wanted.lambda === undefined ? this.path.crossValidation?.gammaOneSe : 1;
    return this.wanted.gamma ?? chosen ?? 1;
  }

  pickPoint(index: number): void {
    this.pick(this.path.points[index]?.lambda, this.gamma);
  }

  draw(): void {
    const { points, crossValidation: choice } = this.path;
    const point = points[this.index];
    if (!point) return;
    const lambda = `λ = ${rounded(point.lambda)}`;
    const features = counted(point.selectedFeatures, "feature");
    const rest = `${features}, ${percent(point.devianceExplained)} explained`;
    const remark = point.converged ? "" : html("span", { class: "remark" }, "unconverged");
    update(this.reading, html("strong", {}, lambda), " ", rest, remark);
    this.slider.max = `${points.length - 1}`;
    this.slider.value = `${point.index}`;
    this.slider.ariaValueText = `${lambda}, ${features}`;
    this.blend.value = `${this.gamma}`;
    this.blendLabel.hidden = point.relaxation === "RELAXATION_UNSPECIFIED";
    this.oneSe.hidden = this.min.hidden = !choice;
    const at = (l?: number, g?: number) => `${point.lambda === l && this.gamma === g}`;
    this.oneSe.ariaPressed = at(choice?.lambdaOneSe, choice?.gammaOneSe);
    this.min.ariaPressed = at(choice?.lambdaMin, choice?.gammaMin);
  }

  private pickRule(rule: "Min" | "OneSe"): void {
    const choice = this.path.crossValidation;
    this.pick(choice?.[`lambda${rule}`], choice?.[`gamma${rule}`]);
  }

  private pick(lambda?: number, gamma?: number): void {
    this.wanted = { lambda, gamma: gamma === 1 ? undefined : gamma };
    this.onPick();
    // Browsers limit how often the address may change.
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(() => this.signal.aborted || this.writeAddress(), 150);
  }

  /** By id, since a name may move to another fit. */
  private writeAddress(): void {
    const given = Object.entries(this.wanted).filter(([, value]) => value !== undefined);
    const query = new URLSearchParams(given.map(([name, value]) => [name, `${value}`]));
    history.replaceState(null, "", fitLink(this.path.job) + (given.length ? `?${query}` : ""));
  }
}
