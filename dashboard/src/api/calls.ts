// Calls the server, and tries again for as long as it is away.

import { storedToken } from "./token";

/** Longer than the server's heartbeats are apart. */
export const PATIENCE_MS = 45_000;

/** A parameter that may settle a refusal, and the text by which its message names it. */
export interface Advice {
  name: string;
  value: string;
  text: string;
}

export interface ErrorReply {
  error?: { status: string; message: string; parameters?: Advice[] };
}

/** The server's own answer that it will not do something. */
export class Refusal extends Error {
  constructor(
    readonly status: string,
    message: string,
    readonly parameters: Advice[] = [],
  ) {
    super(message);
  }
}

/** For the page's frame to fill in. */
export const observer = {
  /** `cause` is empty once the server answers again. */
  onTrouble(_cause: string): void {},
  onUnauthenticated(): void {},
};

export function route(kind: "fits" | "models" | "datasets", id: string, verb?: string): string {
  return `v1/${kind}/${encodeURIComponent(id)}${verb ? `:${verb}` : ""}`;
}

export function refusalOf(status: number, { error }: ErrorReply): Error {
  // Anything else comes from a proxy that has no replica to ask.
  if (!error) return new Error(`HTTP ${status}`);
  return new Refusal(error.status, error.message, error.parameters);
}

/** One try. It throws unless the status is a success. */
export async function call(route: string, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(init.headers);
  const token = storedToken();
  if (token && !headers.has("Authorization")) headers.set("Authorization", `Bearer ${token}`);
  const response = await fetch(route, { ...init, headers });
  if (response.ok) return response;
  if (response.status === 401) observer.onUnauthenticated();
  throw refusalOf(response.status, await response.json().catch(() => ({})));
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resume) => setTimeout(resume, milliseconds));
}

/** A hidden tab asks for nothing, since a browser has only six connections for each server. */
async function untilVisible(): Promise<void> {
  while (document.hidden) {
    await new Promise((resume) =>
      document.addEventListener("visibilitychange", resume, { once: true }),
    );
  }
}

/** Repeats `attempt` until it succeeds, the server refuses it for good, or `signal` aborts. */
export async function persist<T>(signal: AbortSignal, attempt: () => Promise<T>): Promise<T> {
  for (let delay = 200; ; delay = Math.min(2 * delay, 3000)) {
    await untilVisible();
    signal.throwIfAborted();
    try {
      const result = await attempt();
      observer.onTrouble("");
      return result;
    } catch (error) {
      signal.throwIfAborted();
      const refused = error instanceof Refusal;
      if (refused && !["UNAVAILABLE", "RESOURCE_EXHAUSTED"].includes(error.status)) throw error;
      if (!document.hidden) {
        observer.onTrouble(refused ? error.message : "the server does not answer");
      }
    }
    await pause(delay * (0.5 + Math.random()));
  }
}

export function get<T>(route: string, signal: AbortSignal): Promise<T> {
  return persist(signal, async () => {
    const limit = AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]);
    return (await call(route, { signal: limit })).json();
  });
}

/** As `get`, but unset if there is no such thing. */
export function find<T>(route: string, signal: AbortSignal): Promise<T | undefined> {
  return get<T>(route, signal).catch((error) => {
    if (error instanceof Refusal && error.status === "NOT_FOUND") return undefined;
    throw error;
  });
}
