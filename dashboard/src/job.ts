// How the pages describe a fit.

import { call, route } from "./api/calls";
import type { FitJob, ModelSummary } from "./api/messages";
import { html } from "./dom";
import { counted, enumWord, whole } from "./format";

export function hasEnded(job: FitJob): boolean {
  return job.state !== "FIT_STATE_QUEUED" && job.state !== "FIT_STATE_RUNNING";
}

/** For a model that was imported, or whose fit's record has expired. */
export function jobOfModel(model: ModelSummary): FitJob {
  const { id, name, datasetId, family, createTime, points } = model;
  const counts = { plannedPoints: points, solvedPoints: points, plannedFolds: 0, solvedFolds: 0 };
  const state = "FIT_STATE_SUCCEEDED";
  return {
    id,
    name,
    datasetId,
    family,
    createTime,
    state,
    tolerance: 1e-6,
    ...counts,
    model,
    recordless: true,
  };
}

/** A route for the fit's points. */
export function pathRoute(job: FitJob, verb: string): string {
  return route(job.recordless ? "models" : "fits", job.id, verb);
}

export function fitLink(job: FitJob): string {
  return `#/${job.recordless ? "models" : "fits"}/${encodeURIComponent(job.id)}`;
}

/** With its model, if it has one. */
export function deleteFit(job: FitJob): Promise<Response> {
  return call(route(job.model ? "models" : "fits", job.id), { method: "DELETE" });
}

export function stateBadge(job: FitJob): HTMLElement {
  const state = job.recordless && !job.datasetId ? "imported" : enumWord(job.state);
  return html("span", { class: `state ${state}` }, state);
}

function progressText(job: FitJob): string {
  if (job.state === "FIT_STATE_SUCCEEDED") {
    const folds = job.plannedFolds > 0 ? `, ${counted(job.plannedFolds, "fold")}` : "";
    return counted(job.solvedPoints, "point") + folds;
  }
  const folds = job.plannedFolds > 0 ? `, ${job.solvedFolds} of ${job.plannedFolds} folds` : "";
  return `${whole(job.solvedPoints)} of ${counted(job.plannedPoints, "point")}${folds}`;
}

export function progress(job: FitJob): HTMLElement {
  const element = html("span", { class: "progress" }, progressText(job));
  if (hasEnded(job)) return element;
  // Each fold is a path of its own, and folds start once the path has ended, early or not.
  const paths = job.solvedFolds > 0 ? 1 + job.solvedFolds : job.solvedPoints / job.plannedPoints;
  const bar = { value: paths, max: 1 + job.plannedFolds, "aria-label": "Progress" };
  element.prepend(html("progress", bar));
  return element;
}
