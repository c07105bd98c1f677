// The top of a fit's page: its name, state and warnings, and what can be done with it.

import { call, route } from "../api/calls";
import type { Access } from "../api/messages";
import { action, type Child, html, noticeLine, update } from "../dom";
import { counted, duration, enumWord, rounded, shape, whole } from "../format";
import { deleteFit, hasEnded, progress, stateBadge } from "../job";
import { inFormWords } from "../options";
import { save } from "./downloads";
import type { Path } from "./path";

const OPEN_WARNINGS = 2;

const EARLY_STOPS: Record<string, string> = {
  STOP_REASON_DEVIANCE_EXPLAINED: "stopped at 99.9% of the deviance explained",
  STOP_REASON_DEVIANCE_FLAT: "stopped once the deviance was flat",
  STOP_REASON_MAX_FEATURES: "stopped at the most features allowed",
};

function facts({ job, points, crossValidation, alpha }: Path): Child[] {
  const solvedPoints = Math.max(job.solvedPoints, points.length);
  const list: Child[] = [enumWord(job.family), progress({ ...job, solvedPoints })];
  const { model } = job;
  if (!model) return list;
  list.splice(1, 0, shape({ ...model, labelled: job.family === "FAMILY_MULTINOMIAL" }));
  if (crossValidation?.alphaCurves.length) list.push(`α = ${alpha} chosen`);
  list.push(`path solved in ${duration(model.solveSeconds)}`);
  const stop = EARLY_STOPS[model.stopReason];
  return stop ? [...list, stop] : list;
}

/** The server says only once how it read a table, so the tab that sent it remembers. */
export function keepWarnings(fit: string, lines: string[]): void {
  if (lines.length > 0) sessionStorage.setItem(`grouppath.warnings.${fit}`, JSON.stringify(lines));
}

function keptWarnings(fit: string): string[] {
  return JSON.parse(sessionStorage.getItem(`grouppath.warnings.${fit}`) ?? "[]");
}

function warnings({ job, points }: Path): string[] {
  // A model's own warnings include its unconverged points.
  if (job.model) return job.model.warnings.map(inFormWords);
  const missed = points.filter((point) => !point.converged).length;
  if (missed === 0) return [];
  const share = `${whole(missed)} of ${counted(points.length, "point")}`;
  return [`${share} did not converge to the tolerance of ${rounded(job.tolerance)}`];
}

function notices(path: Path): HTMLElement[] {
  const { error } = path.job;
  const boxes = error
    ? [html("div", { class: "notice error" }, noticeLine("Failed:", error.message))]
    : [];
  const lines: HTMLElement[] = [...keptWarnings(path.job.id), ...warnings(path)].map((text) =>
    noticeLine("Warning:", text),
  );
  if (lines.length > OPEN_WARNINGS + 1) {
    const rest = lines.splice(OPEN_WARNINGS);
    lines.push(html("details", {}, html("summary", {}, `${rest.length} more warnings`), ...rest));
  }
  if (lines.length > 0) boxes.push(html("div", { class: "notice warning" }, ...lines));
  return boxes;
}

export class Heading {
  readonly element: HTMLElement;
  private readonly state = html("span", { role: "status" });
  private readonly facts = html("ul", { class: "facts" });
  private readonly notices = html("div");
  private readonly problem = html("p", { class: "problem", role: "alert" });
  private readonly cancel: HTMLButtonElement;
  private readonly download: HTMLButtonElement;
  private readonly remove: HTMLButtonElement;

  constructor(
    private readonly path: Path,
    private readonly access: Access,
  ) {
    const { id, name } = path.job;
    this.cancel = action("Cancel fit", this.problem, "Not cancelled", async () => {
      if (!confirm("Cancel this fit? It cannot be resumed.")) return;
      await call(route("fits", id, "cancel"), { method: "POST" });
    });
    this.download = action("Download model", this.problem, "Not downloaded", async () => {
      save(await (await call(`v1/models/${id}:read`)).blob(), name || id, ".json");
    });
    this.remove = action("Delete", this.problem, "Not deleted", async () => {
      const what = path.job.model ? "the model" : "the fit";
      if (!confirm(`Delete ${what} “${name || id}”? This cannot be undone.`)) return;
      await deleteFit(path.job);
      location.replace("#/");
    });
    const actions = html("span", { class: "actions" }, this.cancel, this.download, this.remove);
    const title = html("div", { class: "title" }, html("h1", {}, name || id), this.state, actions);
    this.element = html("div", {}, title, this.facts, this.problem, this.notices);
  }

  draw(): void {
    const { job } = this.path;
    update(this.state, stateBadge(job));
    update(this.facts, ...facts(this.path).map((fact) => html("li", {}, fact)));
    update(this.notices, ...notices(this.path));
    this.cancel.hidden = hasEnded(job) || !this.access.mayWrite;
    this.remove.hidden = !hasEnded(job) || !this.access.mayWrite;
    this.download.hidden = !job.model;
  }
}
