// Predictions beside observed responses: the errors, and a confusion matrix or scatter plots.

import type { ModelCheck } from "../api/messages";
import { chooseClasses, confusionChart, scatterChart } from "../charts/check_charts";
import { type Child, gaugeItems, html, numberTable } from "../dom";
import { counted, percent, rounded, whole } from "../format";

function figures({ assessment }: ModelCheck): HTMLElement {
  const { rows, misclassification, balancedError, auc, deviance, mse, mae } = assessment;
  const all: [string, string][] = [["Rows", whole(rows)]];
  if (misclassification === undefined) {
    all.push(
      ["Mean squared error", rounded(Number(mse))],
      ["Mean absolute error", rounded(Number(mae))],
    );
  } else {
    all.push(["Misclassified", percent(misclassification)]);
    if (balancedError !== undefined) all.push(["Balanced error", percent(balancedError)]);
    if (auc !== undefined) all.push(["AUC", auc.toFixed(3)]);
    all.push(["Deviance", rounded(Number(deviance))]);
  }
  return html("dl", { class: "gauges" }, ...gaugeItems(all));
}

function classes(name: string, all: string[], { assessment }: ModelCheck): HTMLElement {
  const shown = chooseClasses(all, assessment.confusion);
  const share = (value?: number) => (value === undefined ? "–" : percent(value));
  const rows = assessment.classes
    .filter((score) => shown.includes(score.name))
    .map((score) => [score.name, share(score.recall), share(score.precision)]);
  return html(
    "div",
    { class: "beside" },
    confusionChart(name, shown, shown.length < all.length, assessment.confusion),
    numberTable("Recall and precision", ["Class", "Recall", "Precision"], rows),
  );
}

/** `name` is for saved figures, and `note` says which predictions these are. */
export function checkView(
  name: string,
  responseNames: string[],
  check: ModelCheck,
  note: string,
  signal: AbortSignal,
): Child[] {
  const { assessment, responses } = check;
  const notes = [
    note,
    responses.some(({ observed, rows }) => observed.length < rows)
      ? "An even sample of the rows is drawn."
      : "",
    responses.length > 0 && responses.length < responseNames.length
      ? `The first ${counted(responses.length, "response")} are drawn.`
      : "",
    responses.length > 1 ? "The mean errors are summed over the responses." : "",
    responses.some(({ rows }) => rows < assessment.rows)
      ? "Responses that are missing, or have no weight, are left out."
      : "",
    assessment.omittedConfusionCells ? "The lightest cells are left out." : "",
  ];
  const scatters = responses.map((each) => scatterChart(name, each, signal));
  return [
    figures(check),
    scatters.length
      ? html("div", { class: "multiples" }, ...scatters)
      : classes(name, responseNames, check),
    html("p", { class: "note", role: "status" }, notes.filter(Boolean).join(" ")),
  ];
}
