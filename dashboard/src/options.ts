// A fit's options, once: for the form, for a fit's page, for comparing, and for the command.

import type { FitOptions } from "./api/messages";
import { counted } from "./format";
import type { FieldSpec } from "./forms/field";

export interface Option extends FieldSpec {
  /** A switch's flag gives the value that is not the usual one. */
  flag: string;
  /** The value of a fit that does not give it, if that is fixed. */
  usual?: string;
  /** Whether it is a field of `crossValidation`. */
  ofFolds?: boolean;
  /** Whether the form shows it without being unfolded. */
  common?: boolean;
}

export const MEASURES: [string, string][] = [
  ["MEASURE_DEVIANCE", "deviance"],
  ["MEASURE_MISCLASSIFICATION", "misclassification"],
  ["MEASURE_MSE", "mean squared error"],
  ["MEASURE_MAE", "mean absolute error"],
];

export function measureName(measure: string): string {
  return new Map(MEASURES).get(measure) ?? "error";
}

// biome-ignore format: a table
export const OPTIONS: Option[] = [
  { name: "family", flag: "--family", label: "The responses are", kind: "choice", common: true,
    choices: [["", "detected"], ["FAMILY_GAUSSIAN", "amounts (gaussian)"], ["FAMILY_MULTINOMIAL", "classes (multinomial)"]] },
  { name: "folds", flag: "--cv", label: "Cross-validation folds", kind: "whole", common: true, ofFolds: true,
    placeholder: "none", hint: "To choose λ. Empty for none." },
  { name: "alpha", flag: "--alpha", label: "Mixing α", kind: "number", usual: "1", common: true,
    hint: "From 0 (ridge) to 1 (lasso)." },
  { name: "measure", flag: "--measure", label: "Held-out error", kind: "choice", usual: "MEASURE_DEVIANCE", ofFolds: true,
    choices: MEASURES },
  { name: "seed", flag: "--seed", label: "Seed of the folds", kind: "whole", usual: "0", ofFolds: true },
  { name: "entrywise", flag: "--entrywise", label: "Entrywise share τ", kind: "number", usual: "0",
    hint: "At 0, a feature enters for all responses at once." },
  { name: "nLambda", flag: "--n-lambda", label: "Points on the path", kind: "whole", usual: "100" },
  { name: "lambdaMinRatio", flag: "--lambda-min-ratio", label: "Last λ over first", kind: "number", placeholder: "automatic" },
  { name: "lambda", flag: "--lambda", label: "Values of λ", kind: "numbers", placeholder: "automatic",
    hint: "With commas between them." },
  { name: "maxFeatures", flag: "--max-features", label: "Most features", kind: "whole", placeholder: "no limit" },
  { name: "lowerLimit", flag: "--lower-limit", label: "Least coefficient", kind: "number", placeholder: "no limit" },
  { name: "upperLimit", flag: "--upper-limit", label: "Greatest coefficient", kind: "number", placeholder: "no limit" },
  { name: "tolerance", flag: "--tolerance", label: "Tolerance of the gap", kind: "number", usual: "0.000001" },
  { name: "maxIterations", flag: "--max-iterations", label: "Most steps for one λ", kind: "whole", usual: "1000000" },
  { name: "solver", flag: "--solver", label: "Solver", kind: "choice", usual: "SOLVER_AUTO",
    choices: [["SOLVER_AUTO", "automatic"], ["SOLVER_BLOCKWISE", "blockwise descent"]] },
  { name: "threads", flag: "--threads", label: "Most cores", kind: "whole", placeholder: "all that are free" },
  { name: "relax", flag: "--relax", label: "Also refit without the penalty", kind: "switch", usual: "false" },
  { name: "intercept", flag: "--no-intercept", label: "Fit an intercept", kind: "switch", usual: "true" },
  { name: "standardize", flag: "--no-standardize", label: "Standardise the features", kind: "switch", usual: "true" },
  { name: "standardizeResponse", flag: "--standardize-response", label: "Standardise the responses", kind: "switch", usual: "false" },
  { name: "earlyStop", flag: "--no-early-stop", label: "Stop once the fit is flat", kind: "switch", usual: "true" },
];

/** As its field holds it. Empty if the fit has none. */
export function optionValue(option: Pick<Option, "name" | "ofFolds">, options: FitOptions): string {
  const value = (option.ofFolds ? options.crossValidation : options)?.[option.name] ?? "";
  return `${value}`.endsWith("_UNSPECIFIED") ? "" : `${value}`;
}

/** What the table above lacks, such as settings for single features, or what a later server adds. */
export function otherOptions(options: FitOptions): [name: string, value: unknown][] {
  const { crossValidation, ...rest } = options;
  return Object.entries({ ...rest, ...crossValidation }).filter(
    ([name, value]) =>
      !OPTIONS.some((option) => option.name === name) &&
      (Array.isArray(value) ? value.length > 0 : value && !`${value}`.endsWith("_UNSPECIFIED")),
  );
}

const OTHER_LABELS: Record<string, string> = {
  exclude: "Excluded features",
  featureOptions: "Settings for single features",
  foldIds: "Given folds",
};

export interface ShownOption {
  label: string;
  text: string;
  /** Equal only for equal values, which `text` may shorten. */
  exact: string;
  usual: boolean;
}

/** Every option that has a value, in words. */
export function describeOptions(options: FitOptions): ShownOption[] {
  const brief = (list: unknown[]) =>
    list.length > 8 || typeof list[0] === "object"
      ? counted(list.length, "entry", "entries")
      : list.join(", ");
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
  const others = otherOptions(options).map(([name, value]) => ({
    label: OTHER_LABELS[name] ?? name,
    text: Array.isArray(value) ? brief(value) : JSON.stringify(value),
    exact: JSON.stringify(value),
    usual: false,
  }));
  return [...known, ...others].filter(({ exact }) => exact !== "");
}
