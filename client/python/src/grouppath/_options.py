"""A fit's options, as keywords. Their defaults and their checks are the server's."""

import difflib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypedDict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from grouppath._errors import InvalidArgumentError
from grouppath._features import as_labels
from grouppath._frames import as_pandas
from grouppath.v1 import options_pb2

Family = Literal["gaussian", "multinomial"]
Measure = Literal["deviance", "misclassification", "mse", "mae"]


class FitOptions(TypedDict, total=False):
    """The keywords of a fit. None, like leaving one out, means its default."""

    family: Family | None
    alpha: float | None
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
    # The number of folds, or else `fold_ids`: a label for each row.
    cv: int | None
    fold_ids: ArrayLike | None
    seed: int | None
    measure: Measure | None
    relax: bool | None
    tolerance: float | None
    max_iterations: int | None
    solver: Literal["auto", "blockwise"] | None
    threads: int | None


_FEATURE_FIELDS = {
    "groups": "group",
    "penalty_factors": "penalty_factor",
    "lower_limit": "lower",
    "upper_limit": "upper",
}


def enum_value(enum: Any, keyword: str, word: str) -> Any:
    """The value of a Protocol Buffers enum that has `word` after its prefix."""
    prefix = enum.Name(0).removesuffix("UNSPECIFIED")
    values = {name.removeprefix(prefix).lower(): value for name, value in enum.items() if value}
    if word not in values:
        raise InvalidArgumentError(f"{keyword} is {word!r}, but must be one of {list(values)}")
    return values[word]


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


def _set(message: options_pb2.FitOptions, keyword: str, value: Any) -> None:
    value = value.item() if isinstance(value, np.generic) else value
    match keyword:
        case "family":
            message.family = enum_value(options_pb2.Family, keyword, value)
        case "solver":
            message.solver = enum_value(options_pb2.Solver, keyword, value)
        case "measure":
            message.cross_validation.measure = enum_value(options_pb2.Measure, keyword, value)
        case "lambda_":
            if np.size(value) == 0:
                raise InvalidArgumentError("lambda_ is empty")
            getattr(message, "lambda").extend(np.asarray(value, dtype=float).ravel().tolist())
        case "cv":
            message.cross_validation.folds = value
        case "seed":
            message.cross_validation.seed = value
        case "fold_ids":
            ids = np.unique(as_labels(value, keyword), return_inverse=True)[1]
            whole = np.asarray(value).dtype.kind in "iu"
            message.cross_validation.fold_ids.extend(np.ravel(value if whole else ids).tolist())
        case _:
            setattr(message, keyword, value)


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
    if not given.keys() & {"cv", "fold_ids"}:
        if "measure" in given:
            raise InvalidArgumentError("measure is for cross-validation: add cv=10")
        given.pop("seed", None)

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
