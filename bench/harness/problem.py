"""A benchmark problem and its path, in memory and in the files of drivers/case_file.h."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[Any]


class Point(NamedTuple):
    """One fitted model. `values` has a row for each feature in `support`."""

    intercept: Array
    support: Array
    values: Array

    @staticmethod
    def from_dense(intercept: Array, coefficients: Array) -> Point:
        support = np.flatnonzero(coefficients.any(axis=1))
        return Point(intercept, support, coefficients[support])


@dataclass(frozen=True)
class Problem:
    """A lasso path with an intercept, on standardised features."""

    x: Any  # An array, or a sparse matrix of compressed columns.
    y: Array  # Responses, or class indicators.
    multinomial: bool
    ungrouped: bool
    lambdas: Array

    @property
    def is_sparse(self) -> bool:
        return bool(sparse.issparse(self.x))

    @cached_property
    def _moments(self) -> tuple[Array, Array]:
        """Each column's centre and scale. Sparse columns are not centred: the intercept does it."""
        if not self.is_sparse:
            return self.x.mean(axis=0), np.where(np.ptp(self.x, axis=0) > 0, self.x.std(axis=0), 0)
        mean, square = (np.ravel(m.mean(axis=0)) for m in (self.x, self.x.power(2)))
        return np.zeros_like(mean), np.sqrt(np.maximum(square - mean**2, 0))

    @cached_property
    def standardized(self) -> Problem:
        """The same problem as the peers get it: scaled, by column, without constant columns."""
        centre, scale = self._moments
        kept = np.flatnonzero(scale)
        if self.is_sparse:
            z = (self.x[:, kept] @ sparse.diags(1 / scale[kept])).tocsc().sorted_indices()
        else:
            z = np.asfortranarray((self.x[:, kept] - centre[kept]) / scale[kept])
        return replace(self, x=z)

    def standardize_point(self, point: Point) -> Point:
        """Turns a model of this problem into the same model of `standardized`."""
        centre, scale = self._moments
        return Point(
            point.intercept + centre[point.support] @ point.values,
            np.searchsorted(np.flatnonzero(scale), point.support),
            point.values * scale[point.support, None],
        )

    def dual_norm(self, gradient: Array) -> float:
        """The least λ at which the penalty balances `gradient` at zero."""
        return float((abs(gradient) if self.ungrouped else np.linalg.norm(gradient, axis=1)).max())

    def write(self, file: Path) -> None:
        x = self.x
        shape = [*x.shape, self.y.shape[1], len(self.lambdas), x.nnz if self.is_sparse else -1]
        matrix = [x.indptr, x.indices, x.data] if self.is_sparse else [x]
        with file.open("wb") as out:
            for part in [[self.multinomial, self.ungrouped], shape, self.lambdas, self.y, *matrix]:
                np.ascontiguousarray(part, dtype="<f8").tofile(out)


def with_grid(x: Any, y: Array, ratio: float, *, multinomial: bool, ungrouped: bool) -> Problem:
    """The problem with 100 values of λ, falling geometrically from λ max to `ratio` times that."""
    problem = Problem(x, y, multinomial, ungrouped, np.empty(0))
    lambda_max = problem.dual_norm(problem.standardized.x.T @ (y - y.mean(axis=0)) / len(y))
    return replace(problem, lambdas=lambda_max * np.geomspace(1, ratio, 100))


def read_path(file: Path, responses: int) -> list[Point]:
    numbers = np.fromfile(file, dtype="<f8")
    path = []
    while numbers.size:
        size = int(numbers[0])
        ends = np.cumsum([responses, size, size * responses])
        intercept, support, values, numbers = np.split(numbers[1:], ends)
        path.append(Point(intercept, support.astype(int), values.reshape(size, responses)))
    return path
