// One fit: follows its events, and keeps the parts of the page in step with them.

import { fitRoute, get, pause } from "../api/calls";
import { follow } from "../api/events";
import type { Access, CrossValidation, FitJob, StrengthsEvent } from "../api/messages";
import { errorChart } from "../charts/error_chart";
import { devianceChart, gapChart, supportChart } from "../charts/point_charts";
import { StrengthChart } from "../charts/strength_chart";
import { html, update } from "../dom";
import { hasEnded } from "../job";
import { Heading } from "./heading";
import { Path } from "./path";
import { Picker } from "./picker";
import { Selection } from "./selection";

/** Between two drawings of a growing path. */
const REST_MS = 80;

/** Returns a function that asks for `draw` to be called soon, once for any number of requests. */
function throttled(signal: AbortSignal, draw: () => void): () => void {
  const frame = () => new Promise(requestAnimationFrame);
  let turn = Promise.resolve();
  let asked = false;
  return () => {
    if (asked) return;
    asked = true;
    turn = turn.then(async () => {
      await frame();
      asked = false;
      if (!signal.aborted) draw();
      await frame();
      await pause(REST_MS);
    });
  };
}

export async function showFit(
  main: HTMLElement,
  fit: string,
  query: URLSearchParams,
  access: Access,
  signal: AbortSignal,
): Promise<void> {
  const path = new Path(await get<FitJob>(`v1/fits/${encodeURIComponent(fit)}`, signal));
  const { id, name, plannedFolds } = path.job;
  document.title = `${name || id} · grouppath`;

  const heading = new Heading(path, access);
  const picker = new Picker(path, query, signal, showPick);
  const stage = { path, signal, onPick: (index: number) => picker.pickPoint(index) };
  const strengths = new StrengthChart(stage);
  const large = plannedFolds > 0 ? [strengths.chart, errorChart(stage)] : [strengths.chart];
  const small = [supportChart(stage), devianceChart(stage), gapChart(stage)];
  const charts = [...large, ...small];
  const selection = new Selection(path.job, signal, (feature) => strengths.highlight(feature));
  const waiting = html("p", { class: "empty" });
  const results = html(
    "div",
    { hidden: "" },
    html("div", { class: "charts large" }, ...large.map((chart) => chart.element)),
    html("div", { class: "charts small" }, ...small.map((chart) => chart.element)),
    picker.element,
    selection.element,
  );
  main.append(heading.element, waiting, results);

  const curveIsDue = () => path.job.model?.lambdaMin !== undefined && !path.crossValidation;

  function showPick(): void {
    const { index, gamma } = picker;
    picker.draw();
    for (const chart of charts) chart.mark(index);
    // The default is not known until the stored points and the cross-validation are here.
    if (path.points.length >= path.job.solvedPoints && !curveIsDue()) selection.show(index, gamma);
  }

  const redraw = throttled(signal, () => {
    heading.draw();
    results.hidden = path.points.length === 0;
    waiting.hidden = !results.hidden;
    const over = hasEnded(path.job) && path.job.solvedPoints === 0;
    update(
      waiting,
      over ? "The fit ended before its first point." : "Waiting for the first point…",
    );
    if (results.hidden) return;
    for (const chart of charts) chart.draw();
    showPick();
  });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });

  const loadCurve = async () => {
    if (!curveIsDue()) return;
    const route = `v1/models/${id}:readCrossValidation`;
    path.crossValidation = await get<CrossValidation>(route, signal);
    redraw();
  };
  await loadCurve();
  await follow<StrengthsEvent>(fitRoute(id, "watchStrengths"), signal, (event) => {
    if (event.job) path.setJob(event.job);
    if (event.fold) path.job.solvedFolds = event.fold.solvedFolds;
    if (event.point && event.strengths) path.add(event.point, event.strengths);
    redraw();
  });
  await loadCurve();
}
