// The fields of the routes' replies that the page uses. /openapi.json describes them all.

export interface Access {
  tokenRequired: boolean;
  tenant: string;
  mayWrite: boolean;
}

export interface Load {
  ready: boolean;
  workers: number;
  busyWorkers: number;
  queuedFits: number;
  grpcPort: number;
}

export interface ModelSummary {
  rows: number;
  features: number;
  responses: number;
  unconvergedPoints: number;
  stopReason: string;
  warnings: string[];
  solveSeconds: number;
  lambdaMin?: number;
}

export interface FitJob {
  id: string;
  name: string;
  state: `FIT_STATE_${"QUEUED" | "RUNNING" | "SUCCEEDED" | "FAILED" | "CANCELLED"}`;
  family: string;
  tolerance: number;
  plannedPoints: number;
  solvedPoints: number;
  plannedFolds: number;
  solvedFolds: number;
  createTime: string;
  startTime?: string;
  endTime?: string;
  error?: { message: string };
  model?: ModelSummary;
}

export interface FitPage {
  fits: FitJob[];
  nextPageToken: string;
}

/** Proto3 JSON spells NaN and the infinities as text. */
export type Double = number | string;

export interface PathPoint {
  index: number;
  lambda: number;
  gap: Double;
  converged: boolean;
  devianceExplained: number;
  selectedFeatures: number;
  intercept: number[];
  support: number[];
  coefficients: number[];
  relaxation: string;
  relaxedIntercept: number[];
  relaxedCoefficients: number[];
}

export interface Strengths {
  support: number[];
  values: number[];
  featureNames: Record<number, string>;
  scaled: boolean;
}

export interface StrengthsEvent {
  job?: FitJob;
  point?: PathPoint;
  strengths?: Strengths;
  fold?: { solvedFolds: number };
}

export interface NamedPoint {
  point: PathPoint;
  featureNames: string[];
  featureScales: number[];
  responseNames: string[];
}

export interface ErrorCurve {
  mean: Double[];
  standardError: Double[];
}

export interface CrossValidation extends ErrorCurve {
  measure: string;
  folds: number;
  lambdaMin: number;
  lambdaOneSe: number;
  gammaMin: number;
  gammaOneSe: number;
  relaxedCurves: (ErrorCurve & { gamma: number })[];
}
