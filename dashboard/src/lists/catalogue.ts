// All of a tenant's fits and models, each with its data set and its held-out error.

import { find, get, route } from "../api/calls";
import { Listing } from "../api/listing";
import type { Dataset, FitJob, ModelSummary, Score } from "../api/messages";
import { hasEnded, jobOfModel } from "../job";

/** The most that the server gives at once. */
const SCORES_AT_ONCE = 100;
const NEWEST_FITS = 25;
const NEWEST_OTHERS = 3;

export interface Entry extends FitJob {
  dataset?: Dataset;
  score?: Score;
}

export class Catalogue {
  private readonly fits = new Listing<FitJob>("fits", NEWEST_FITS);
  private readonly models = new Listing<ModelSummary>("models", NEWEST_OTHERS);
  private readonly datasets = new Listing<Dataset>("datasets", NEWEST_OTHERS);
  /** A model never changes, so each is asked for once. */
  private readonly scores = new Map<string, Score | undefined>();

  constructor(private readonly signal: AbortSignal) {}

  /** Newest first. */
  entries(): Entry[] {
    const datasets = new Map(this.datasets.items.map((dataset) => [dataset.id, dataset]));
    const fitted = new Set(this.fits.items.map(({ id }) => id));
    const others = this.models.items.filter(({ id }) => !fitted.has(id)).map(jobOfModel);
    return [...this.fits.items, ...others]
      .map((job) => ({
        ...job,
        dataset: datasets.get(job.datasetId),
        score: this.scores.get(job.id),
      }))
      .sort((a, b) => Date.parse(b.createTime) - Date.parse(a.createTime));
  }

  forget(): void {
    for (const listing of [this.fits, this.models, this.datasets]) listing.forget();
  }

  /** Of the older fits, only those that are `watched` are asked for. */
  async refresh(watched: Entry[]): Promise<void> {
    const { fits, models, datasets, signal } = this;
    // The fits come last, so that no new model seems to have none.
    await Promise.all([models.refresh(signal), datasets.refresh(signal)]);
    await fits.refresh(signal);
    for (const { id } of watched) {
      const place = fits.items.findIndex((job) => job.id === id);
      const job = fits.items[place];
      if (!job || place < NEWEST_FITS || hasEnded(job)) continue;
      const now = await find<FitJob>(route("fits", id), signal);
      fits.items.splice(place, 1, ...(now ? [now] : []));
    }
  }

  /** Asks for some of the scores that `entries` lack. False if they lack none. */
  async score(entries: Entry[]): Promise<boolean> {
    const due = entries.filter(
      ({ id, model }) => model?.lambdaMin !== undefined && !this.scores.has(id),
    );
    const ids = due.slice(0, SCORES_AT_ONCE).map(({ id }) => id);
    if (ids.length === 0) return false;
    const scores = await getScores(ids, this.signal);
    for (const id of ids) this.scores.set(id, scores.get(id));
    return true;
  }
}

export async function getScores(ids: string[], signal: AbortSignal): Promise<Map<string, Score>> {
  const { scores } = await get<{ scores: Score[] }>(
    `v1/models:batchGetScores?models=${ids}`,
    signal,
  );
  return new Map(scores.map((score) => [score.modelId, score]));
}
