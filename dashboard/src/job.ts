// How the pages describe a fit.

import { call, route } from "./api/calls";
import type { FitJob, ModelSummary } from "./api/messages";
import { html } from "./dom";
import { counted, duration, enumWord, whole } from "./format";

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

/** The form for a new fit, on this one's data and with its options. */
export function refitLink(job: FitJob): string {
  return `#/new?dataset=${job.datasetId}&${job.recordless ? "model" : "fit"}=${job.id}`;
}

/** With its model, if it has one. */
export function deleteFit(job: FitJob): Promise<Response> {
  return call(route(job.model ? "models" : "fits", job.id), { method: "DELETE" });
}

export function stateBadge(job: FitJob): HTMLElement {
  const state = job.recordless && !job.datasetId ? "imported" : enumWord(job.state);
  return html("span", { class: `state ${state}` }, state);
}

/** A task is one fit to a part of the rows. They are called folds if that is what all of them are. */
function tasksOf({ tasks, plannedFolds, solvedFolds }: FitJob) {
  const planned = tasks?.plannedTasks ?? plannedFolds;
  const solved = Math.max(tasks?.solvedTasks ?? 0, solvedFolds);
  return { planned, solved, noun: planned === plannedFolds ? "fold" : "task" };
}

export function tasksText(job: FitJob): string {
  const { planned, solved, noun } = tasksOf(job);
  return planned > 0 ? `${whole(solved)} of ${counted(planned, noun)}` : "";
}

function progressText(job: FitJob): string {
  if (job.state === "FIT_STATE_SUCCEEDED") return counted(job.solvedPoints, "point");
  const seconds = job.state === "FIT_STATE_RUNNING" ? job.tasks?.secondsLeft : undefined;
  return [
    `${whole(job.solvedPoints)} of ${counted(job.plannedPoints, "point")}`,
    tasksText(job),
    seconds === undefined ? "" : `about ${duration(Math.ceil(Math.max(1, seconds)))} left`,
  ]
    .filter(Boolean)
    .join(", ");
}

export function progress(job: FitJob): HTMLElement {
  const element = html("span", { class: "progress" }, progressText(job));
  if (hasEnded(job)) return element;
  // Each task is a path of its own.
  const { planned, solved } = tasksOf(job);
  const paths = solved + job.solvedPoints / job.plannedPoints;
  const bar = { value: paths || 0, max: 1 + planned, "aria-label": "Progress" };
  element.prepend(html("progress", bar));
  return element;
}
