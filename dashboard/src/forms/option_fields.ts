// The form's controls for a fit's options, and the options that they make.

import type { FitOptions } from "../api/messages";
import { type Child, html } from "../dom";
import { splitList } from "../format";
import {
  type ClassWeights,
  OPTIONS,
  type Option,
  type OtherOption,
  optionValue,
  otherOptions,
  TOPICS,
} from "../options";
import { Field, type FieldSpec, fieldGrid, folded, Mistake } from "./field";

/** Where a first fit differs from the command line's defaults. */
const FIRST_FIT: FitOptions = { crossValidation: { folds: 10, heldOut: true } };

/** It is a setting of the upload, whose reply has the labels for the option `foldGroups`. */
const GROUPS: FieldSpec = {
  name: "foldColumn",
  label: "Column of groups",
  kind: "text",
  placeholder: "none",
  hint: "Rows with the same value, such as one patient’s, stay together.",
  settles: /^fold_groups /,
};

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function parseNumber({ name, kind }: Option, word: string): number {
  const value = NUMBER.test(word) ? Number(word) : Number.NaN;
  if (kind !== "whole" && Number.isFinite(value)) return value;
  if (Number.isInteger(value) && value >= 0 && value < 2 ** (name === "seed" ? 32 : 31))
    return value;
  const wanted = kind === "whole" ? "count, such as 10" : "number, such as 0.5";
  throw new Mistake(name, `“${word}” is not a ${wanted}`);
}

function parseClassWeights(option: Option, text: string): ClassWeights {
  if (text.toLowerCase() === "balanced") return { balanced: true };
  const classes = splitList(text).map((item) => {
    const [, name, weight = ""] = /^(.*?)\s*=\s*([^=]*)$/s.exec(item) ?? [];
    if (name) return { name, weight: parseNumber(option, weight) };
    throw new Mistake(option.name, `“${item}” is neither balanced nor a weight, such as rare=5`);
  });
  return { classes };
}

function parsed(option: Option, text: string): unknown {
  if (option.name === "classWeights") return parseClassWeights(option, text);
  if (option.kind === "switch") return text === "true";
  if (option.kind === "choice") return text;
  if (option.kind !== "numbers") return parseNumber(option, text);
  return text
    .split(/[,\s]+/)
    .filter(Boolean)
    .map((word) => parseNumber(option, word));
}

export class OptionFields {
  private readonly byOption = new Map(OPTIONS.map((option) => [option, new Field(option)]));
  private readonly groups: Field[];
  /** Those of an earlier fit that have no fields. */
  private readonly kept: OtherOption[];

  /** `ofTable` says whether the data is yet to be uploaded, so that it has columns to name. */
  constructor(inherited: FitOptions | undefined, ofTable: boolean) {
    for (const [option, field] of this.byOption) {
      field.value = optionValue(option, inherited ?? FIRST_FIT);
    }
    this.groups = ofTable ? [new Field(GROUPS)] : [];
    this.kept = otherOptions(inherited ?? {});
  }

  get fields(): Field[] {
    return [...this.byOption.values(), ...this.groups];
  }

  /** `first` stands before the common options. */
  view(first: Field): Child[] {
    const [common = "", ...topics] = TOPICS.map(([title, options]) => {
      const fields = options.flatMap((option) => this.byOption.get(option) ?? []);
      if (!title) return fieldGrid([first, ...fields]);
      if (options[0]?.within === "crossValidation") fields.push(...this.groups);
      return html("fieldset", { class: "topic" }, html("legend", {}, title), fieldGrid(fields));
    });
    const kept = this.kept.map(({ label }) => label.toLowerCase()).join(", ");
    const note = kept && html("p", { class: "note" }, `Kept from the earlier fit: ${kept}.`);
    return [common, folded("More options", ...topics), note];
  }

  /** Throws a Mistake for what cannot be sent. */
  read(): FitOptions {
    const options: FitOptions = {};

    const [folds, halves]: [FitOptions, FitOptions] = [{}, {}];
    const parts: Record<string, FitOptions> = { crossValidation: folds, stability: halves };
    for (const { name, within, value } of this.kept) (parts[within ?? ""] ?? options)[name] = value;
    for (const [option, { value }] of this.byOption) {
      if (value) (parts[option.within ?? ""] ?? options)[option.name] = parsed(option, value);
    }
    if (folds.folds !== undefined) folds.foldIds = folds.splits = undefined;
    if (folds.folds !== undefined || folds.foldIds || folds.splits) options.crossValidation = folds;
    if (halves.halfSamples !== undefined) options.stability = { seed: folds.seed, ...halves };
    if (!options.crossValidation && !options.stability) options.foldGroups = undefined;

    const alphas = (options.alpha ?? []) as number[];
    options.alpha = alphas[0];
    if (alphas.length < 2) return options;
    if (alphas.some((alpha) => alpha > 1)) {
      throw new Mistake("alpha", "each value must be from 0 to 1, with a point as in 0.5");
    }
    if (!options.crossValidation)
      throw new Mistake("folds", "choosing among values of α needs folds");
    folds.alphas = alphas;
    return options;
  }
}
