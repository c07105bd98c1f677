// The settings with which any table is read. What is left empty is detected.

import { Field, type FieldSpec } from "./field";

function detected(...words: string[]): [string, string][] {
  return [["", "detected"], ...words.map((word): [string, string] => [word, word])];
}

// biome-ignore format: a table
const SETTINGS: FieldSpec[] = [
  { name: "delimiter", label: "Delimiter", kind: "choice", choices: detected("comma", "tab", "semicolon", "space", "pipe") },
  { name: "decimal", label: "Decimal mark", kind: "choice", choices: detected("point", "comma") },
  { name: "header", label: "First line", kind: "choice", choices: [["", "detected"], ["true", "names the columns"], ["false", "is data"]] },
  { name: "skipLines", label: "Lines above the table", kind: "whole", placeholder: "detected" },
  { name: "rowNames", label: "Column of row names", kind: "text", placeholder: "detected" },
  { name: "textColumns", label: "Columns of categories", kind: "names", placeholder: "detected" },
  { name: "na", label: "Also means missing", kind: "names", placeholder: "such as -999" },
  { name: "annotation", label: "Columns of annotation", kind: "names", placeholder: "detected",
    hint: "If features are in rows." },
  { name: "samples", label: "Columns of samples", kind: "names", placeholder: "all others",
    hint: "If features are in rows." },
  { name: "encoding", label: "Encoding", kind: "text", placeholder: "detected" },
  { name: "format", label: "Format", kind: "choice", choices: detected("text", "arff", "gct", "geo", "plink", "mtx", "npy", "svmlight0", "svmlight1") },
  { name: "dropIncomplete", label: "Leave out incomplete rows", kind: "switch", usual: "false" },
  { name: "transpose", label: "Features are in rows", kind: "switch", usual: "false" },
  { name: "noRowNames", label: "No column names the rows", kind: "switch", usual: "false" },
];

export function readingFields(): Field[] {
  return SETTINGS.map((spec) => new Field(spec));
}

export const WEIGHTS: FieldSpec = {
  name: "weights",
  label: "Column of weights",
  kind: "text",
  placeholder: "equal weights",
};

export const OFFSET: FieldSpec = {
  name: "offset",
  label: "Columns of offsets",
  kind: "names",
  placeholder: "none",
};

export const BY_POSITION: FieldSpec = {
  name: "byPosition",
  label: "Pair the rows in order, whatever their names",
  kind: "switch",
  usual: "false",
};
