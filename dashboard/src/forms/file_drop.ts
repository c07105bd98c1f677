// A place to drop or choose a file, and the progress of its upload.

import { type Uploaded, upload } from "../api/upload";
import { button, html, update } from "../dom";
import { byteSize } from "../format";
import { problemBox } from "./field";

export class FileDrop {
  readonly element: HTMLElement;
  readonly problem = problemBox();
  file?: File;
  private readonly caption: HTMLElement;

  constructor(
    label: string,
    private readonly invitation: string,
    onFile: () => void,
  ) {
    const input = html("input", { type: "file", class: "unseen", "aria-label": label });
    this.caption = html("span", { class: "note" });
    const zone = html("label", { class: "drop" }, input, html("strong", {}, label), this.caption);
    this.element = html("div", {}, zone, this.problem);
    const take = (file?: File) => {
      if (!file) return;
      this.set(file);
      // So that choosing the same file again, once it is mended, counts as a change.
      input.value = "";
      onFile();
    };
    input.addEventListener("change", () => take(input.files?.[0]));
    zone.addEventListener("dragover", (event) => {
      event.preventDefault();
      zone.classList.add("over");
    });
    zone.addEventListener("dragleave", () => zone.classList.remove("over"));
    zone.addEventListener("drop", (event) => {
      event.preventDefault();
      zone.classList.remove("over");
      take(event.dataTransfer?.files[0]);
    });
    this.set(undefined);
  }

  set(file?: File): void {
    this.file = file;
    this.caption.parentElement?.classList.toggle("filled", file !== undefined);
    const chosen =
      file && `${file.name} (${byteSize(file.size)}). Drop or choose another to replace it.`;
    update(this.caption, chosen ?? this.invitation);
  }
}

/** One upload at a time: a new one ends the one before. */
export class Transfer {
  readonly element: HTMLElement;
  private readonly bar = html("progress", { "aria-label": "Upload" });
  private readonly caption = html("span", { class: "note" });
  private current = new AbortController();

  constructor(private readonly signal: AbortSignal) {
    const stop = button("Stop", () => this.stop());
    this.element = html("div", { class: "transfer", hidden: "" }, this.bar, this.caption, stop);
  }

  stop(): void {
    this.current.abort();
    this.element.hidden = true;
  }

  /** Unset if it was stopped. */
  async post(route: string, body: Blob | FormData): Promise<Uploaded | undefined> {
    this.stop();
    this.current = new AbortController();
    const signal = AbortSignal.any([this.signal, this.current.signal]);
    this.show(0, 1, "Uploading…");
    try {
      return await upload(route, body, signal, (sent, total) => {
        const text = `Uploaded ${byteSize(sent)} of ${byteSize(total)}`;
        this.show(sent, total, sent < total ? text : "The server is reading it…");
      });
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    } finally {
      if (!signal.aborted) this.element.hidden = true;
    }
  }

  private show(sent: number, total: number, text: string): void {
    this.element.hidden = false;
    if (sent < total) this.bar.value = sent / total;
    else this.bar.removeAttribute("value");
    update(this.caption, text);
  }
}
