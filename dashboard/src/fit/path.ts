// What has arrived of a fit, arranged for drawing.

import type { CrossValidation, FitJob, Outline, PathPoint, Strengths } from "../api/messages";
import { hasEnded } from "../job";

/** One feature's strength along the path. */
export class Trace {
  peak = 0;
  private readonly values: number[] = [];

  /** `first` is the first point that has the feature. `partial` is the path's. */
  constructor(
    readonly name: string,
    readonly first: number,
    private readonly partial: boolean[],
  ) {}

  /** NaN if it is not known, because the point has too many features for all to be sent. */
  at(index: number): number {
    const strength = index < this.first ? 0 : this.values[index - this.first];
    return strength || (this.partial[index] ? Number.NaN : 0);
  }

  set(index: number, strength: number): void {
    while (this.first + this.values.length < index) this.values.push(0);
    this.values.push(strength);
    this.peak = Math.max(this.peak, strength);
  }

  truncate(points: number): void {
    this.values.splice(points - this.first);
    this.peak = Math.max(0, ...this.values);
  }
}

export class Path {
  readonly points: PathPoint[] = [];
  /** Each point's place on the horizontal axis: −log₁₀ λ, and a step further on for λ = 0. */
  readonly places: number[] = [];
  readonly traces = new Map<number, Trace>();
  /** For each point, whether only some of its features were sent. */
  readonly partial: boolean[] = [];
  /** False if the features' scales are lost, so that strengths are plain norms. */
  scaled = true;
  crossValidation?: CrossValidation;
  /** Of the model. */
  alpha?: number;

  constructor(public job: FitJob) {}

  setOutline({ crossValidation, options }: Outline): void {
    this.crossValidation = crossValidation;
    this.alpha = Number(options?.alpha ?? 1);
  }

  /** A fit that ends abruptly loses the points that were sent but not yet stored. */
  setJob(job: FitJob): void {
    this.job = job;
    if (!hasEnded(job) || this.points.length <= job.solvedPoints) return;
    this.points.length = this.places.length = this.partial.length = job.solvedPoints;
    for (const [feature, trace] of this.traces) {
      if (trace.first < job.solvedPoints) trace.truncate(job.solvedPoints);
      else this.traces.delete(feature);
    }
  }

  add(point: PathPoint, strengths: Strengths): void {
    const [first = 0, last = 0] = [this.places[0], this.places.at(-1)];
    const beyond = last + ((last - first) / 10 || 1);
    this.places.push(point.lambda > 0 ? -Math.log10(point.lambda) : beyond);
    this.points.push(point);
    this.partial.push(strengths.partial);
    this.scaled = strengths.scaled;
    strengths.support.forEach((feature, k) => {
      let trace = this.traces.get(feature);
      if (!trace) {
        trace = new Trace(strengths.featureNames[feature] ?? "", point.index, this.partial);
        this.traces.set(feature, trace);
      }
      trace.set(point.index, strengths.values[k] ?? 0);
    });
  }

  /** The axis. It has room for the points to come, so that it stays still while the path grows. */
  span(): [number, number] {
    const [first = 0, last = 0] = [this.places[0], this.places.at(-1)];
    if (first === last) return [first - 0.5, first + 0.5];
    const total = hasEnded(this.job) ? this.job.solvedPoints : this.job.plannedPoints;
    const step = last - (this.places.at(-2) ?? last);
    const end = last + step * Math.max(0, total - this.points.length);
    const margin = (end - first) / 80;
    return [first - margin, end + margin];
  }

  /** The index of the point closest to `lambda`. */
  nearest(lambda: number): number {
    if (lambda <= 0) return this.points.length - 1;
    const distances = this.places.map((place) => Math.abs(place + Math.log10(lambda)));
    return distances.indexOf(Math.min(...distances));
  }
}
