// What resampling says of a model, whichever λ is picked: the held-out predictions, the choice of α,
// and stability selection. Each section is empty if the fit did not do that.

import { call, get, route } from "../api/calls";
import type { Access, Dataset, FitJob, ModelCheck, Outline, StableFeatures } from "../api/messages";
import { alphaCharts, stabilityChart } from "../charts/study_charts";
import { action, button, type Child, html, numberTable } from "../dom";
import { byteSize, counted, placeText, rounded, whole } from "../format";
import { refitLink } from "../job";
import { measureName, moreIsBetter } from "../options";
import { checkView } from "./check_view";
import { csvFile, save } from "./downloads";

/** The server reads the whole data set for its responses, so a larger one waits to be asked for. */
const MOST_UNASKED_BYTES = 200e6;

export interface Study {
  job: FitJob;
  outline: Outline;
  /** Unset if it has been deleted, or the model was imported. */
  dataset?: Dataset;
  access: Access;
  signal: AbortSignal;
}

function section(title: string, actions: Child, ...content: Child[]): HTMLElement {
  const tools = html("span", { class: "actions" }, actions);
  const heading = html("div", { class: "title" }, html("h2", {}, title), tools);
  return html("section", { class: "part", "aria-label": title }, heading, ...content);
}

function prose(...content: Child[]): HTMLElement {
  return html("p", { class: "prose" }, ...content);
}

/** Why there is nothing to show, and what to do about it. Unset if there is something. */
function heldOutObstacle({ job, outline, dataset, access }: Study): Child[] | undefined {
  const instead = "“Test on other rows”, above, does the same for any table with known responses.";
  if (!dataset) {
    const cause = job.datasetId ? "The data set has been deleted" : "The model was imported";
    return [`${cause}, so its rows’ observed responses are not here. ${instead}`];
  }
  if (outline.options?.crossValidation?.heldOut) return undefined;
  const again = html("a", { href: `${refitLink(job)}&heldOut` }, "Fit it again, and keep them");
  const cause = "This fit did not keep each row’s held-out prediction. ";
  return access.mayWrite ? [cause, again, `. ${instead}`] : [cause, instead];
}

export function heldOutSection(study: Study): Child {
  const { job, outline, dataset, signal } = study;
  const choice = outline.crossValidation;
  if (!choice) return "";
  const title = "Held-out predictions";
  const obstacle = heldOutObstacle(study);
  if (obstacle) return section(title, "", prose(...obstacle));

  const place = placeText({ lambda: choice.lambdaMin, gamma: choice.gammaMin });
  const note = [
    `Each row as predicted by a fold that had not seen it, at λ min (${place}).`,
    "These rows also chose that λ, so new ones may do a little worse.",
    outline.options?.classWeights ? "Class weights are not applied here." : "",
  ].join(" ");
  const result = html("div", { class: "result" });
  const problem = html("p", { class: "problem", role: "alert" });
  const bytes = Number(dataset?.sizeBytes);
  const show = action(
    `Read the data (${byteSize(bytes)}) to show them`,
    problem,
    "Not shown",
    async () => {
      const reply = await call(route("models", job.id, "checkHeldOut"), { signal });
      const check: ModelCheck = await reply.json();
      result.replaceChildren(
        ...checkView(job.name || job.id, outline.responseNames, check, note, signal),
      );
    },
  );
  result.append(html("p", {}, show));
  if (bytes <= MOST_UNASKED_BYTES) show.click();
  return section(title, "", result, problem);
}

export function alphaSection({ job, outline, signal }: Study): Child {
  const choice = outline.crossValidation;
  if (!choice?.alphaCurves.length) return "";
  const alpha = Number(outline.options?.alpha);
  const best = `${moreIsBetter(choice.measure) ? "largest" : "least"} held-out ${measureName(choice.measure)}`;
  const text = [
    `Of ${choice.alphaCurves.length} values on the same folds, α = ${alpha} had the ${best}.`,
    "The rest of this page is the fit at that α.",
    outline.options?.relax ? "The curves are those of γ = 1, and the best is over all γ." : "",
  ].join(" ");
  const charts = alphaCharts(job.name || job.id, choice, alpha, signal);
  return section(
    "Choice of α",
    "",
    prose(text),
    html("div", { class: "beside halves" }, ...charts),
  );
}

export async function stabilitySection({ job, outline, signal }: Study): Promise<Child> {
  if (!outline.stability) return "";
  const stable = await get<StableFeatures>(route("models", job.id, "readStability"), signal);
  const { halfSamples, maxSelected, candidates, frequencies, bounds } = stable.stability;
  const name = job.name || job.id;
  const download = button("Download frequencies", () => {
    const rows = stable.featureNames.map((feature, k) => [feature, frequencies[k] ?? 0]);
    save(csvFile([["feature", "frequency"], ...rows]), name, "-stability.csv");
  });
  const table = numberTable(
    "Bounds on false selections",
    ["Frequency", "Features that reach it", "Expected false ones, at most"],
    bounds.map(({ frequency, selected, falseSelections }) => [
      `${rounded(100 * frequency)}%`,
      whole(selected),
      rounded(Number(falseSelections)),
    ]),
  );
  const assumption = html(
    "p",
    { class: "note prose" },
    "The bound holds if the rows, or their groups, are independent, the threshold was fixed " +
      "beforehand, and no feature without an effect is selected more often than the average " +
      "feature is. One that is strongly correlated with a true feature may well be. A group of " +
      "features counts as one. Unpenalised features are always selected, and are not counted.",
  );
  const how =
    `Each of ${counted(halfSamples, "random half", "random halves")} of the rows selected ` +
    `up to ${whole(maxSelected)} of the ${counted(candidates, "feature")}.`;
  const chart = stable.featureNames.length
    ? stabilityChart(name, stable, signal)
    : prose("None was ever selected.");
  const parts = html("div", { class: "beside halves" }, chart, html("div", {}, table, assumption));
  return section("Stability selection", download, prose(how), parts);
}
