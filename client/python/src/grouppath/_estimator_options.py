"""Turns an estimator's parameters into the options of a fit."""

import numbers
from collections.abc import Callable, Iterable, Mapping
from operator import length_hint
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.utils import check_random_state

from grouppath._columns import default_names
from grouppath._errors import InvalidArgumentError
from grouppath._estimator_fit import Problem, threads_for
from grouppath._options import FitOptions

# The training rows and the test rows of each fold.
Splits = list[tuple[NDArray[np.intp], NDArray[np.intp]]]

# The fit has the same rules, but would name these parameters otherwise: its alpha is l1_ratio.
_RULES: dict[str, tuple[Callable[[float], bool], str]] = {
    "alpha": (lambda value: 0 <= value <= 1e100, "from 0 to 1e100"),
    "l1_ratio": (lambda value: 0 <= value <= 1, "between 0 and 1"),
    "alphas": (lambda value: 0 <= value <= 1e100, "from 0 to 1e100"),
    "eps": (lambda value: 0 < value < 1, "above 0 and below 1"),
    "tol": (lambda value: 0 < value < 1, "above 0 and below 1"),
    "max_iter": (lambda value: 1 <= value < 2**31 and value % 1 == 0, "from 1 to 2^31 - 1"),
}
_LISTS = ("l1_ratio", "alphas")


def _checked(estimator: Any, name: str) -> Any:
    given = getattr(estimator, name)
    if given is None:
        return None
    holds, rule = _RULES[name]
    several = name in _LISTS and not isinstance(given, numbers.Real)
    values = np.ravel(given).tolist() if several else [given]
    if not values:
        raise InvalidArgumentError(f"{name} is empty")
    for value in values:
        try:
            valid = holds(float(value))
        except (TypeError, ValueError):
            valid = False
        if not valid:
            verb = "has" if several else "is"
            raise InvalidArgumentError(f"{name} {verb} {value!r}, but must be {rule}")
    if name == "l1_ratio" and len(set(values)) < len(values):
        raise InvalidArgumentError(f"l1_ratio is {values}, but may have each value once")
    return given


def _by_feature(estimator: Any, name: str) -> Any:
    """scikit-learn drops the names of columns unless they are text, so that the fit knows columns
    such as years as x1, x2 and so on."""
    given, headings = getattr(estimator, name), estimator._x_headings
    if isinstance(given, Mapping | pd.Series):
        if hasattr(estimator, "feature_names_in_"):
            return given
        known_as = dict(zip(headings, default_names(len(headings)), strict=True))
        values = {str(heading): value for heading, value in given.items()}
        if values.keys() <= known_as.keys():
            return {known_as[heading]: value for heading, value in values.items()}
    elif np.iterable(given) and (count := length_hint(given)) != estimator.n_features_in_:
        raise InvalidArgumentError(
            f"{name} has {count} values, but needs one for each of the "
            f"{estimator.n_features_in_} columns of X"
        )
    return given


def penalty_options(estimator: Any, problem: Problem) -> FitOptions:
    """All but the grid and the folds, once the estimator has read the `problem`."""
    max_iter = _checked(estimator, "max_iter")
    return FitOptions(
        family="gaussian" if problem.classes is None else "multinomial",
        alpha=_checked(estimator, "l1_ratio"),
        entrywise=estimator.entrywise,
        groups=_by_feature(estimator, "feature_groups"),
        penalty_factors=_by_feature(estimator, "penalty_factors"),
        lower_limit=_by_feature(estimator, "lower_limit"),
        upper_limit=_by_feature(estimator, "upper_limit"),
        intercept=estimator.fit_intercept,
        standardize=estimator.standardize,
        impute=estimator.impute,
        tolerance=_checked(estimator, "tol"),
        max_iterations=None if max_iter is None else int(max_iter),
        solver=estimator.solver,
        threads=threads_for(estimator.n_jobs),
    )


def grid_options(estimator: Any) -> FitOptions:
    if estimator.alpha is not None:
        return FitOptions(lambda_=float(_checked(estimator, "alpha")))
    if not isinstance(estimator.alphas, numbers.Integral):
        return FitOptions(lambda_=_checked(estimator, "alphas"))
    if (count := int(estimator.alphas)) < 1:
        raise InvalidArgumentError(f"alphas is {count}, but must be at least 1")
    return FitOptions(n_lambda=count, lambda_min_ratio=_checked(estimator, "eps"))


def seed_of(random_state: Any) -> int:
    state = check_random_state(random_state)
    given = isinstance(random_state, numbers.Integral)
    return int(random_state if given else state.randint(1 << 31))


def read_splits(splits: Iterable[Any], rows: int) -> Splits:
    """Whatever NumPy takes as an index, such as a mask, stands for the rows that it picks."""
    everyone = np.arange(rows)
    try:
        result = [(everyone[train], everyone[test]) for train, test in splits]
    except (IndexError, TypeError) as error:
        raise InvalidArgumentError(
            f"cv must give pairs of training and test rows: {error}"
        ) from None
    if not result:
        raise InvalidArgumentError("cv gives no splits; a generator can be used only once")
    return result


def fold_ids_of(splits: Splits, rows: int) -> NDArray[Any] | None:
    """Each row's fold, if each is held out once and trains all other folds. That form is smaller,
    and any server takes it."""
    ids = np.full(rows, -1)
    for fold, (train, test) in enumerate(splits):
        times = np.bincount(np.concatenate([train, test]), minlength=rows)
        if (times != 1).any() or (ids[test] >= 0).any():
            return None
        ids[test] = fold
    return ids if (ids >= 0).all() else None
