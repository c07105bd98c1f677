// Several models side by side: their curves, the options that differ, and the features they share.

import { find, get, route } from "../api/calls";
import type { Dataset, NamedPoint, Outline } from "../api/messages";
import { keySample } from "../charts/figure";
import { COLOURS, lineKey } from "../charts/lines_chart";
import { type Child, html, scrolling } from "../dom";
import { solutionAt } from "../fit/solution";
import { enumWord, rounded, whole } from "../format";
import { getScores } from "../lists/catalogue";
import { describeOptions, measureName } from "../options";
import { type Compared, curves } from "./curves";
import { SharedFeatures } from "./shared_features";

export const MOST_COMPARED = COLOURS;

async function load(id: string, slot: number, signal: AbortSignal): Promise<Compared> {
  const outline = await get<Outline>(route("models", id, "readOutline"), signal);
  const { points, crossValidation: choice, datasetId } = outline;
  // Where `grouppath predict` would predict: at λ 1se, or else at the last point.
  const index =
    (points.find(({ lambda }) => lambda === choice?.lambdaOneSe) ?? points.at(-1))?.index ?? 0;
  const [named, dataset] = await Promise.all([
    get<NamedPoint>(`${route("models", outline.id, "readPoint")}?index=${index}`, signal),
    datasetId ? find<Dataset>(route("datasets", datasetId), signal) : undefined,
  ]);
  const key = lineKey(outline.name || outline.id, slot);
  return { outline, dataset, key, solution: solutionAt(named, choice?.gammaOneSe ?? 1) };
}

function headings(first: string, models: Compared[]): HTMLElement {
  const heading = ({ outline, key }: Compared) =>
    html(
      "th",
      { title: key.label },
      keySample(key),
      html("a", { href: `#/models/${outline.id}` }, key.label),
    );
  return html("thead", {}, html("tr", {}, html("th", {}, first), ...models.map(heading)));
}

function table(
  label: string,
  first: string,
  models: Compared[],
  rows: [string, string[]][],
): HTMLElement {
  const body = rows.map(([term, cells]) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, term),
      ...cells.map((text) => html("td", {}, text)),
    ),
  );
  return scrolling(
    label,
    html("table", { class: "compared" }, headings(first, models), html("tbody", {}, ...body)),
  );
}

function differences(models: Compared[]): Child {
  const described = models.map(
    ({ outline }) =>
      new Map(describeOptions(outline.options ?? {}).map((each) => [each.label, each])),
  );
  const labels = new Set(described.flatMap((options) => [...options.keys()]));
  const rows = [...labels]
    .filter((label) => new Set(described.map((options) => options.get(label)?.exact)).size > 1)
    .map((label): [string, string[]] => [
      label,
      described.map((options) => options.get(label)?.text ?? "–"),
    ]);
  return rows.length
    ? table("Options that differ", "Option", models, rows)
    : html("p", {}, "They have the same options.");
}

function caveat(models: Compared[]): Child {
  const data = models.map(
    ({ outline, dataset }) => dataset?.digest || outline.datasetId || outline.id,
  );
  const weights = models.map(({ outline }) => JSON.stringify(outline.options?.classWeights));
  const cause =
    new Set(data).size > 1
      ? "are not known to have the same data"
      : new Set(weights).size > 1 && "weigh the classes differently";
  const text = `These fits ${cause}, so their errors may not be comparable.`;
  return cause ? html("p", { class: "notice warning" }, text) : "";
}

export async function showComparison(
  main: HTMLElement,
  query: URLSearchParams,
  signal: AbortSignal,
): Promise<void> {
  document.title = "Comparison · grouppath";
  const ids = [...new Set(query.get("models")?.split(",").filter(Boolean))];
  if (ids.length < 2 || ids.length > MOST_COMPARED) {
    throw new Error(`a comparison needs from 2 to ${MOST_COMPARED} fits`);
  }
  const models = await Promise.all(ids.map((id, slot) => load(id, slot, signal)));
  const scores = await getScores(
    models.map(({ outline }) => outline.id),
    signal,
  );
  const error = ({ outline }: Compared) => {
    const score = scores.get(outline.id);
    if (!score) return "–";
    return `${rounded(Number(score.error))} ± ${rounded(Number(score.standardError), 2)} ${measureName(score.measure)}`;
  };
  const facts: [string, (model: Compared) => string][] = [
    ["Data", ({ dataset }) => (dataset ? dataset.name || dataset.id : "not stored")],
    ["Family", ({ outline }) => enumWord(outline.family)],
    ["Rows", ({ outline }) => whole(outline.rows)],
    ["Held-out error at λ min", error],
    [
      "α",
      ({ outline }) =>
        `${outline.options?.alpha ?? 1}${outline.crossValidation?.alphaCurves.length ? " (chosen)" : ""}`,
    ],
    [
      "Chosen λ",
      ({ outline, solution }) =>
        `${rounded(solution.point.lambda)} (${outline.crossValidation ? "1se" : "last"})`,
    ],
    ["Features at that λ", ({ solution }) => whole(solution.selected.length)],
    [
      "Unconverged points",
      ({ outline }) => whole(outline.points.filter(({ converged }) => !converged).length),
    ],
  ];
  main.append(
    html("div", { class: "title" }, html("h1", {}, `Comparison of ${models.length} fits`)),
    caveat(models),
    table(
      "The fits",
      "Fit",
      models,
      facts.map(([term, of]) => [term, models.map(of)]),
    ),
    html("div", { class: "multiples wide" }, ...curves(models, signal)),
    html("section", { class: "part" }, html("h2", {}, "Options that differ"), differences(models)),
    new SharedFeatures(models, () => headings("Feature", models)).element,
  );
}
