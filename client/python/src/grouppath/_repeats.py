"""Puts a small problem's observations in one standard form.

scikit-learn promises that shuffling rows, or repeating them in place of whole weights, changes no
digit that it checks. A solver that stops at a tolerance keeps that promise only if it is handed the
same problem each time. A larger problem is not copied for this, and agrees to the tolerance.
"""

import dataclasses
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from grouppath._estimator_fit import Problem

# Sorting and copying the rows adds up to a quarter to a fit's time, which at this size is nothing.
_MOST_ROWS = _MOST_FEATURES = 64


def merge_repeats(
    problem: Problem, fold_ids: NDArray[Any] | None
) -> tuple[Problem, NDArray[Any] | None]:
    """One of each distinct row that has weight, in an order that their values decide, with the
    total weight of each. Rows in different folds stay apart."""
    x = problem.features.matrix
    if x.shape[0] > _MOST_ROWS or x.shape[1] > _MOST_FEATURES:
        return problem, fold_ids
    columns = [x.toarray() if scipy.sparse.issparse(x) else x, problem.y]
    table = np.column_stack(columns if fold_ids is None else [*columns, fold_ids])
    table = np.ascontiguousarray(table, dtype=float)
    keys = table.view(f"S{table.strides[0]}").ravel()
    _, first, distinct = np.unique(keys, return_index=True, return_inverse=True)
    totals = np.bincount(distinct, problem.weights).astype(float)
    rows = first[totals > 0]
    if len(rows) < 2:
        return problem, fold_ids
    features = dataclasses.replace(problem.features, matrix=x[rows])
    merged = dataclasses.replace(
        problem, features=features, y=problem.y[rows], weights=totals[totals > 0]
    )
    return merged, None if fold_ids is None else fold_ids[rows]
