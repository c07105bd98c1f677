"""Puts observations in one standard form.

scikit-learn promises that shuffling rows, or repeating them in place of whole weights, changes no
digit that it checks. A solver that stops at a tolerance keeps that promise only if it is handed the
same problem each time.
"""

import hashlib
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from grouppath._frames import Table


def _row_bytes(x: Table) -> Iterator[bytes]:
    if not scipy.sparse.issparse(x):
        return (row.tobytes() for row in x)
    x = x.tocsr().sorted_indices()
    return (
        x.indices[start:end].astype(np.int32).tobytes() + x.data[start:end].tobytes()
        for start, end in itertools.pairwise(x.indptr)
    )


def merge_repeats(
    x: Table, y: NDArray[Any], weights: NDArray[Any], fold_ids: Table
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """One of each distinct row that has weight, in an order that their values decide, and the total
    weight of each. Rows in different folds stay apart."""
    folds = np.zeros(len(y), int) if fold_ids is None else fold_ids
    keys = [
        hashlib.blake2b(row + repr((target, fold)).encode(), digest_size=16).digest()
        for row, target, fold in zip(_row_bytes(x), y.tolist(), folds.tolist(), strict=True)
    ]
    _, first, distinct = np.unique(np.array(keys, "S16"), return_index=True, return_inverse=True)
    totals = np.bincount(distinct, weights).astype(float)
    if np.count_nonzero(totals) < 2:
        return np.arange(len(y)), weights
    return first[totals > 0], totals[totals > 0]
