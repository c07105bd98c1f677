// The top of a fit's page: its name, state and warnings, and what can be done with it.

import { call, fitRoute } from "../api/calls";
import type { Access } from "../api/messages";
import { button, type Child, html, update } from "../dom";
import { counted, duration, enumWord, rounded, sentence, whole } from "../format";
import { hasEnded, progress, stateBadge } from "../job";
import { save } from "./downloads";
import type { Path } from "./path";

const OPEN_WARNINGS = 2;

const EARLY_STOPS: Record<string, string> = {
  STOP_REASON_DEVIANCE_EXPLAINED: "stopped at 99.9% of the deviance explained",
  STOP_REASON_DEVIANCE_FLAT: "stopped once the deviance was flat",
  STOP_REASON_MAX_FEATURES: "stopped at the most features allowed",
};

function facts({ job, points }: Path): Child[] {
  const solvedPoints = Math.max(job.solvedPoints, points.length);
  const list: Child[] = [enumWord(job.family), progress({ ...job, solvedPoints })];
  const { model } = job;
  if (!model) return list;
  const responses =
    job.family === "FAMILY_MULTINOMIAL"
      ? counted(model.responses, "class", "classes")
      : counted(model.responses, "response");
  const size = [counted(model.rows, "row"), counted(model.features, "feature"), responses];
  list.splice(1, 0, size.join(" × "));
  list.push(`path solved in ${duration(model.solveSeconds)}`);
  const stop = EARLY_STOPS[model.stopReason];
  return stop ? [...list, stop] : list;
}

function warnings({ job, points }: Path): string[] {
  // A model's own warnings include its unconverged points.
  if (job.model) return job.model.warnings;
  const missed = points.filter((point) => !point.converged).length;
  if (missed === 0) return [];
  const share = `${whole(missed)} of ${counted(points.length, "point")}`;
  return [`${share} did not converge to the tolerance of ${rounded(job.tolerance)}`];
}

function notices(path: Path): HTMLElement[] {
  const line = (label: string, text: string) =>
    html("p", {}, html("strong", {}, label), " ", sentence(text));
  const { error } = path.job;
  const boxes = error
    ? [html("div", { class: "notice error" }, line("Failed:", error.message))]
    : [];
  const lines: HTMLElement[] = warnings(path).map((text) => line("Warning:", text));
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

  constructor(
    private readonly path: Path,
    private readonly access: Access,
  ) {
    const { id, name } = path.job;
    this.cancel = this.action("Cancel fit", "Not cancelled", async () => {
      if (!confirm("Cancel this fit? It cannot be resumed.")) return;
      await call(fitRoute(id, "cancel"), { method: "POST" });
    });
    this.download = this.action("Download model", "Not downloaded", async () => {
      save(await (await call(`v1/models/${id}:read`)).blob(), name || id, ".json");
    });
    const actions = html("span", { class: "actions" }, this.cancel, this.download);
    const title = html("div", { class: "title" }, html("h1", {}, name || id), this.state, actions);
    this.element = html("div", {}, title, this.facts, this.problem, this.notices);
  }

  draw(): void {
    const { job } = this.path;
    update(this.state, stateBadge(job));
    update(this.facts, ...facts(this.path).map((fact) => html("li", {}, fact)));
    update(this.notices, ...notices(this.path));
    this.cancel.hidden = hasEnded(job) || !this.access.mayWrite;
    this.download.hidden = !job.model;
  }

  private action(label: string, failure: string, act: () => Promise<void>): HTMLButtonElement {
    const element = button(label, async () => {
      if (element.ariaBusy) return;
      element.ariaBusy = "true";
      this.problem.textContent = "";
      await act().catch((error: Error) => {
        this.problem.textContent = sentence(`${failure}: ${error.message}`);
      });
      element.ariaBusy = null;
    });
    return element;
  }
}
