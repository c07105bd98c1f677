// A fit's options, once: for the form, for a fit's page, for comparing, and for the command.

import type { FitOptions } from "./api/messages";
import { counted, nameList } from "./format";
import type { FieldSpec } from "./forms/field";

/** The messages inside a fit's options. */
export type Part = "crossValidation" | "stability";

export interface Option extends FieldSpec {
  /** A switch's flag gives the value that is not the usual one. */
  flag: string;
  /** The value of a fit that does not give it, if that is fixed. */
  usual?: string;
  within?: Part;
  /** As its field holds it, if it is not simply the message's field of its name. */
  read?(options: FitOptions): unknown;
}

export interface ClassWeights {
  balanced?: boolean;
  classes?: { name: string; weight: number }[];
}

const MEASURES: [string, string][] = [
  ["MEASURE_DEVIANCE", "deviance"],
  ["MEASURE_MISCLASSIFICATION", "misclassification"],
  ["MEASURE_BALANCED_ERROR", "balanced error"],
  ["MEASURE_AUC", "AUC"],
  ["MEASURE_MSE", "mean squared error"],
  ["MEASURE_MAE", "mean absolute error"],
];

export function measureName(measure: string): string {
  return new Map(MEASURES).get(measure) ?? "error";
}

export function moreIsBetter(measure: string): boolean {
  return measure === "MEASURE_AUC";
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

function alphas({ alpha, crossValidation }: FitOptions): unknown {
  return listOf(crossValidation?.alphas).length > 0 ? crossValidation?.alphas : alpha;
}

function classWeights(options: FitOptions): string {
  const { balanced, classes = [] } = (options.classWeights ?? {}) as ClassWeights;
  return balanced ? "balanced" : nameList(classes.map(({ name, weight }) => `${name}=${weight}`));
}

/** The form shows the first topic, and folds the others away. */
// biome-ignore format: a table
export const TOPICS: [title: string, options: Option[]][] = [
  ["", [
    { name: "family", flag: "--family", label: "The responses are", kind: "choice",
      choices: [["", "detected"], ["FAMILY_GAUSSIAN", "amounts (gaussian)"], ["FAMILY_MULTINOMIAL", "classes (multinomial)"]] },
    { name: "folds", flag: "--cv", label: "Cross-validation folds", kind: "whole", within: "crossValidation",
      placeholder: "none", hint: "To choose λ. Empty for none.", settles: /^(cross_validation|fold) / },
    { name: "alpha", flag: "--alpha", label: "Mixing α", kind: "numbers", usual: "1", read: alphas,
      hint: "From 0 (ridge) to 1 (lasso). Of several, with commas, the folds choose one.", settles: /^alphas / },
  ]],
  ["Missing values and rare classes", [
    { name: "impute", flag: "--impute", label: "Missing features", kind: "choice", settles: /\bimpute\b/,
      choices: [["", "are refused"], ["IMPUTATION_MEAN", "take the mean"], ["IMPUTATION_MEDIAN", "take the median"]] },
    { name: "classWeights", flag: "--class-weights", label: "Class weights", kind: "text", read: classWeights,
      placeholder: "none", hint: "The word balanced, or a list such as rare=5, common=1." },
  ]],
  ["Cross-validation", [
    { name: "measure", flag: "--measure", label: "Held-out error", kind: "choice", usual: "MEASURE_DEVIANCE",
      within: "crossValidation", choices: MEASURES },
    { name: "repeats", flag: "--cv-repeats", label: "Repeats", kind: "whole", usual: "1", within: "crossValidation",
      read: ({ crossValidation }) => crossValidation && (crossValidation.repeats ?? 1), hint: "How often the folds are drawn." },
    { name: "seed", flag: "--seed", label: "Random seed", kind: "whole", usual: "0", within: "crossValidation",
      read: ({ crossValidation, stability }) => (crossValidation ?? stability)?.seed, hint: "Of folds and half-samples." },
    { name: "heldOut", flag: "--keep-held-out", label: "Keep held-out predictions", kind: "switch", usual: "false",
      within: "crossValidation" },
  ]],
  ["Stability selection", [
    { name: "halfSamples", flag: "--stability", label: "Half-samples", kind: "whole", within: "stability",
      placeholder: "none", hint: "Such as 100, to see how often each feature is selected.", settles: /^stability / },
    { name: "maxSelected", flag: "--max-selected", label: "Features in each half-sample", kind: "whole", within: "stability",
      placeholder: "automatic" },
  ]],
  ["Penalty and path", [
    { name: "entrywise", flag: "--entrywise", label: "Entrywise share τ", kind: "number", usual: "0",
      hint: "At 0, a feature enters for all responses at once." },
    { name: "nLambda", flag: "--n-lambda", label: "Points on the path", kind: "whole", usual: "100",
      settles: /^the grid of n_lambda / },
    { name: "lambdaMinRatio", flag: "--lambda-min-ratio", label: "Last λ over first", kind: "number", placeholder: "automatic" },
    { name: "lambda", flag: "--lambda", label: "Values of λ", kind: "numbers", placeholder: "automatic",
      hint: "With commas between them." },
    { name: "maxFeatures", flag: "--max-features", label: "Most features", kind: "whole", placeholder: "no limit" },
    { name: "lowerLimit", flag: "--lower-limit", label: "Least coefficient", kind: "number", placeholder: "no limit" },
    { name: "upperLimit", flag: "--upper-limit", label: "Greatest coefficient", kind: "number", placeholder: "no limit" },
    { name: "relax", flag: "--relax", label: "Also refit without the penalty", kind: "switch", usual: "false" },
    { name: "intercept", flag: "--no-intercept", label: "Fit an intercept", kind: "switch", usual: "true" },
    { name: "standardize", flag: "--no-standardize", label: "Standardise the features", kind: "switch", usual: "true" },
    { name: "standardizeResponse", flag: "--standardize-response", label: "Standardise the responses", kind: "switch", usual: "false" },
    { name: "earlyStop", flag: "--no-early-stop", label: "Stop once the fit is flat", kind: "switch", usual: "true" },
  ]],
  ["Computation", [
    { name: "tolerance", flag: "--tolerance", label: "Tolerance of the gap", kind: "number", usual: "0.000001" },
    { name: "maxIterations", flag: "--max-iterations", label: "Most steps for one λ", kind: "whole", usual: "1000000" },
    { name: "solver", flag: "--solver", label: "Solver", kind: "choice", usual: "SOLVER_AUTO",
      choices: [["SOLVER_AUTO", "automatic"], ["SOLVER_BLOCKWISE", "blockwise descent"]] },
    { name: "threads", flag: "--threads", label: "Most cores", kind: "whole", placeholder: "all that are free" },
    { name: "ranks", flag: "--ranks", label: "MPI processes", kind: "whole", placeholder: "none",
      hint: "If the server can launch them.", settles: /\b(MPI|launcher)\b/ },
  ]],
];

export const OPTIONS: Option[] = TOPICS.flatMap(([, options]) => options);

/** As its field holds it. Empty if the fit has none. */
export function optionValue(
  { name, within, read }: Pick<Option, "name" | "within" | "read">,
  options: FitOptions,
): string {
  const value = (read ? read(options) : (within ? options[within] : options)?.[name]) ?? "";
  return `${value}`.endsWith("_UNSPECIFIED") ? "" : `${value}`;
}

export interface OtherOption {
  name: string;
  within?: Part;
  value: unknown;
  label: string;
}

const OTHER_LABELS: Record<string, string> = {
  exclude: "Excluded features",
  featureOptions: "Settings for single features",
  foldIds: "Given folds",
  foldGroups: "Rows that stay together",
  splits: "Given splits",
  seed: "Seed of the half-samples",
};

/** What the table above lacks, such as settings for single features, or what a later server adds. */
export function otherOptions(options: FitOptions): OtherOption[] {
  const { crossValidation, stability, ...rest } = options;
  const { alphas: _, ...folds } = crossValidation ?? {};
  const { seed, ...halves } = stability ?? {};
  const ownSeed = stability && crossValidation && (seed ?? 0) !== (crossValidation.seed ?? 0);
  const unknown = (fields: object, within?: Part) =>
    Object.entries(fields)
      .filter(([name]) => !OPTIONS.some((each) => each.name === name && each.within === within))
      .filter(([, value]) =>
        Array.isArray(value) ? value.length > 0 : value && !`${value}`.endsWith("_UNSPECIFIED"),
      )
      .map(([name, value]) => ({ name, within, value }));
  return [
    ...unknown(rest),
    ...unknown(folds, "crossValidation"),
    ...unknown(halves, "stability"),
    ...(ownSeed ? [{ name: "seed", within: "stability" as const, value: seed }] : []),
  ].map((other) => ({ ...other, label: OTHER_LABELS[other.name] ?? other.name }));
}

/** Whether the folds were given as splits, which a model does not keep. */
export function hasOwnSplits({ crossValidation: folds }: FitOptions): boolean {
  return !!folds && !folds.folds && [folds.foldIds, folds.splits].every((l) => !listOf(l).length);
}

export function foldsTitle({ crossValidation }: FitOptions): string {
  const folds = new Set(listOf(crossValidation?.foldIds)).size || crossValidation?.folds;
  const repeats = Number(crossValidation?.repeats ?? 1);
  if (!folds) return "Cross-validation";
  return `${folds}-fold cross-validation${repeats > 1 ? `, repeated ${repeats} times` : ""}`;
}

/** Puts the form's label in place of an option that a warning names as `field (--flag)`. */
export function inFormWords(warning: string): string {
  return warning.replace(/\b[a-z_]+ \((--[a-z-]+)\)/g, (mention, flag) => {
    const option = OPTIONS.find((each) => each.flag === flag && each.kind !== "switch");
    return option ? `“${option.label}”` : mention;
  });
}

export interface ShownOption {
  label: string;
  text: string;
  /** Equal only for equal values, which `text` may shorten. */
  exact: string;
  usual: boolean;
}

function brief(list: unknown[]): string {
  return list.length > 12 || typeof list[0] === "object"
    ? counted(list.length, "entry", "entries")
    : list.join(", ");
}

function otherText({ name, value }: OtherOption): string {
  if (!Array.isArray(value)) return JSON.stringify(value);
  const noun = { foldIds: "fold", foldGroups: "group" }[name];
  return noun ? counted(new Set(value).size, noun) : brief(value);
}

/** Every option that has a value, in words. */
export function describeOptions(options: FitOptions): ShownOption[] {
  const known = OPTIONS.map((option) => {
    const exact = optionValue(option, options);
    const words = new Map(
      option.choices ?? [
        ["true", "yes"],
        ["false", "no"],
      ],
    );
    const text = words.get(exact) ?? brief(exact.split(","));
    return { label: option.label, text, exact, usual: exact === option.usual };
  });
  const others = otherOptions(options).map((other) => ({
    label: other.label,
    text: otherText(other),
    exact: JSON.stringify(other.value),
    usual: false,
  }));
  return [...known, ...others].filter(({ exact }) => exact !== "");
}
