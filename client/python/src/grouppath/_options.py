"""A fit's options, as keywords. Their defaults and their checks are the server's."""

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, Literal, TypedDict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from grouppath._errors import InvalidArgumentError
from grouppath._features import as_labels
from grouppath._frames import as_pandas
from grouppath.v1 import options_pb2

Family = Literal["gaussian", "multinomial"]
Imputation = Literal["mean", "median"]
Measure = Literal["deviance", "misclassification", "mse", "mae", "auc", "balanced_error"]


class FitOptions(TypedDict, total=False):
    """The keywords of a fit. None, like leaving one out, means its default."""

    family: Family | None
    # Cross-validation chooses among several.
    alpha: ArrayLike | None
    entrywise: float | None
    lambda_: ArrayLike | None
    n_lambda: int | None
    lambda_min_ratio: float | None
    early_stop: bool | None
    max_features: int | None
    intercept: bool | None
    standardize: bool | None
    standardize_response: bool | None
    # Names, or positions from 0.
    exclude: Sequence[str | int] | None
    # Each of these four takes a value for each column of x, or a mapping from some columns' names.
    # The limits may also be one number for all.
    groups: ArrayLike | Mapping[str, Any] | None
    penalty_factors: ArrayLike | Mapping[str, float] | None
    lower_limit: ArrayLike | Mapping[str, float] | None
    upper_limit: ArrayLike | Mapping[str, float] | None
    # Fills the missing values of x, here and in predictions. A missing category is a level.
    impute: Imputation | None
    # A class that is not listed has the weight 1.
    class_weights: Literal["balanced"] | Mapping[Any, float] | None
    # The number of folds; or else `fold_ids`, a label for each row; or else `splits`, the training
    # and the test rows of each fold, as a scikit-learn splitter's `split` gives them.
    cv: int | None
    fold_ids: ArrayLike | None
    splits: Iterable[tuple[ArrayLike, ArrayLike]] | None
    cv_repeats: int | None
    # A label for each row. Rows with equal labels stay in one random fold, and in one half-sample.
    fold_groups: ArrayLike | None
    # For the random folds and the half-samples.
    seed: int | None
    measure: Measure | None
    # Keeps the predictions for `Model.held_out`.
    held_out: bool | None
    # The number of half-samples, and the most features that each selects.
    stability: int | None
    max_selected: int | None
    relax: bool | None
    tolerance: float | None
    max_iterations: int | None
    solver: Literal["auto", "blockwise"] | None
    threads: int | None
    # Splits the rows over this many MPI processes, which the server starts.
    ranks: int | None


_FEATURE_FIELDS = {
    "groups": "group",
    "penalty_factors": "penalty_factor",
    "lower_limit": "lower",
    "upper_limit": "upper",
}
_FOLDS = {"cv", "fold_ids", "splits"}


@cache
def _values_by_word(enum: Any) -> dict[str, int]:
    return {enum_word(enum, value): value for value in enum.values() if value}


def enum_value(enum: Any, keyword: str, word: str) -> Any:
    """The value of a Protocol Buffers enum that has `word` after its prefix."""
    values = _values_by_word(enum)
    # The command line has hyphens.
    key = word.replace("-", "_") if isinstance(word, str) else word
    if key not in values:
        raise InvalidArgumentError(f"{keyword} is {word!r}, but must be one of {list(values)}")
    return values[key]


@cache
def enum_word(enum: Any, value: int) -> str:
    return enum.Name(value).removeprefix(enum.Name(0).removesuffix("UNSPECIFIED")).lower()


def _by_feature(keyword: str, values: Any, columns: Callable[[], list[str]]) -> dict[str, Any]:
    named = isinstance(values, pd.Series) and values.index.dtype.kind == "O"
    if named or isinstance(values, Mapping):
        return {str(name): value for name, value in values.items()}
    names = columns()
    # Columns may be named by numbers, such as years.
    if isinstance(values, pd.Series) and sorted(map(str, values.index)) == sorted(names):
        return {str(name): value for name, value in values.items()}
    if np.shape(values) != (len(names),):
        raise InvalidArgumentError(
            f"{keyword} has shape {np.shape(values)}, but x has {len(names)} columns"
        )
    return dict(zip(names, values, strict=True))


def _level_numbers(values: Any, keyword: str) -> list[int]:
    return list(np.unique(as_labels(values, keyword), return_inverse=True)[1].tolist())


def _split_rows(rows: ArrayLike) -> list[int]:
    array = np.asarray(rows)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "biu"):
        raise InvalidArgumentError(
            "splits must hold pairs of lists of rows' positions, or of masks"
        )
    return list((np.flatnonzero(array) if array.dtype == bool else array).tolist())


def _set_class_weights(message: options_pb2.ClassWeights, value: Any) -> None:
    if isinstance(value, Mapping | pd.Series):
        message.SetInParent()
        for label, weight in value.items():
            message.classes.add(name=as_labels([label], "a class")[0], weight=float(weight))
    elif isinstance(value, str) and value == "balanced":
        message.balanced = True
    else:
        raise InvalidArgumentError(
            f"class_weights is {value!r}, but must be 'balanced' or map classes to weights"
        )


