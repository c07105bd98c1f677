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

export interface Dataset {
  id: string;
  name: string;
  rows: number;
  features: number;
  responses: number;
  sparse: boolean;
  labelled: boolean;
  sizeBytes: string;
  createTime: string;
  temporary: boolean;
  digest: string;
}

export interface ModelSummary {
  id: string;
  name: string;
  createTime: string;
  datasetId: string;
  family: string;
  points: number;
  rows: number;
  features: number;
  responses: number;
  unconvergedPoints: number;
  stopReason: string;
  warnings: string[];
  solveSeconds: number;
  lambdaMin?: number;
}

export interface TaskProgress {
  solvedTasks: number;
  plannedTasks: number;
  secondsLeft?: number;
}

export interface FitJob {
  id: string;
  name: string;
  state: `FIT_STATE_${"QUEUED" | "RUNNING" | "SUCCEEDED" | "FAILED" | "CANCELLED"}`;
  datasetId: string;
  family: string;
  tolerance: number;
  plannedPoints: number;
  solvedPoints: number;
  plannedFolds: number;
  solvedFolds: number;
  tasks?: TaskProgress;
  createTime: string;
  startTime?: string;
  endTime?: string;
  error?: { message: string };
  model?: ModelSummary;
  /** Set by the page, for a model whose fit has no record. */
  recordless?: boolean;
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
  partial: boolean;
}

export interface StrengthsEvent {
  job?: FitJob;
  point?: PathPoint;
  strengths?: Strengths;
  fold?: { solvedFolds: number };
  heartbeat?: { tasks?: TaskProgress };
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

export interface AlphaCurve extends ErrorCurve {
  alpha: number;
  lambda: number[];
  best: Double;
}

export interface CrossValidation extends ErrorCurve {
  measure: string;
  folds: number;
  lambdaMin: number;
  lambdaOneSe: number;
  gammaMin: number;
  gammaOneSe: number;
  relaxedCurves: (ErrorCurve & { gamma: number })[];
  alphaCurves: AlphaCurve[];
}

export interface Stability {
  halfSamples: number;
  maxSelected: number;
  candidates: number;
  frequencies: number[];
  bounds: { frequency: number; selected: number; falseSelections: Double }[];
}

export interface StableFeatures {
  stability: Stability;
  featureNames: string[];
}

/** options.ts knows the fields. */
export interface FitOptions {
  [name: string]: unknown;
  crossValidation?: Record<string, unknown>;
  stability?: Record<string, unknown>;
}

/** A model without its features and coefficients. */
export interface Outline {
  id: string;
  name: string;
  datasetId: string;
  family: string;
  options?: FitOptions;
  rows: number;
  responseNames: string[];
  labelName: string;
  offsetNames: string[];
  points: PathPoint[];
  crossValidation?: CrossValidation;
  stability?: Stability;
}

export interface Score {
  modelId: string;
  measure: string;
  error: Double;
  standardError: Double;
}

/** The header Grouppath-Notes. */
export interface Notes {
  accounts: string[];
  warnings: string[];
}

export interface ColumnPreview {
  name: string;
  text: boolean;
  missing: number;
  cells: string[];
}

export interface TablePreview {
  rows: number;
  sparse: boolean;
  candidates: ColumnPreview[];
  rowNames: string[];
}

export interface UploadedTable {
  dataset: Dataset;
  labels: number[];
}

export interface Confusion {
  actual: string;
  predicted: string;
  weight: number;
}

export interface ClassScore {
  name: string;
  precision?: number;
  recall?: number;
}

export interface ResponseCheck {
  name: string;
  rmse: Double;
  rSquared?: Double;
  observed: number[];
  predicted: number[];
  rows: number;
}

export interface ModelCheck {
  assessment: {
    rows: number;
    deviance: Double;
    mse: Double;
    mae: Double;
    misclassification?: number;
    balancedError?: number;
    auc?: number;
    classes: ClassScore[];
    confusion: Confusion[];
    omittedConfusionCells: number;
  };
  responses: ResponseCheck[];
}
