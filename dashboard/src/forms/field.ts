// Labelled controls, and the server's refusals beside them.

import { type Advice, Refusal } from "../api/calls";
import { button, type Child, html, uniqueId } from "../dom";
import { nameList, sentence } from "../format";
import { inFormWords } from "../options";

export interface FieldSpec {
  /** As the server calls it. */
  name: string;
  label: string;
  kind: "text" | "names" | "number" | "whole" | "numbers" | "switch" | "choice";
  choices?: [value: string, label: string][];
  usual?: string;
  placeholder?: string;
  hint?: string;
  /** Finds a refusal that this settles, though it does not start with `name`. */
  settles?: RegExp;
}

/** A part of a form that a refusal can name. */
export interface Control {
  readonly spec: FieldSpec;
  readonly element: HTMLElement;
  readonly problem: HTMLElement;
  /** What takes the focus. */
  readonly input: HTMLElement;
  /** As a parameter's text. */
  readonly value: string;
  /** Takes a value that the server has suggested. */
  adopt(value: string): void;
}

export function problemBox(): HTMLElement {
  return html("div", { class: "problem", role: "alert", id: uniqueId() });
}

export class Field implements Control {
  readonly element: HTMLElement;
  readonly problem = problemBox();
  readonly input: HTMLInputElement | HTMLSelectElement;

  constructor(readonly spec: FieldSpec) {
    const hint = html("div", { class: "note", id: uniqueId() }, spec.hint ?? "");
    const shared = { id: uniqueId(), "aria-describedby": `${hint.id} ${this.problem.id}` };
    const label = html("label", { for: shared.id }, spec.label);
    const choices = spec.choices?.map(([value, text]) => html("option", { value }, text));
    const placeholder = spec.placeholder ?? spec.usual ?? "";
    if (choices) this.input = html("select", shared, ...choices);
    else if (spec.kind === "switch") this.input = html("input", { ...shared, type: "checkbox" });
    else this.input = html("input", { ...shared, type: "text", placeholder, autocomplete: "off" });
    const parts = spec.kind === "switch" ? [this.input, label] : [label, this.input];
    this.element = html(
      "div",
      { class: spec.kind === "switch" ? "field switch" : "field" },
      ...parts,
      hint,
      this.problem,
    );
    this.value = "";
  }

  /** Empty if it is as usual. */
  get value(): string {
    const { input, spec } = this;
    const text = spec.kind === "switch" ? `${(input as HTMLInputElement).checked}` : input.value;
    return text.trim() === spec.usual ? "" : text.trim();
  }

  set value(value: string) {
    const { input, spec } = this;
    const full = value || (spec.usual ?? "");
    if (spec.kind === "switch") (input as HTMLInputElement).checked = full === "true";
    else input.value = spec.kind === "choice" ? full : full === spec.usual ? "" : value;
  }

  adopt(value: string): void {
    if (this.spec.kind === "names")
      this.value = [this.value, nameList([value])].filter(Boolean).join();
    else this.value = choiceFor(this.spec, value)?.[0] ?? value;
  }
}

/** The server may spell FAMILY_GAUSSIAN as gaussian. */
function choiceFor({ choices }: FieldSpec, value: string): [string, string] | undefined {
  return choices?.find(([each]) => each === value || each.endsWith(`_${value.toUpperCase()}`));
}

/** What the form's own words are for a parameter and its value. */
function wording({ spec }: Control, value: string): string {
  if (!value || spec.kind === "switch") return spec.label;
  return `${spec.label}: ${choiceFor(spec, value)?.[1] ?? value}`;
}

/** A value that the page cannot send at all. */
export class Mistake extends Error {
  constructor(
    readonly control: string,
    message: string,
  ) {
    super(message);
  }
}

export class Form {
  /** For a refusal that no control settles. */
  private fallback?: HTMLElement;

  constructor(readonly controls: Control[]) {}

  named(name: string): Control | undefined {
    return this.controls.find(({ spec }) => spec.name === name);
  }

  /** The values that are given, of the named controls or of all. */
  query(names = this.controls.map(({ spec }) => spec.name)): URLSearchParams {
    const pairs = names.map((name) => [name, this.named(name)?.value ?? ""]);
    return new URLSearchParams(pairs.filter(([, value]) => value));
  }

  clearProblems(): void {
    this.fallback?.replaceChildren();
    for (const { problem, input } of this.controls) {
      problem.replaceChildren();
      input.ariaInvalid = null;
    }
  }

  /** Shows `error` beside the control that settles it, or else in `fallback`. */
  refuse(error: Error, fallback: HTMLElement, retry: () => void): void {
    this.clearProblems();
    this.fallback = fallback;
    const advice = error instanceof Refusal ? error.parameters : [];
    // A fit's refusal starts with the field at fault.
    const first = error.message.match(/^[a-z_]+/)?.[0].replace(/_(.)/g, (_, c) => c.toUpperCase());
    const culprit = error instanceof Mistake ? error.control : (first ?? "");
    const settling = this.controls.filter(({ spec }) => spec.settles?.test(error.message));
    const control = [...advice, { name: culprit }, ...settling.map(({ spec }) => spec)]
      .map(({ name }) => this.named(name))
      .find((each) => each && !each.element.closest("[hidden]"));
    const fixes = advice.flatMap((each) => this.fix(each, retry));
    let message = this.reword(error.message, advice);
    if (control?.spec.name === culprit && advice.length === 0)
      message = message.replace(/^[a-z_]+(?= is )/, "this");
    (control?.problem ?? fallback).append(html("p", {}, sentence(message)), ...fixes);
    if (!control) return;
    control.element.closest("details")?.setAttribute("open", "");
    control.input.ariaInvalid = "true";
    control.input.focus();
    control.problem.scrollIntoView({ block: "nearest" });
  }

  /** Puts the controls' labels in place of the parameters in a refusal or a warning. */
  reword(message: string, advice?: Advice[]): string {
    const mentions =
      advice ??
      [...message.matchAll(/`(\w+)(?:="?([^`"]*)"?)?`/g)].map(([text, name = "", value = ""]) => ({
        text,
        name,
        value,
      }));
    let worded = inFormWords(message);
    for (const { name, value, text } of mentions) {
      const control = this.named(name);
      if (!control) continue;
      const label = `“${wording(control, value)}”`;
      worded = worded
        .replaceAll(`pass ${text}`, () => `set ${label}`)
        .replaceAll(text, () => label);
    }
    return worded;
  }

  private fix({ name, value }: Advice, retry: () => void): Child[] {
    const control = this.named(name);
    if (!control || !value) return [];
    return [
      button(wording(control, value), () => {
        control.adopt(value);
        control.input.focus();
        retry();
      }),
    ];
  }
}

export function fieldGrid(controls: Control[]): HTMLElement {
  const group = (switches: boolean) =>
    html(
      "div",
      { class: "fields" },
      ...controls.filter(({ spec }) => (spec.kind === "switch") === switches).map((c) => c.element),
    );
  return html("div", {}, group(false), group(true));
}

export function folded(summary: string, ...content: Child[]): HTMLDetailsElement {
  return html("details", { class: "folded" }, html("summary", {}, summary), ...content);
}
