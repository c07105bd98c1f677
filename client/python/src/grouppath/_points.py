"""The points of a path."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from grouppath._options import enum_word
from grouppath.v1 import model_pb2


@dataclass(frozen=True, eq=False)
class PathPoint:
    """The solution at one λ, on the data's own scale."""

    index: int
    lambda_: float
    # The certificate's value, and what it measures: "duality_gap", or at λ = 0 "gradient_norm".
    gap: float
    certificate: str = field(repr=False)
    converged: bool
    objective: float = field(repr=False)
    deviance_explained: float
    selected_features: int
    iterations: int = field(repr=False)
    seconds: float = field(repr=False)
    # One for each response or class.
    intercept: NDArray[np.float64] = field(repr=False)
    # The positions of the selected features, and a row of coefficients for each.
    support: NDArray[np.int32] = field(repr=False)
    coefficients: NDArray[np.float64] = field(repr=False)


def point_from(message: model_pb2.PathPoint) -> PathPoint:
    return PathPoint(
        index=message.index,
        lambda_=getattr(message, "lambda"),
        gap=message.gap,
        certificate=enum_word(model_pb2.Certificate, message.certificate or 1),
        converged=message.converged,
        objective=message.objective,
        deviance_explained=message.deviance_explained,
        selected_features=message.selected_features,
        iterations=message.iterations,
        seconds=message.seconds,
        intercept=np.array(message.intercept),
        support=np.array(message.support, dtype=np.int32),
        coefficients=np.reshape(message.coefficients, (-1, max(len(message.intercept), 1))),
    )
