"""Reads what goes beside the features: responses, weights and offsets."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import infer_dtype

from grouppath._columns import (
    by_name,
    goes_by_position,
    headings_of,
    in_order,
    names_of,
    warn_if_renumbered,
)
from grouppath._errors import InvalidArgumentError
from grouppath._features import Features, as_labels, as_numbers, require_finite
from grouppath._frames import Table
from grouppath._missing_marks import without_marks
from grouppath._observations import Observations
from grouppath._options import enum_word
from grouppath.v1 import model_pb2, options_pb2


def as_columns(values: Table, what: str) -> NDArray[Any]:
    """`values` as a 2-D array of numbers, of which a vector is the one column."""
    array = as_numbers(values, what)
    if array.ndim not in (1, 2):
        raise InvalidArgumentError(f"{what} has shape {array.shape}, but must have 1 or 2 axes")
    return array[:, None] if array.ndim == 1 else array


def offset_for(model: model_pb2.Model, offset: Table, rows: int) -> NDArray[Any] | None:
    """The offset of `rows` rows to predict: by the fit's names for it, or for the responses."""
    if model.has_offset != (offset is not None):
        rule = "needs an offset" if offset is None else "takes no offset"
        raise InvalidArgumentError(f"the model {rule}, as it was fitted")
    if offset is None:
        return None
    offset = in_order(offset, "offset", model.offset_names, model.response_names)
    offset = without_marks(offset, model.reading.na)
    array, shape = as_columns(offset, "offset"), (rows, len(model.response_names))
    if array.shape != shape:
        raise InvalidArgumentError(f"offset has shape {array.shape}, but needs {shape}")
    require_finite(array, "offset")
    return array


def _holds_classes(y: Table, family: str | None) -> bool:
    if len(np.shape(y)) not in (1, 2) or np.shape(y)[1:] not in ((), (1,)) or family == "gaussian":
        return False
    column = y.iloc[:, 0] if isinstance(y, pd.DataFrame) else y
    column = column if isinstance(column, pd.Series) else pd.Series(np.ravel(column))
    amounts = column.infer_objects().dtype.kind in "iuf" or infer_dtype(column) == "decimal"
    if family == "multinomial" or not amounts:
        return True
    numbers = as_numbers(column, "y")
    numbers = numbers[~np.isnan(numbers)]
    rows, distinct = len(numbers), len(np.unique(numbers))
    few = distinct < rows if distinct <= 10 else distinct <= min(100, rows / 5)
    if few and distinct > 1 and np.isfinite(numbers).all() and (numbers % 1 == 0).all():
        raise InvalidArgumentError(
            f"y holds only {distinct} different whole numbers, which could be classes or amounts; "
            "pass family='multinomial' or family='gaussian'"
        )
    return False


def _sorted_classes(labels: Sequence[str]) -> list[str]:
    """In the server's order: as numbers if all are numbers, else as text."""
    classes = sorted(set(labels))
    try:
        numeric = all(math.isfinite(float(name)) for name in classes)
    except ValueError:
        numeric = False
    return sorted(classes, key=float) if numeric else classes


def _observe(features: Features, y: Table, weights: Table, family: str | None) -> Observations:
    if y is None:
        raise InvalidArgumentError("y is needed")
    result = Observations(features)
    if _holds_classes(y, family):
        result.labels = as_labels(y, "y")
        result.names.label_name = "".join(names_of(y))
    else:
        result.y = as_columns(y, "y")
        result.names.response_names.extend(names_of(y))
    if weights is not None:
        result.weights = as_columns(weights, "weights").ravel()
    return result


def observe_to_fit(
    features: Features, y: Table, weights: Table, offset: Table, family: str | None
) -> Observations:
    """An offset whose columns are named after the responses or classes is matched with them."""
    result = _observe(features, y, weights, family)
    if offset is None:
        return result
    responses = _sorted_classes(result.labels) if result.labels else headings_of(y)
    # A column too many is left for the server to refuse: it may be a class that y lacks.
    if len(headings_of(offset)) == len(responses):
        offset = in_order(offset, "offset", responses)
        if result.labels and headings_of(offset) == responses:
            result.names.response_names.extend(responses)
    result.offset = as_columns(offset, "offset")
    result.names.offset_names.extend(names_of(offset))
    return result


def observe_to_assess(
    model: model_pb2.Model, features: Features, y: Table, weights: Table, offset: Table
) -> Observations:
    """The server reads an offset in the order of the data's responses, so both take the model's."""
    family, responses = enum_word(options_pb2.Family, model.family), list(model.response_names)
    offset = offset_for(model, offset, features.matrix.shape[0])
    matched = by_name(y, responses)
    # Another column may be anything beside responses, but beside classes it is an unknown class.
    if matched is not None and (family == "gaussian" or matched.shape == y.shape):
        y = matched
    y, weights = (without_marks(table, model.reading.na) for table in (y, weights))
    result = _observe(features, y, weights, family)
    result.offset = offset
    if result.labels:
        if offset is not None:
            result.names.response_names.extend(responses)
    elif matched is not None:
        result.names.response_names[:] = headings_of(y)
    elif goes_by_position(y, responses, "y"):
        warn_if_renumbered(y, "y")
        result.names.ClearField("response_names")
    return result
