// Follows a fit's server-sent events. The browser's own EventSource cannot send a token, and gives
// up at a proxy's first error.

import { createParser } from "eventsource-parser";
import { call, type ErrorReply, observer, PATIENCE_MS, persist, Refusal } from "./calls";

const LAST_EVENT_ID = "end";

/** Delivers each numbered event once, over any number of connections, until the fit has ended. */
export function follow<T>(
  route: string,
  signal: AbortSignal,
  onEvent: (event: T) => void,
): Promise<void> {
  let lastId = "";
  return persist(signal, async () => {
    const connection = new AbortController();
    const hangUp = () => connection.abort();
    document.addEventListener("visibilitychange", hangUp, { signal: connection.signal });
    let silence = setTimeout(hangUp, PATIENCE_MS);
    const parser = createParser({
      onEvent({ id, data }) {
        const event: T & ErrorReply = JSON.parse(data);
        if (event.error) throw new Refusal(event.error.status, event.error.message);
        observer.onTrouble("");
        onEvent(event);
        lastId = id ?? lastId;
      },
    });
    try {
      const response = await call(route, {
        headers: lastId ? { "Last-Event-ID": lastId } : {},
        signal: AbortSignal.any([signal, connection.signal]),
      });
      const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
      for (let text = await reader?.read(); text?.value; text = await reader?.read()) {
        clearTimeout(silence);
        silence = setTimeout(hangUp, PATIENCE_MS);
        parser.feed(text.value);
      }
      if (lastId !== LAST_EVENT_ID) throw new Error("the stream broke off");
    } finally {
      clearTimeout(silence);
      hangUp();
    }
  });
}
