// The part of a fit's page that shows the model at the picked λ.

import { get, pause, Refusal } from "../api/calls";
import type { FitJob, NamedPoint } from "../api/messages";
import { HeatMap } from "../charts/heat_map";
import { button, html, update } from "../dom";
import { counted, placeText, sentence, whole } from "../format";
import { pathRoute } from "../job";
import { coefficientsCsv, save } from "./downloads";
import { FeatureTable } from "./feature_table";
import { type Solution, solutionAt } from "./solution";

/** Between requests, while the slider moves or the path grows. */
const REST_MS = 100;

export class Selection {
  readonly element: HTMLElement;
  private readonly title = html("h2", {}, "Selected features");
  private readonly search = html("input", {
    type: "search",
    placeholder: "Search features",
    "aria-label": "Search features",
  });
  private readonly remark = html("p", { class: "note", role: "status" });
  private readonly heatMap: HeatMap;
  private readonly table: FeatureTable;
  private wanted = { index: -1, gamma: 1 };
  private loading = false;
  private named?: NamedPoint;
  private solution?: Solution;

  /** `onPoint` hears which feature the reader points at or has searched for, if any. */
  constructor(
    private readonly job: FitJob,
    private readonly signal: AbortSignal,
    private readonly onPoint: (feature?: number) => void,
  ) {
    this.heatMap = new HeatMap(job.name || job.id, signal);
    this.table = new FeatureTable(onPoint);
    this.search.addEventListener("input", () => this.draw(true));
    const download = button("Download CSV", () => {
      if (!this.solution) return;
      save(coefficientsCsv(this.solution), job.name || job.id, "-coefficients.csv");
    });
    const actions = html("span", { class: "actions" }, this.search, download);
    const title = html("div", { class: "title" }, this.title, actions);
    this.element = html(
      "section",
      { class: "selection" },
      title,
      this.remark,
      this.heatMap.element,
      this.table.element,
    );
  }

  show(index: number, gamma: number): void {
    if (index === this.wanted.index && gamma === this.wanted.gamma) return;
    this.wanted = { index, gamma };
    if (this.named?.point.index === index) this.draw(false);
    else if (!this.loading) void this.load();
  }

  /** One request at a time, and always for the latest wish. */
  private async load(): Promise<void> {
    this.loading = true;
    while (this.named?.point.index !== this.wanted.index && !this.signal.aborted) {
      const route = `${pathRoute(this.job, "readPoint")}?index=${this.wanted.index}`;
      try {
        this.named = await get<NamedPoint>(route, this.signal);
        this.draw(false);
        await pause(REST_MS);
      } catch (error) {
        // Another replica learns of a new point a moment later than the one that solved it.
        if (error instanceof Refusal) update(this.remark, sentence(error.message));
        await pause(10 * REST_MS);
      }
    }
    this.loading = false;
  }

  private draw(searched: boolean): void {
    if (!this.named) return;
    const solution = solutionAt(this.named, this.wanted.gamma);
    const { point, gamma, selected } = solution;
    this.solution = solution;
    const sought = this.search.value.trim().toLowerCase();
    const matches = selected.filter(({ name }) => name.toLowerCase().includes(sought));

    const place = placeText({ lambda: point.lambda, gamma });
    update(this.title, `${counted(selected.length, "selected feature")} at ${place}`);
    const remarks = [
      gamma === this.wanted.gamma ? "" : "This point has no unpenalised refit, so γ is 1.",
      sought
        ? `${whole(matches.length)} of them ${matches.length === 1 ? "matches" : "match"}.`
        : "",
    ];
    update(this.remark, remarks.join(" ").trim());
    this.heatMap.show(solution.responseNames, matches);
    this.table.show(solution, matches, searched);
    if (searched) this.onPoint(sought ? matches[0]?.feature : undefined);
  }
}
