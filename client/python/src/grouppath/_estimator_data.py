"""Reads an estimator's data: by scikit-learn's checks, and a frame also by this package's rules."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.utils import check_array, check_X_y
from sklearn.utils.validation import validate_data

from grouppath._columns import by_name, default_names, headings_of, in_order
from grouppath._errors import InvalidArgumentError
from grouppath._features import Features, features_for, features_to_fit
from grouppath._frames import Table, as_pandas, warn_of_times
from grouppath._rows import read_rows
from grouppath.v1 import model_pb2

_SPARSE = ["csr", "csc"]


def read_tables(X: Table, y: Table, sample_weight: Table) -> tuple[Table, Table, Table]:
    X, y, weights = read_rows(X=X, y=y, sample_weight=sample_weight)
    if isinstance(weights, pd.DataFrame) and weights.shape[1] == 1:
        weights = weights.iloc[:, 0]
    return X, y, weights


def read_to_fit(estimator: Any, X: Table, y: Table, **checks: Any) -> tuple[Features, NDArray[Any]]:
    """Also sets the estimator's `n_features_in_` and `feature_names_in_`."""
    checks |= {"accept_sparse": _SPARSE, "ensure_min_samples": 2}
    if not isinstance(X, pd.DataFrame) or all(dtype.kind in "biuf" for dtype in X.dtypes):
        warn_of_times(X)
        x, y = validate_data(estimator, X, y, **checks)
        return Features(x, list(getattr(estimator, "feature_names_in_", []))), y
    validate_data(estimator, X, y, skip_check_array=True)
    names = getattr(estimator, "feature_names_in_", default_names(X.shape[1]))
    features = features_to_fit(X.set_axis(names, axis=1))
    features.matrix, y = check_X_y(features.matrix, y, estimator=estimator, **checks)
    return features, y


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
        return validate_data(estimator, X, accept_sparse=_SPARSE, reset=False)
    validate_data(estimator, X, skip_check_array=True, reset=False)
    if headings_of(X) and not hasattr(estimator, "feature_names_in_"):
        X = X.set_axis(default_names(X.shape[1]), axis=1)
    return features_for(model, X)


def read_weights(sample_weight: Table, rows: int) -> NDArray[np.float64]:
    if sample_weight is None or isinstance(sample_weight, numbers.Real):
        return np.ones(rows)
    weights = check_array(sample_weight, ensure_2d=False, dtype=float, input_name="sample_weight")
    if weights.shape != (rows,):
        raise InvalidArgumentError(f"sample_weight has shape {weights.shape}, but needs {(rows,)}")
    if weights.min() < 0 or not weights.any():
        raise InvalidArgumentError("sample_weight must be at least 0, and not all weights zero")
    return weights
