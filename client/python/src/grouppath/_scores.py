"""How each fold did at each penalty, and which penalty that chooses. Higher scores are better."""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from grouppath._errors import InvalidArgumentError
from grouppath._estimator_fit import Problem
from grouppath._estimator_options import Splits
from grouppath._model import Model
from grouppath._options import FitOptions
from grouppath._position import resolve
from grouppath.v1 import model_pb2, options_pb2

# The blends that a relaxed fit tries, as kGammas in the solver's cross_validation.h.
_GAMMAS = (1.0, 0.75, 0.5, 0.25, 0.0)


class Search(NamedTuple):
    # The path on all rows, at the l1_ratio that was chosen, and the place that was chosen on it.
    model: Model
    alpha: float
    gamma: float
    # For each l1_ratio: its grid, and the scores of the penalised fits, λ by folds.
    grids: list[NDArray[np.float64]]
    scores: list[NDArray[np.float64]]


def read_search(model: Model, rule: Any) -> Search:
    """That of a fit which cross-validated by its own measure. A very large one has no scores."""
    outcome = model.message.cross_validation
    curves = [(np.array(getattr(c, "lambda")), c.fold_errors) for c in outcome.alpha_curves]
    curves = curves or [(model.lambdas, outcome.fold_errors)]
    sign = 1 if outcome.measure == options_pb2.MEASURE_AUC else -1
    # scikit-learn averages an error over the outputs, where the measures add it up.
    outputs = len(model.response_names) if model.family == "gaussian" else 1
    scores = [
        sign / outputs * np.reshape(errors, (outcome.folds, len(grid))).T
        for grid, errors in curves
        if errors
    ]
    grids = [grid for grid, _ in curves]
    alpha, gamma = resolve(model.message, rule, None)
    return Search(model, alpha, gamma, grids, scores if len(scores) == len(grids) else [])


def _has_refit(model: Model, index: int) -> bool:
    return bool(model.message.points[index].relaxation == model_pb2.RELAXATION_FITTED)


@dataclasses.dataclass
class ScorerSearch:
    """Cross-validates by a scorer, which only Python can call. The folds are fitted one by one."""

    fit: Callable[[Problem, FitOptions], Model]
    # Scores a model at a λ and a γ on these rows.
    score: Callable[[Model, float, float, NDArray[np.intp]], float]
    problem: Problem
    splits: Splits

    def run(self, options: FitOptions, rule: str) -> Search:
        gammas = _GAMMAS if options.get("relax") else _GAMMAS[:1]
        grids, tables = [], []
        best: tuple[tuple[float, float], Model, NDArray[np.float64]] | None = None
        for l1_ratio in np.ravel(options["alpha"] if options["alpha"] is not None else 1).tolist():
            own: FitOptions = {**options, "alpha": l1_ratio}
            # The held-out score may still be rising where the training error has stopped falling.
            model = self.fit(self.problem, {**own, "early_stop": False})
            table = self._score_folds(model, own, gammas)
            grids.append(model.lambdas)
            tables.append(table[:, 0])
            if np.isfinite(means := table.mean(axis=2)).any():
                # In a tie, the larger l1_ratio gives the sparser model.
                rank = (means[np.isfinite(means)].max(), l1_ratio)
                best = (rank, model, table) if best is None or rank > best[0] else best
        if best is None:
            raise InvalidArgumentError("scoring gives no alpha a finite score in every fold")
        _, model, table = best
        point, blend = _choose(table, rule)
        return Search(model, float(model.lambdas[point]), gammas[blend], grids, tables)

    def _score_folds(
        self, whole: Model, options: FitOptions, gammas: tuple[float, ...]
    ) -> NDArray[np.float64]:
        """λ by γ by folds, with NaN where a refit does not exist."""
        on_grid: FitOptions = {"lambda_": whole.lambdas, "n_lambda": None, "lambda_min_ratio": None}
        table = np.full((len(whole.lambdas), len(gammas), len(self.splits)), np.nan)
        for fold, (train, test) in enumerate(self.splits):
            # Weights of 0 hold rows out, so that x is not copied.
            weights = np.bincount(train, minlength=len(self.problem.y)).astype(float)
            if self.problem.weights is not None:
                weights *= self.problem.weights
            model = self.fit(dataclasses.replace(self.problem, weights=weights), options | on_grid)
            for point, alpha in enumerate(whole.lambdas):
                relaxed = _has_refit(whole, point) and _has_refit(model, point)
                for blend, gamma in enumerate(gammas if relaxed else gammas[:1]):
                    table[point, blend, fold] = self.score(model, alpha, gamma, test)
        return table


def _choose(table: NDArray[np.float64], rule: str) -> tuple[int, int]:
    """The largest λ, and then γ, with the best mean score or within one standard error of it."""
    means = table.mean(axis=2)
    means[~np.isfinite(means)] = -np.inf
    folds = table[np.unravel_index(means.argmax(), means.shape)]
    margin = folds.std(ddof=1) / np.sqrt(len(folds)) if rule == "1se" and len(folds) > 1 else 0
    point, blend = np.argwhere(means >= means.max() - margin)[0]
    return int(point), int(blend)


def stacked(arrays: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    """With an axis for l1_ratio if there are several, as in scikit-learn. NaN pads a short grid."""
    if len(arrays) == 1:
        return arrays[0]
    result = np.full((len(arrays), max(map(len, arrays)), *arrays[0].shape[1:]), np.nan)
    for row, array in zip(result, arrays, strict=True):
        row[: len(array)] = array
    return result
