// The model at one point of the path.

import type { NamedPoint, PathPoint } from "../api/messages";

export interface SelectedFeature {
  feature: number;
  name: string;
  /** On the data's own scale. */
  coefficients: number[];
  scale: number;
  strength: number;
}

export interface Solution {
  point: PathPoint;
  /** 1 unless the point has an unpenalised refit to blend with. */
  gamma: number;
  responseNames: string[];
  intercept: number[];
  /** The strongest first. */
  selected: SelectedFeature[];
}

export function solutionAt(named: NamedPoint, wantedGamma: number): Solution {
  const { point, responseNames } = named;
  const gamma = point.relaxation === "RELAXATION_FITTED" ? wantedGamma : 1;
  const blend = (penalised: number[], relaxed: number[]) =>
    penalised.map((value, k) => gamma * value + (1 - gamma) * (relaxed[k] ?? 0));
  const values = blend(point.coefficients, point.relaxedCoefficients);
  const selected = point.support.map((feature, row) => {
    const coefficients = values.slice(row * responseNames.length, (row + 1) * responseNames.length);
    const scale = named.featureScales[row] ?? 1;
    const strength = scale * Math.hypot(...coefficients);
    return { feature, name: named.featureNames[row] ?? "", coefficients, scale, strength };
  });
  selected.sort((a, b) => b.strength - a.strength);
  const intercept = blend(point.intercept, point.relaxedIntercept);
  return { point, gamma, responseNames, intercept, selected };
}
