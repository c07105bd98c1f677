// Commands for a shell, which reach the server that the page came from.

import type { Access, FitOptions, Load } from "./api/messages";
import { choiceWord, nameList } from "./format";
import { hasOwnSplits, OPTIONS, optionValue, otherOptions } from "./options";

function shellWord(word: string): string {
  return /^[\w.,:=/+@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A value that starts with a dash would pass for a flag. */
export function flag(name: string, value: string): string[] {
  return value.startsWith("-") ? [`${name}=${value}`] : [name, value];
}

export function fitCommand(words: string[], load: Load, access: Access): string {
  const all = ["grouppath", "fit", ...words];
  if (load.grpcPort === 0) {
    all.push("--store", "STORE");
  } else {
    all.push("--server", `${location.hostname}:${load.grpcPort}`);
    if (location.protocol === "https:") all.push("--tls");
    if (access.tokenRequired) all.unshift("GROUPPATH_TOKEN=TOKEN");
  }
  return all.map(shellWord).join(" ");
}

/** Unset if some option has no flag, or needs a file. */
export function optionFlags(options: FitOptions): string[] | undefined {
  const others = otherOptions(options);
  const generated = optionValue({ name: "lambda" }, options) === "";
  if (hasOwnSplits(options) || others.some(({ name }) => name !== "exclude")) return undefined;
  const words = OPTIONS.flatMap((option) => {
    const value = optionValue(option, options);
    const ofGrid = option.name === "nLambda" || option.name === "lambdaMinRatio";
    if (value === "" || value === option.usual || (ofGrid && !generated)) return [];
    if (option.kind === "switch") return [option.flag];
    return flag(option.flag, option.kind === "choice" ? choiceWord(value) : value);
  });
  return words.concat(
    others.flatMap(({ value }) => flag("--exclude", nameList(value as string[]))),
  );
}

/** Posts the FitRequest in `file`. */
export function curlCommand(file: string, access: Access): string {
  const token = access.tokenRequired ? ["-H", "Authorization: Bearer TOKEN"] : [];
  const address = new URL("v1/fits", location.href).href;
  return ["curl", ...token, "-d", `@${file}`, address].map(shellWord).join(" ");
}
