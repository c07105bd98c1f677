"""Reads, of the rows to predict, only the columns that the model uses."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from grouppath._features import require_finite, with_gaps_filled
from grouppath._frames import Table
from grouppath._genotypes import Genotypes
from grouppath._matrix_parts import VALUES_PER_PART


def is_small(x: Table) -> bool:
    """Whether `x` is so small that to pass over its unused columns would save nothing."""
    size = x.nnz if scipy.sparse.issparse(x) else x.shape[0] * x.shape[1]
    return bool(size <= VALUES_PER_PART)


def require_finite_in(
    x: Table, used: NDArray[Any], names: Sequence[str], fills: NDArray[Any] | None
) -> None:
    require_finite(
        x[:, used], "x", [names[j] for j in used], None if fills is None else fills[used]
    )


def take_columns(x: NDArray[Any], used: NDArray[Any]) -> NDArray[Any]:
    if len(used) == x.shape[1]:
        return x
    # `take` is the faster, but first copies an array that is not by row.
    return x.take(used, axis=1) if x.flags.c_contiguous else x[:, used]


def _row_products(x: NDArray[Any], used: NDArray[Any], values: NDArray[Any]) -> Iterator[Any]:
    # Each block stays in cache between being gathered and being multiplied.
    step = max(64, VALUES_PER_PART // max(len(used), 1))
    for start in range(0, max(len(x), 1), step):
        yield take_columns(x[start : start + step], used) @ values


def products(
    x: Table,
    used: NDArray[Any],
    values: NDArray[Any],
    names: Sequence[str],
    fills: NDArray[Any] | None = None,
) -> NDArray[Any]:
    """`x[:, used] @ values`. A NaN there takes its column's fill, or else is refused."""
    if isinstance(x, Genotypes):
        result, done = np.zeros((x.shape[0], values.shape[1])), 0
        for block in x.take(columns=used).value_blocks(need_calls=True):
            result += block.T @ values[done : done + len(block)]
            done += len(block)
        return result
    if is_small(x):
        require_finite(x, "x", names, fills)
    with np.errstate(invalid="ignore"):
        sparse = scipy.sparse.issparse(x)
        result = (
            x[:, used] @ values if sparse else np.concatenate([*_row_products(x, used, values)])
        )
    if not np.isfinite(result).all():
        require_finite_in(x, used, names, fills)
        if fills is not None:
            result = with_gaps_filled(x[:, used], fills[used]) @ values
    return result
