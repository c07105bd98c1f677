"""Splits a model into messages of bounded size, and joins them again."""

from collections.abc import Iterator
from typing import Any

from google.protobuf.message import Message

from grouppath._connection import Connection
from grouppath.v1 import model_pb2, service_pb2

_ITEMS_PER_PART = 1 << 12
# These have lists with an entry for each row or each feature.
_LONG_MESSAGES = ("cross_validation", "stability")


def split(message: Any) -> Iterator[Any]:
    """Parts that merge into a model or a point, with its long lists cut up."""
    kind = type(message)
    head = kind()
    lists, nested = [], []
    for field, value in message.ListFields():
        if field.name in _LONG_MESSAGES:
            nested.append((field.name, value))
        # A point's first piece is the one with its intercepts.
        elif isinstance(value, Message | str | bytes | int | float) or "intercept" in field.name:
            head.MergeFrom(kind(**{field.name: value}))
        else:
            lists.append((field.name, value))
    yield head
    for name, value in nested:
        yield from (kind(**{name: piece}) for piece in split(value))
    for name, items in lists:
        if name == "points":
            for point in items:
                for piece in [point] if len(point.coefficients) < _ITEMS_PER_PART else split(point):
                    piece.index = point.index
                    yield kind(points=[piece])
        else:
            for start in range(0, len(items), _ITEMS_PER_PART):
                yield kind(**{name: items[start : start + _ITEMS_PER_PART]})


def read_model(
    connection: Connection, name: str, omit_coefficients: bool = False
) -> model_pb2.Model:
    model = model_pb2.Model()

    def requests() -> Iterator[Message]:
        # After an outage, the parts come again from the first.
        model.Clear()
        return iter([service_pb2.ReadModelRequest(model=name, omit_coefficients=omit_coefficients)])

    for reply in connection.stream("ReadModel", requests, service_pb2.ReadModelResponse):
        for point in reply.part.points:
            if model.points and model.points[-1].index == point.index:
                model.points[-1].MergeFrom(point)
            else:
                model.points.append(point)
        reply.part.ClearField("points")
        model.MergeFrom(reply.part)
    return model
