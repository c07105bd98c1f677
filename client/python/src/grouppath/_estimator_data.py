"""Reads an estimator's data: by scikit-learn's checks, and a frame also by this package's rules."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.utils import assert_all_finite, check_array, check_consistent_length, column_or_1d
from sklearn.utils.class_weight import compute_class_weight
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import validate_data

from grouppath._columns import by_name, default_names, headings_of, in_order, names_of
from grouppath._errors import InvalidArgumentError
from grouppath._estimator_fit import Problem
from grouppath._features import (
    Features,
    as_labels,
    as_numbers,
    features_for,
    features_to_fit,
    fill_values,
    with_gaps_filled,
)
from grouppath._frames import Table, as_pandas, warn_of_times
from grouppath._rows import read_rows
from grouppath.v1 import model_pb2

_SPARSE = ["csr", "csc"]


def read_tables(X: Table, y: Table, sample_weight: Table, **more: Table) -> list[Table]:
    """Each as pandas's, if it is a frame or a series. Those after `y` are one column."""
    X, y, *others = read_rows(X=X, y=y, sample_weight=sample_weight, **more)
    one_column = [isinstance(t, pd.DataFrame) and t.shape[1] == 1 for t in others]
    return [X, y, *(t.iloc[:, 0] if one else t for t, one in zip(others, one_column, strict=True))]


def _finite(impute: object) -> bool | str:
    return "allow-nan" if impute else True


def _is_plain(array: Table) -> bool:
    """Whether scikit-learn's checks, which outlast a small fit, have nothing to convert. The fit
    itself checks the values."""
    floats = type(array) is np.ndarray and array.dtype.char in "fd"
    return floats and array.ndim in (1, 2) and len(array) >= 2 and array.size > 0


def _read_features(estimator: Any, X: Table, y: Table) -> Features:
    """Also sets the estimator's `n_features_in_` and `feature_names_in_`."""
    if y is None:
        raise InvalidArgumentError(
            f"This {type(estimator).__name__} estimator requires y to be passed, but the target y "
            "is None."
        )
    if _is_plain(X) and X.ndim == 2:
        estimator.n_features_in_ = X.shape[1]
        vars(estimator).pop("feature_names_in_", None)
        return Features(X)
    checks = {
        "accept_sparse": _SPARSE,
        "ensure_min_samples": 2,
        "ensure_all_finite": _finite(estimator.impute),
    }
    if not isinstance(X, pd.DataFrame) or all(dtype.kind in "biuf" for dtype in X.dtypes):
        warn_of_times(X)
        x = validate_data(estimator, X, **checks)
        return Features(x, list(getattr(estimator, "feature_names_in_", [])))
    validate_data(estimator, X, skip_check_array=True)
    names = getattr(estimator, "feature_names_in_", default_names(X.shape[1]))
    features = features_to_fit(X.set_axis(names, axis=1), impute=bool(estimator.impute))
    features.matrix = check_array(features.matrix, estimator=estimator, input_name="X", **checks)
    return features


def _require_rows(features: Features, y: NDArray[Any]) -> None:
    if features.matrix.shape[0] != len(y):
        check_consistent_length(features.matrix, y)


def read_regression(estimator: Any, X: Table, y: Table, sample_weight: Table) -> Problem:
    features, targets = _read_features(estimator, X, y), y
    if not _is_plain(y):
        if isinstance(y, pd.DataFrame | pd.Series):
            targets = as_numbers(y, "y")
        targets = check_array(
            targets,
            dtype=float,
            ensure_2d=False,
            ensure_all_finite="allow-nan",
            estimator=estimator,
            input_name="y",
        )
    _require_rows(features, targets)
    names = names_of(y) if targets.ndim == 2 else []
    return Problem(features, targets, read_weights(sample_weight, len(targets)), names)


def read_classification(
    estimator: Any, X: Table, y: Table, sample_weight: Table, class_weight: Any
) -> Problem:
    features = _read_features(estimator, X, y)
    labels = column_or_1d(y, warn=True)
    assert_all_finite(labels, input_name="y")
    _require_rows(features, labels)
    check_classification_targets(labels)
    weights = read_weights(sample_weight, len(labels))
    classes, codes = np.unique(labels, return_inverse=True)
    if class_weight is not None:
        factors = _class_factors(class_weight, classes, np.bincount(codes, weights))[codes]
        weights = factors if weights is None else factors * weights
    if np.count_nonzero(np.bincount(codes, weights)) < 2:
        raise InvalidArgumentError("the data has only one class, but needs at least two")
    return Problem(features, codes, weights, [], classes)


def _class_factors(class_weight: Any, classes: NDArray[Any], totals: NDArray[Any]) -> NDArray[Any]:
    """By scikit-learn's rules, which allow a weight of 0, and one for a class that a fold lacks."""
    if isinstance(class_weight, str) and class_weight == "balanced":
        return totals.sum() / np.count_nonzero(totals) / np.where(totals > 0, totals, 1)
    if not isinstance(class_weight, Mapping):
        raise InvalidArgumentError(
            f"class_weight is {class_weight!r}, but must be 'balanced' or map classes to weights"
        )
    factors = compute_class_weight(dict(class_weight), classes=classes, y=classes)
    if not (np.isfinite(factors) & (factors >= 0)).all():
        raise InvalidArgumentError("each class_weight must be finite, and at least 0")
    return factors


def read_groups(groups: Table, rows: int) -> NDArray[np.intp] | None:
    """A number from 0 up for each row's group."""
    if groups is None:
        return None
    if np.shape(groups) not in ((rows,), (rows, 1)):
        raise InvalidArgumentError(f"groups has shape {np.shape(groups)}, but needs {(rows,)}")
    return np.unique(as_labels(groups, "groups"), return_inverse=True)[1]


def read_to_predict(
    estimator: Any, X: Table, model: model_pb2.Model, headings: Sequence[str]
) -> Table:
    """`headings` are those of the frame that was fitted. scikit-learn keeps them only if they are
    text, and then refuses another order."""
    X = as_pandas(X, "X")
    if (matched := by_name(X, headings)) is not None:
        X = matched
    elif not hasattr(estimator, "feature_names_in_"):
        X = in_order(X, "X", headings)
    if not model.text_columns:
        warn_of_times(X)
        finite = _finite(model.options.impute)
        x = validate_data(
            estimator, X, accept_sparse=_SPARSE, reset=False, ensure_all_finite=finite
        )
        return with_gaps_filled(x, fill_values(model))
    validate_data(estimator, X, skip_check_array=True, reset=False)
    if headings_of(X) and not hasattr(estimator, "feature_names_in_"):
        X = X.set_axis(default_names(X.shape[1]), axis=1)
    return with_gaps_filled(features_for(model, X), fill_values(model))


def read_weights(sample_weight: Table, rows: int) -> NDArray[np.float64] | None:
    if sample_weight is None:
        return None
    if isinstance(sample_weight, numbers.Real):
        sample_weight = np.full(rows, sample_weight)
    weights = check_array(sample_weight, ensure_2d=False, dtype=float, input_name="sample_weight")
    if weights.shape != (rows,):
        raise InvalidArgumentError(f"sample_weight has shape {weights.shape}, but needs {(rows,)}")
    if weights.min() < 0 or not weights.any():
        raise InvalidArgumentError("sample_weight must be at least 0, and not all weights zero")
    return weights
