// How a fit was made: its data, its options, and a command that repeats it.

import type { Access, Dataset, FitJob, FitOptions, Load, Outline } from "../api/messages";
import { curlCommand, fitCommand, flag, optionFlags } from "../command";
import { action, button, type Child, commandBlock, html } from "../dom";
import { date, nameList, shape } from "../format";
import { refitLink } from "../job";
import { describeOptions, hasOwnSplits } from "../options";
import { save } from "./downloads";

export interface Recipe {
  options: FitOptions;
  /** Unset if it has been deleted, or the model was imported. */
  dataset?: Dataset;
  outline?: Outline;
}

function source({ dataset, outline }: Recipe): string[] {
  if (dataset) return ["--dataset", dataset.id];
  const targets = outline?.labelName ? [outline.labelName] : (outline?.responseNames ?? ["COLUMN"]);
  const offsets = outline?.offsetNames.length
    ? flag("--offset", nameList(outline.offsetNames))
    : [];
  return ["DATA", ...flag("--target", nameList(targets)), ...offsets];
}

function command(recipe: Recipe, load: Load, access: Access): Child[] {
  const flags = optionFlags(recipe.options);
  const text = flags
    ? fitCommand([...source(recipe), ...flags], load, access)
    : curlCommand("request.json", access);
  const problem = html("p", { class: "problem", role: "alert" });
  const code = commandBlock(text, "command");
  const tools = html("div", { class: "tools" });
  // Only a secure page has a clipboard.
  if (navigator.clipboard)
    tools.append(action("Copy", problem, "Not copied", () => navigator.clipboard.writeText(text)));
  if (!flags) {
    const request = { datasetId: recipe.dataset?.id ?? "DATASET", options: recipe.options };
    tools.append(
      button("Download request.json", () =>
        save(new Blob([JSON.stringify(request)]), "request", ".json"),
      ),
    );
  }
  if (hasOwnSplits(recipe.options)) {
    const text = "The model has not kept the splits that it was given. Add them to the request.";
    tools.append(html("span", { class: "note" }, text));
  }
  if (!recipe.dataset) {
    const blank = flags
      ? "Put its file in place of DATA, and add any weights."
      : "Upload it, and put its id in place of DATASET.";
    tools.append(html("span", { class: "note" }, `The data is not stored here. ${blank}`));
  }
  return [html("h3", {}, "A command that repeats it"), code, tools, problem];
}

export function recipeView(job: FitJob, recipe: Recipe, load: Load, access: Access): Child[] {
  const { dataset, options } = recipe;
  const item = (term: string, text: string, usual = false) =>
    html("div", { class: usual ? "usual" : "" }, html("dt", {}, term), html("dd", {}, text));
  const given = describeOptions(options).toSorted((a, b) => Number(a.usual) - Number(b.usual));
  const again =
    dataset && access.mayWrite
      ? html("a", { class: "button", href: refitLink(job) }, "Fit again with changes")
      : "";
  const data = dataset ? `${dataset.name || dataset.id}: ${shape(dataset)}. ` : "";
  return [
    html(
      "div",
      { class: "title" },
      html("h2", {}, "Options"),
      html("span", { class: "actions" }, again),
    ),
    html(
      "p",
      { class: "note" },
      `${data}${job.datasetId ? "Submitted" : "Imported"} on ${date(job.createTime)}. Options that are not the default are in bold.`,
    ),
    html(
      "dl",
      { class: "options" },
      ...given.map(({ label, text, usual }) => item(label, text, usual)),
    ),
    ...command(recipe, load, access),
  ];
}
