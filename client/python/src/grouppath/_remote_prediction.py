"""Predicts on the server, in batches of rows."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from grouppath._connection import Connection
from grouppath._errors import InvalidArgumentError
from grouppath._features import fill_values, require_finite, with_gaps_filled
from grouppath._frames import Table
from grouppath._genotypes import Genotypes
from grouppath._matrix_parts import DOUBLES, VALUES_PER_PART, narrowest, whole_matrix
from grouppath._model import Model
from grouppath._used_columns import is_small, require_finite_in, take_columns
from grouppath.v1 import data_pb2, predict_pb2

# Gives the batch of up to so many rows that starts at a row.
Batches = Callable[[int, int], data_pb2.Matrix]


def used_columns(connection: Connection, settings: predict_pb2.PredictRequest) -> Table:
    """None from release 0.1.0, or for a request that the prediction itself will refuse."""
    question = predict_pb2.PredictRequest(list_used_columns=True)
    question.MergeFrom(settings)
    with contextlib.suppress(InvalidArgumentError):
        answer = connection.call("Predict", question, predict_pb2.PredictResponse)
        if answer.HasField("used_columns"):
            return np.array(answer.used_columns.positions, np.intp)
    return None


def _genotype_batches(x: Genotypes, compact: bool) -> Batches:
    """For a model without fills, a mean is that of all the rows, so it travels with each batch."""
    if not compact:
        return _array_batches(x.to_numpy(), None, list(x.variants))
    means = np.concatenate([block.mean(axis=1) for block in x.value_blocks(need_calls=True)])
    lines = np.frombuffer(b"".join(x.packed_blocks()), np.uint8).reshape(x.shape[1], -1)

    def batch(start: int, most: int) -> data_pb2.Matrix:
        rows = min(most, 32 * VALUES_PER_PART // x.shape[1] + 1, x.shape[0] - start)
        # A batch may start within a byte, and so takes bits from two.
        pairs = np.zeros((len(lines), (rows + 3) // 4 + 1), np.uint16)
        window = lines[:, start // 4 :][:, : pairs.shape[1]]
        pairs[:, : window.shape[1]] = window
        shifted = (pairs[:, :-1] | pairs[:, 1:] << 8) >> 2 * (start % 4)
        values = data_pb2.CompactValues(
            type=data_pb2.VALUE_TYPE_GENOTYPE,
            values=shifted.astype(np.uint8).tobytes(),
            missing_as=means.tolist(),
        )
        return data_pb2.Matrix(
            rows=rows, columns=x.shape[1], layout=data_pb2.LAYOUT_BY_COLUMN, compact=values
        )

    return batch


def _array_batches(
    x: Table, used: NDArray[Any] | None, names: list[str], fills: NDArray[Any] | None = None
) -> Batches:
    """With `used`, those columns at their own width. Otherwise all, as doubles.

    A NaN travels if its column has one of the `fills`, which the server puts in.
    """
    if used is None:
        require_finite(x, "x", names, fills)
    if scipy.sparse.issparse(x):
        if used is not None:
            require_finite_in(x, used, names, fills)
        rows = (x if used is None else x[:, used]).tocsr()
        width = DOUBLES if used is None else narrowest(rows)

        def sparse_batch(start: int, most: int) -> data_pb2.Matrix:
            last = int(rows.indptr[start]) + VALUES_PER_PART
            end = int(np.searchsorted(rows.indptr, last, "right")) - 1
            return whole_matrix(rows[start : max(start + 1, min(end, start + most))], width)

        return sparse_batch
    own_fills = None if fills is None or used is None else fills[used]

    def batch(start: int, most: int) -> data_pb2.Matrix:
        if used is None:
            return whole_matrix(x[start : start + min(most, VALUES_PER_PART // x.shape[1] + 1)])
        count = min(most, 8 * VALUES_PER_PART // (x.itemsize * len(used)) + 1)
        some = take_columns(x[start : start + count], used)
        if some.dtype.kind == "f" and not np.isfinite(with_gaps_filled(some, own_fills)).all():
            require_finite_in(x, used, names, fills)
        return whole_matrix(some, narrowest(some))

    return batch


def stream_predict(
    connection: Connection,
    model: Model,
    settings: predict_pb2.PredictRequest,
    x: Table,
    offset: NDArray[Any] | None,
) -> NDArray[Any]:
    """`settings` is a request without rows. `x` has the features of `model`, in its order."""
    genotypes = isinstance(x, Genotypes)
    used = used_columns(connection, settings) if genotypes or not is_small(x) else None
    if used is not None:
        # Rows without any column would not say that their predictions are to be packed.
        used = used if len(used) else np.array([0])
        settings.columns.positions.extend(used.tolist())
    if genotypes:
        some = x if used is None else x.take(columns=used)
        batch = _genotype_batches(some, compact=used is not None)
    else:
        batch = _array_batches(x, used, model.feature_names, fill_values(model.message))
    responses = len(model.response_names)
    classes = {name: position for position, name in enumerate(model.response_names)}
    results: list[NDArray[Any]] = []

    def batches(start: int) -> Iterator[predict_pb2.PredictRequest]:
        while True:
            request = predict_pb2.PredictRequest(x=batch(start, VALUES_PER_PART // responses))
            end = start + request.x.rows
            if offset is not None:
                request.offset.CopyFrom(whole_matrix(offset[start:end]))
            request.MergeFrom(settings)
            yield request
            if (start := end) >= x.shape[0]:
                return

    def remaining() -> Iterator[predict_pb2.PredictRequest]:
        done = sum(map(len, results))
        return batches(done) if not results or done < x.shape[0] else iter([])

    replies = connection.stream(
        "StreamPredict", remaining, predict_pb2.PredictResponse, advances=lambda _: True
    )
    for reply in replies:
        if reply.type == predict_pb2.PREDICTION_TYPE_CLASS:
            results.append(model.classes[[classes[label] for label in reply.labels]])
        else:
            values = np.frombuffer(reply.values.packed_values, "<f8")
            results.append(
                (values if values.size else np.array(reply.values.values)).reshape(-1, responses)
            )
    return np.concatenate(results)
