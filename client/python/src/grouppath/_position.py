"""Places on a path, and the coefficients there.

Every language follows one rule, which the cases in tests/model/positions.json hold.
"""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from grouppath._errors import InvalidArgumentError
from grouppath._options import enum_word
from grouppath.v1 import model_pb2, predict_pb2

# A value of λ, or one by name. None is "1se" for a cross-validated model, and else "last".
Lambda = float | Literal["min", "1se", "last"] | None

_RULES = {
    "min": predict_pb2.LAMBDA_RULE_MIN,
    "1se": predict_pb2.LAMBDA_RULE_ONE_SE,
    "last": predict_pb2.LAMBDA_RULE_LAST,
}

# Reports print λ with four digits, which moves it by at most this share of its value.
_PRINTED_ROUNDING = 5e-4


def position_message(lambda_: Lambda, gamma: float | None) -> predict_pb2.PathPosition:
    position = predict_pb2.PathPosition(gamma=gamma)
    if isinstance(lambda_, str):
        if lambda_ not in _RULES:
            raise InvalidArgumentError(
                f"lambda_ is {lambda_!r}, but must be a number or one of {list(_RULES)}"
            )
        position.rule = _RULES[lambda_]
    elif lambda_ is not None:
        setattr(position, "lambda", float(lambda_))
    return position


def path_lambdas(model: model_pb2.Model) -> NDArray[np.float64]:
    return np.array([getattr(point, "lambda") for point in model.points])


def _snap_to_end(model: model_pb2.Model, lambda_: float) -> float:
    """The end of the path that `lambda_` misses only by rounding, or else `lambda_`."""
    first, last = (getattr(model.points[end], "lambda") for end in (0, -1))
    if last * (1 - _PRINTED_ROUNDING) <= lambda_ < last:
        return last
    if first < lambda_ <= first * (1 + _PRINTED_ROUNDING):
        return first
    return lambda_


def resolve(model: model_pb2.Model, lambda_: Lambda, gamma: float | None) -> tuple[float, float]:
    """λ and γ as numbers."""
    position_message(lambda_, gamma)
    if gamma is not None and not 0 <= gamma <= 1:
        raise InvalidArgumentError(f"gamma is {gamma}, but must be between 0 and 1")
    validated = model.HasField("cross_validation")
    curve = model.cross_validation
    if lambda_ is None:
        lambda_ = "1se" if validated else "last"
    if not isinstance(lambda_, str):
        chosen = _snap_to_end(model, float(lambda_)), 1.0
    elif lambda_ == "last":
        chosen = getattr(model.points[-1], "lambda"), 1.0
    elif not validated:
        raise InvalidArgumentError(
            f"lambda_={lambda_!r} needs a model that was fitted with cv, for cross-validation"
        )
    elif lambda_ == "min":
        chosen = curve.lambda_min, curve.gamma_min
    else:
        chosen = curve.lambda_one_se, curve.gamma_one_se
    return chosen[0], chosen[1] if gamma is None else gamma


def _neighbours(model: model_pb2.Model, lambda_: float) -> list[tuple[model_pb2.PathPoint, float]]:
    """The points between which `lambda_` lies, and the share of each."""
    if lambda_ == getattr(model.points[-1], "lambda"):
        return [(model.points[-1], 1.0)]
    grid = path_lambdas(model)
    if lambda_ > grid[0] and lambda_ >= model.lambda_max:
        return [(model.null_model, 1.0)]
    if not grid[-1] <= lambda_ <= grid[0]:
        raise InvalidArgumentError(
            f"lambda_ is {lambda_:g}, but the path runs from {grid[0]:g} down to {grid[-1]:g}; "
            "Client.refit solves other values"
        )
    below = int(np.argmax(grid <= lambda_))
    if grid[below] == lambda_:
        return [(model.points[below], 1.0)]
    share = (lambda_ - grid[below]) / (grid[below - 1] - grid[below])
    return [(model.points[below - 1], share), (model.points[below], 1 - share)]


def coefficients_at(
    model: model_pb2.Model, lambda_: Lambda, gamma: float | None
) -> tuple[NDArray[np.float64], NDArray[np.int32], NDArray[np.float64]]:
    """The intercepts, the support, and a row of coefficients for each feature of the support."""
    value, gamma = resolve(model, lambda_, gamma)
    points = _neighbours(model, value)
    responses = len(model.response_names)
    if len(points) == 1 and gamma == 1:
        only = points[0][0]
        table = np.array(only.coefficients[:]).reshape(-1, responses)
        return np.array(only.intercept[:]), np.array(only.support[:], dtype=np.int32), table
    support = np.unique([j for point, _ in points for j in point.support]).astype(np.int32)
    intercept = np.zeros(responses)
    coefficients = np.zeros((len(support), responses))
    for point, share in points:
        blend = [(share, point.intercept, point.coefficients)]
        if gamma < 1 and value <= getattr(model.points[0], "lambda"):
            if point.relaxation != model_pb2.RELAXATION_FITTED:
                reason = enum_word(model_pb2.Relaxation, point.relaxation).replace("_", " ")
                reason = reason if point.relaxation else "fit with relax=True"
                raise InvalidArgumentError(
                    f"gamma is {gamma}, but there is no unpenalised refit at λ = "
                    f"{getattr(point, 'lambda'):g} for a relaxed fit: {reason}"
                )
            blend = [
                (share * gamma, point.intercept, point.coefficients),
                (share * (1 - gamma), point.relaxed_intercept, point.relaxed_coefficients),
            ]
        rows = np.searchsorted(support, point.support)
        for weight, intercepts, values in blend:
            intercept += weight * np.array(intercepts)
            coefficients[rows] += weight * np.reshape(values, (-1, responses))
    return intercept, support, coefficients


def strengths(
    model: model_pb2.Model, support: NDArray[np.int32], coefficients: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The norm of each row of `coefficients`, times its feature's standard deviation."""
    return np.linalg.norm(coefficients, axis=1) * [model.feature_scales[j] for j in support]
