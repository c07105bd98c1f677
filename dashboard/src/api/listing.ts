// A whole list, newest first, that is kept current by asking mostly for its first page.

import { get } from "./calls";

/** The most that the server gives. */
const FULL_PAGE = 500;
/** Older items change only by being deleted, which is rare. */
const RELOAD_MS = 60_000;

export class Listing<Item extends { id: string }> {
  items: Item[] = [];
  private reloaded = -Infinity;

  constructor(
    private readonly kind: "fits" | "models" | "datasets",
    private readonly firstPage: number,
  ) {}

  /** Makes the next refresh ask for everything. */
  forget(): void {
    this.reloaded = -Infinity;
  }

  async refresh(signal: AbortSignal): Promise<void> {
    const whole = performance.now() - this.reloaded > RELOAD_MS;
    if (whole) this.reloaded = performance.now();
    const fresh: Item[] = [];
    for (let token = "", size = whole ? FULL_PAGE : this.firstPage; ; size = FULL_PAGE) {
      const route = `v1/${this.kind}?pageSize=${size}&pageToken=${token}`;
      const page = await get<Record<string, Item[]> & { nextPageToken: string }>(route, signal);
      fresh.push(...(page[this.kind] ?? []));
      token = page.nextPageToken;
      const known =
        token && !whole ? this.items.findIndex(({ id }) => id === fresh.at(-1)?.id) : -1;
      if (token && known < 0) continue;
      this.items = known < 0 ? fresh : fresh.concat(this.items.slice(known + 1));
      return;
    }
  }
}