def _set_resampling(message: options_pb2.FitOptions, keyword: str, value: Any) -> bool:
    """Returns whether `keyword` is about folds or half-samples."""
    folds = message.cross_validation
    match keyword:
        case "measure":
            folds.measure = enum_value(options_pb2.Measure, keyword, value)
        case "cv":
            folds.folds = value
        case "cv_repeats":
            folds.repeats = value
        case "held_out":
            folds.held_out = value
        case "fold_ids":
            ids = _level_numbers(value, keyword)
            whole = np.asarray(value).dtype.kind in "iu"
            folds.fold_ids.extend(np.ravel(value).tolist() if whole else ids)
        case "splits":
            for training, test in value:
                folds.splits.add(training_rows=_split_rows(training), test_rows=_split_rows(test))
            if not folds.splits:
                raise InvalidArgumentError("splits is empty; a generator can be used only once")
        case "fold_groups":
            if np.size(value) == 0:
                raise InvalidArgumentError("fold_groups is empty")
            message.fold_groups.extend(_level_numbers(value, keyword))
        case "stability":
            message.stability.half_samples = value
        case "max_selected":
            message.stability.max_selected = value
        case "seed":
            if message.HasField("cross_validation"):
                folds.seed = value
            if message.HasField("stability"):
                message.stability.seed = value
        case _:
            return False
    return True


def _set(message: options_pb2.FitOptions, keyword: str, value: Any) -> None:
    value = value.item() if isinstance(value, np.generic) else value
    match keyword:
        case "family":
            message.family = enum_value(options_pb2.Family, keyword, value)
        case "solver":
            message.solver = enum_value(options_pb2.Solver, keyword, value)
        case "impute":
            message.impute = enum_value(options_pb2.Imputation, keyword, value)
        case "class_weights":
            _set_class_weights(message.class_weights, value)
        case "lambda_" if isinstance(value, float):
            getattr(message, "lambda").append(value)
        case "alpha" if not isinstance(value, float) and np.ndim(value) > 0:
            alphas = np.asarray(value, dtype=float).ravel().tolist()
            if not alphas:
                raise InvalidArgumentError("alpha is empty")
            if len(alphas) == 1:
                message.alpha = alphas[0]
            else:
                message.cross_validation.alphas.extend(alphas)
        case "lambda_":
            if np.size(value) == 0:
                raise InvalidArgumentError("lambda_ is empty")
            getattr(message, "lambda").extend(np.asarray(value, dtype=float).ravel().tolist())
        case _:
            if not _set_resampling(message, keyword, value):
                setattr(message, keyword, value)


def _check_combination(given: dict[str, Any]) -> None:
    if not given.keys() & _FOLDS:
        if needless := [name for name in ("measure", "cv_repeats", "held_out") if name in given]:
            raise InvalidArgumentError(f"{needless[0]} is for cross-validation: add cv=10")
        alpha = given.get("alpha", 1.0)
        if not isinstance(alpha, float) and np.size(np.asarray(alpha, dtype=object)) > 1:
            raise InvalidArgumentError(
                "alpha has several values, among which cross-validation chooses: add cv=10"
            )
    if "max_selected" in given and "stability" not in given:
        raise InvalidArgumentError("max_selected is for stability selection: add stability=100")
    if isinstance(given.get("stability"), bool):
        raise InvalidArgumentError("stability is the number of half-samples, such as 100")


def excluded(options: FitOptions) -> list[str | int]:
    value = as_pandas(options.get("exclude"))
    items: list[Any] = [] if value is None else np.asarray(value, dtype=object).ravel().tolist()
    # A mask would pass for the positions 0 and 1.
    if any(isinstance(item, bool | np.bool_) for item in items):
        raise InvalidArgumentError(
            "exclude takes names or positions; np.flatnonzero(mask) gives them"
        )
    return items


def options_message(
    options: FitOptions, columns: Callable[[], list[str]]
) -> options_pb2.FitOptions:
    """`columns` gives the names of the data's columns, for options that go by position."""
    if unknown := sorted(options.keys() - FitOptions.__annotations__.keys()):
        close = difflib.get_close_matches(unknown[0], FitOptions.__annotations__, n=1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise TypeError(f"{unknown[0]!r} is not an option of a fit{hint}")
    given: dict[str, Any] = {
        name: as_pandas(value, name) for name, value in options.items() if value is not None
    }
    if given.get("held_out") is False:
        del given["held_out"]
    _check_combination(given)
    # The seed goes last, to whatever the others have asked for.
    if "seed" in given:
        given["seed"] = given.pop("seed")

    message = options_pb2.FitOptions()
    features: dict[str, options_pb2.FeatureOptions] = {}
    for keyword, value in given.items():
        try:
            if keyword == "exclude":
                listed = excluded(options)
                names = [] if all(isinstance(item, str) for item in listed) else columns()
                message.exclude.extend(i if isinstance(i, str) else names[i] for i in listed)
            elif keyword in _FEATURE_FIELDS and not (
                keyword.endswith("limit") and np.isscalar(value)
            ):
                for name, item in _by_feature(keyword, value, columns).items():
                    if name not in features:
                        features[name] = message.feature_options.add(feature=name)
                    if keyword != "groups":
                        setattr(features[name], _FEATURE_FIELDS[keyword], float(item))
                    elif not pd.isna(item):
                        features[name].group = str(item)
            else:
                _set(message, keyword, value)
        except InvalidArgumentError:
            raise
        except (TypeError, ValueError, IndexError) as error:
            raise InvalidArgumentError(f"{keyword} cannot be {value!r}: {error}") from None
    return message
