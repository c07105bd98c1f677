"""The scikit-learn estimator at one alpha, beside MultiTaskLasso at an equal gap."""

import importlib
import statistics
import sys
import time
from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.linear_model import MultiTaskLasso

from . import drivers
from .cases import simulate
from .gap import worst_gap
from .problem import Array, Point, Problem
from .report import figure, table

GAP = 1e-6
# MultiTaskLasso gets the first of these at which it reaches that gap.
TOLERANCES = [1e-3, 1e-4, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7]
# Rows, features and responses; the features' correlation; and alpha as a share of its largest.
CASES = [
    ((100, 20, 3), 0.0, 0.1),
    ((100, 20, 3), 0.5, 0.1),
    ((200, 200, 5), 0.0, 0.1),
    ((1000, 100, 5), 0.0, 0.1),
    ((20_000, 100, 5), 0.0, 0.1),
    ((500, 5000, 10), 0.0, 0.3),
    ((500, 5000, 10), 0.0, 0.1),
    # From here on, MultiTaskLasso takes about a second or more. Wide, and then tall.
    ((2500, 20_000, 10), 0.0, 0.3),
    ((1000, 10_000, 10), 0.0, 0.07),
    ((300, 5000, 5), 0.5, 0.1),
    ((150_000, 500, 10), 0.0, 0.1),
    ((20_000, 500, 10), 0.5, 0.05),
]
QUICK_CASES = 4
# The two take turns for this long, and at least three times.
SECONDS = 1.0


def _regressor() -> Any:
    """Builds the engine for this Python, and imports the package from the checkout."""
    python = ["-DGROUPPATH_BUILD_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    engine = drivers.program("grouppath_engine", "python", *python)
    sys.path[:0] = [str(drivers.ROOT / "client/python/src"), str(engine.parent)]
    return importlib.import_module("grouppath").GroupPathRegressor


def _gap(problem: Problem, fitted: Any) -> float:
    return worst_gap(problem, [Point.from_dense(fitted.intercept_, fitted.coef_.T)])


def _median_seconds(fits: list[tuple[Any, Array]], y: Array) -> list[float]:
    times: list[list[float]] = [[] for _ in fits]
    while len(times[0]) < 3 or sum(map(sum, times)) < SECONDS:
        for (estimator, x), own in zip(fits, times, strict=True):
            start = time.perf_counter()
            estimator.fit(x, y)
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def _compare(regressor: Any, shape: tuple[int, int, int], rho: float, share: float) -> list[str]:
    problem = simulate(shape, rho, "gaussian").standardized
    by_row, by_column, y = np.ascontiguousarray(problem.x), np.asfortranarray(problem.x), problem.y
    alpha = share * problem.dual_norm(by_row.T @ (y - y.mean(axis=0)) / len(y))
    problem = replace(problem, lambdas=np.array([alpha]))
    ours = regressor(alpha, standardize=False, tol=GAP, n_jobs=1).fit(by_row, y)
    for tolerance in TOLERANCES:
        peer = MultiTaskLasso(alpha, tol=tolerance, max_iter=10**7).fit(by_column, y)
        if _gap(problem, peer) <= GAP:
            break
    own, other = _median_seconds([(ours, by_row), (peer, by_column)], y)
    return [
        " × ".join(f"{size:,}" for size in shape),
        f"{rho:g}",
        f"{share:g}",
        f"{figure(1e3 * own)} ({_gap(problem, ours):.0e})",
        f"{figure(1e3 * other)} ({_gap(problem, peer):.0e})",
        f"{other / own:.1f}×",
    ]


def one_alpha(*, quick: bool) -> str:
    """GroupPathRegressor.fit beside MultiTaskLasso.fit, on one thread, at a gap of 1e-6."""
    regressor = _regressor()
    rows = [_compare(regressor, *case) for case in (CASES[:QUICK_CASES] if quick else CASES)]
    header = ["n × p × M", "ρ", "λ / λ max", "grouppath, ms (gap)", "MultiTaskLasso", "speed-up"]
    return table(header, rows)
