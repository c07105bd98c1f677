// Posts a file. Unlike fetch, XMLHttpRequest tells how much of it has left.

import { type ErrorReply, observer, refusalOf } from "./calls";
import type { Notes } from "./messages";
import { storedToken } from "./token";

export interface Uploaded {
  body: Blob;
  notes: Notes;
}

export async function upload(
  route: string,
  body: Blob | FormData,
  signal: AbortSignal,
  onProgress: (sent: number, total: number) => void,
): Promise<Uploaded> {
  signal.throwIfAborted();
  const request = new XMLHttpRequest();
  request.open("POST", route);
  request.responseType = "blob";
  const token = storedToken();
  if (token) request.setRequestHeader("Authorization", `Bearer ${token}`);
  // Or the browser would go by the file's name.
  if (body instanceof Blob) request.setRequestHeader("Content-Type", "application/octet-stream");
  request.upload.addEventListener("progress", ({ loaded, total }) => onProgress(loaded, total));
  signal.addEventListener("abort", () => request.abort());
  await new Promise((resume) => {
    request.addEventListener("loadend", resume);
    request.send(body);
  });
  signal.throwIfAborted();
  if (request.status === 0) {
    throw new Error(
      "the upload broke off: the server is away, or the file has changed since it was chosen",
    );
  }
  const reply: Blob = request.response ?? new Blob();
  if (request.status === 200) {
    const notes = request.getResponseHeader("Grouppath-Notes") ?? "{}";
    return { body: reply, notes: { accounts: [], warnings: [], ...JSON.parse(notes) } };
  }
  if (request.status === 401) observer.onUnauthenticated();
  throw refusalOf(request.status, await json<ErrorReply>(reply).catch(() => ({})));
}

export function json<T>(body: Blob): Promise<T> {
  return new Response(body).json();
}
