// One fit: follows its events, and keeps the parts of the page in step with them.

import { find, get, pause, route } from "../api/calls";
import { follow } from "../api/events";
import type {
  Access,
  Dataset,
  FitJob,
  FitOptions,
  Load,
  ModelSummary,
  Outline,
  StrengthsEvent,
} from "../api/messages";
import { errorChart } from "../charts/error_chart";
import { devianceChart, gapChart, supportChart } from "../charts/point_charts";
import { CROWD, StrengthChart } from "../charts/strength_chart";
import { html, update } from "../dom";
import { hasEnded, jobOfModel, pathRoute } from "../job";
import { foldsTitle } from "../options";
import { Heading } from "./heading";
import { heldOutTest, type NewRows, predictions } from "./new_rows";
import { Path } from "./path";
import { Picker } from "./picker";
import { recipeView } from "./recipe";
import { Selection } from "./selection";
import { alphaSection, heldOutSection, stabilitySection } from "./studies";

/** Between two drawings of a growing path, unless drawing takes longer than a third of that. */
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
      const start = performance.now();
      if (!signal.aborted) draw();
      await frame();
      await pause(Math.max(REST_MS, Math.min(1000, 3 * (performance.now() - start))));
    });
  };
}

/** A link to a fit still finds its model once the fit's record has expired. */
async function findJob(
  kind: "fits" | "models",
  name: string,
  signal: AbortSignal,
): Promise<FitJob> {
  const job = kind === "fits" ? await find<FitJob>(route(kind, name), signal) : undefined;
  const model = job ? undefined : await find<ModelSummary>(route("models", name), signal);
  const found = job ?? (model && jobOfModel(model));
  if (!found) throw new Error(`there is no fit or model with the id or name “${name}”`);
  return found;
}

function waitingText(job: FitJob, { crossValidation }: FitOptions): string {
  if (hasEnded(job) && job.solvedPoints === 0) return "The fit ended before its first point.";
  const alphas = (crossValidation?.alphas as number[] | undefined) ?? [];
  return alphas.length > 1 && job.state === "FIT_STATE_RUNNING"
    ? `Choosing α among ${alphas.length} values. The path of the best one follows.`
    : "Waiting for the first point…";
}

export async function showFit(
  main: HTMLElement,
  kind: "fits" | "models",
  fit: string,
  query: URLSearchParams,
  access: Access,
  signal: AbortSignal,
): Promise<void> {
  const path = new Path(await findJob(kind, fit, signal));
  const { id, name, recordless, datasetId } = path.job;
  const readOutline = () => get<Outline>(route("models", id, "readOutline"), signal);
  let outline = path.job.model && (await readOutline());
  if (outline) path.setOutline(outline);
  const [options, dataset, load] = await Promise.all([
    outline ? (outline.options ?? {}) : get<FitOptions>(route("fits", id, "readOptions"), signal),
    datasetId ? find<Dataset>(route("datasets", datasetId), signal) : undefined,
    get<Load>("v1/load", signal),
  ]);
  if (recordless) path.job.tolerance = Number(options.tolerance) || path.job.tolerance;
  document.title = `${name || id} · grouppath`;

  const heading = new Heading(path, access);
  const picker = new Picker(path, query, signal, showPick);
  const stage = { path, signal, onPick: (index: number) => picker.pickPoint(index) };
  const strengths = new StrengthChart(stage);
  const large = [strengths.chart];
  if (options.crossValidation || outline?.crossValidation)
    large.push(errorChart(stage, foldsTitle(options)));
  const small = [supportChart(stage), devianceChart(stage), gapChart(stage)];
  const charts = [...large, ...small];
  const selection = new Selection(path.job, signal, (feature) => strengths.highlight(feature));
  const waiting = html("p", { class: "empty" });
  const cards = html("div", { class: "cards" });
  const studies = html("div");
  const recipe = html(
    "section",
    { class: "part" },
    ...recipeView(path.job, { options, dataset, outline }, load, access),
  );
  let uses: NewRows[] = [];
  const results = html(
    "div",
    { hidden: "" },
    html("div", { class: "charts large" }, ...large.map((chart) => chart.element)),
    html("div", { class: "charts small" }, ...small.map((chart) => chart.element)),
    picker.element,
    cards,
    selection.element,
  );
  main.append(heading.element, waiting, results, studies, recipe);

  const curveIsDue = () => path.job.model?.lambdaMin !== undefined && !path.crossValidation;

  function showPick(): void {
    const { index, gamma } = picker;
    picker.draw();
    for (const chart of charts) chart.mark(index);
    const point = path.points[index];
    const blend = point?.relaxation === "RELAXATION_FITTED" ? gamma : 1;
    for (const use of uses) use.moveTo({ lambda: point?.lambda ?? 0, gamma: blend });
    // The default is not known until the stored points and the cross-validation are here.
    const settled = path.points.length >= path.job.solvedPoints && !curveIsDue();
    if (settled && !cards.firstChild) cards.append(...uses.map((use) => use.element));
    if (settled) selection.show(index, gamma);
  }

  const redraw = throttled(signal, () => {
    heading.draw();
    results.hidden = path.points.length === 0;
    waiting.hidden = !results.hidden;
    update(waiting, waitingText(path.job, options));
    if (results.hidden) return;
    for (const chart of charts) chart.draw();
    showPick();
  });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });

  const events = `${pathRoute(path.job, "watchStrengths")}?mostFeatures=${CROWD}`;
  await follow<StrengthsEvent>(events, signal, (event) => {
    if (event.job && !recordless) path.setJob(event.job);
    if (event.fold) path.job.solvedFolds = event.fold.solvedFolds;
    if (event.heartbeat?.tasks) path.job.tasks = event.heartbeat.tasks;
    if (event.point && event.strengths) path.add(event.point, event.strengths);
    redraw();
  });
  if (!path.job.model) return;
  outline ??= await readOutline();
  path.setOutline(outline);
  uses = [predictions(path.job, signal), heldOutTest(path.job, outline.responseNames, signal)];
  redraw();
  const study = { job: path.job, outline, dataset, access, signal };
  studies.append(heldOutSection(study), alphaSection(study));
  studies.append(await stabilitySection(study));
}
