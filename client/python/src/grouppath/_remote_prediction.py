"""Predicts on the server, in batches of rows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from grouppath._connection import Connection
from grouppath._frames import Table
from grouppath._model import Model
from grouppath._observations import VALUES_PER_PART, whole_matrix
from grouppath.v1 import predict_pb2


def _batch_end(x: Table, start: int, responses: int) -> int:
    if scipy.sparse.issparse(x):
        end = int(np.searchsorted(x.indptr, int(x.indptr[start]) + VALUES_PER_PART, "right")) - 1
    else:
        end = start + VALUES_PER_PART // x.shape[1]
    return max(start + 1, min(end, start + VALUES_PER_PART // responses))


def stream_predict(
    connection: Connection,
    model: Model,
    settings: predict_pb2.PredictRequest,
    x: Table,
    offset: NDArray[Any] | None,
) -> NDArray[Any]:
    """`settings` is a request without rows. `x` has the features of `model`, in its order."""
    x = x.tocsr() if scipy.sparse.issparse(x) else x
    responses = len(model.response_names)
    classes = {name: position for position, name in enumerate(model.response_names)}
    results: list[NDArray[Any]] = []

    def batches(start: int) -> Iterator[predict_pb2.PredictRequest]:
        while True:
            end = _batch_end(x, start, responses)
            request = predict_pb2.PredictRequest(x=whole_matrix(x[start:end]))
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
