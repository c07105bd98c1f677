// How both pages describe a fit.

import type { FitJob } from "./api/messages";
import { html } from "./dom";
import { counted, enumWord, whole } from "./format";

export function hasEnded(job: FitJob): boolean {
  return job.state !== "FIT_STATE_QUEUED" && job.state !== "FIT_STATE_RUNNING";
}

export function fitLink(job: FitJob): string {
  return `#/fits/${encodeURIComponent(job.id)}`;
}

export function stateBadge(job: FitJob): HTMLElement {
  const state = enumWord(job.state);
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
