"""Turns arrays, sparse matrices and frames into a matrix of features."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from grouppath._columns import (
    by_name,
    default_names,
    goes_by_position,
    headings_of,
    is_wider_array,
    names_of,
    warn_if_renumbered,
)
from grouppath._errors import InvalidArgumentError
from grouppath._frames import Table, warn_of_times
from grouppath._genotypes import Genotypes
from grouppath._missing_marks import features_without_marks, without_marks
from grouppath.v1 import data_pb2, model_pb2

# Gives the positions of the features that a prediction uses, or None if they are not known.
Used = Callable[[], NDArray[Any] | None]


@dataclass
class Features:
    # A 2-D array of real numbers, a CSR or CSC matrix, or Genotypes.
    matrix: Table
    # Empty if the columns have none.
    names: list[str] = field(default_factory=list)
    text_columns: list[data_pb2.TextColumn] = field(default_factory=list)

    def column_names(self) -> list[str]:
        """The names of the columns as the user gave them, where one may stand for many features."""
        names = self.names or default_names(self.matrix.shape[1])
        return [name for name, _ in source_columns(names, self.text_columns)]


def source_columns(
    names: Sequence[str], text_columns: Sequence[data_pb2.TextColumn]
) -> list[tuple[str, list[str]]]:
    """The name and the levels of each column that features came from. Numbers have no levels."""
    text = {column.first_feature: column for column in text_columns}
    columns = []
    feature = 0
    while feature < len(names):
        column = text.get(feature)
        columns.append((column.name, list(column.levels)) if column else (names[feature], []))
        feature += max(len(columns[-1][1]), 1)
    return columns


def column_starts(model: model_pb2.Model) -> NDArray[np.intp]:
    """The first feature of each column that the model's features came from."""
    columns = source_columns(model.feature_names, model.text_columns)
    return np.cumsum([0, *(max(len(levels), 1) for _, levels in columns[:-1])])


def as_numbers(values: Table, what: str) -> NDArray[Any]:
    """`values` as an array of real numbers, copied only if they are something else."""
    if scipy.sparse.issparse(values):
        values = values.toarray()
    try:
        if isinstance(values, pd.DataFrame | pd.Series):
            values = values.to_numpy()
            if values.dtype == object:
                values = np.where(pd.isna(values), np.nan, values)
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}")
        return array if array.dtype.kind in "biuf" else array.astype(float)
    except (TypeError, ValueError) as error:
        raise InvalidArgumentError(f"{what} must hold real numbers: {error}") from None


def fill_values(model: model_pb2.Model) -> NDArray[np.float64] | None:
    """What stands for a missing value of each feature, with NaN where nothing does."""
    return np.array(model.fill_values) if model.fill_values else None


def with_gaps_filled(matrix: Table, fills: NDArray[Any] | None) -> Table:
    """An array or a sparse matrix with each NaN replaced by its column's fill, as a copy."""
    if fills is None:
        return matrix
    if not scipy.sparse.issparse(matrix):
        return np.where(np.isnan(matrix), fills, matrix)
    rows = matrix.tocsr().astype(float, copy=True)
    rows.sum_duplicates()
    rows.data = np.where(np.isnan(rows.data), fills[rows.indices], rows.data)
    return rows


def require_finite(
    matrix: Table, what: str, names: Sequence[str] = (), fills: NDArray[Any] | None = None
) -> None:
    """A NaN passes in a column that has a fill."""
    if isinstance(matrix, Genotypes) or matrix.dtype.kind != "f":
        return
    if np.isfinite(matrix.data if scipy.sparse.issparse(matrix) else matrix).all():
        return
    if fills is not None:
        require_finite(with_gaps_filled(matrix, fills), what, names)
        return
    entries = scipy.sparse.coo_matrix(matrix.astype(float))
    at = np.argmin(np.isfinite(entries.data))
    column = repr(names[entries.col[at]]) if names else entries.col[at] + 1
    raise InvalidArgumentError(
        f"{what} at row {entries.row[at] + 1}, column {column} is {entries.data[at]}, but must be "
        "finite"
    )


def _all_finite(column: Table) -> bool:
    return column.dtype.kind in "biuf" and bool(np.isfinite(as_numbers(column, "x")).all())


def as_labels(values: Table, what: str) -> list[str]:
    """`values` as text, in which 2 and 2.0 are the same."""
    values = np.asarray(values, dtype=object).ravel()
    if (missing := np.flatnonzero(pd.isna(values))).size:
        raise InvalidArgumentError(f"{what} is missing at row {missing[0] + 1}")
    return [
        str(int(value) if isinstance(value, float | np.floating) and value % 1 == 0 else value)
        for value in values
    ]


def _as_matrix(x: Table) -> Table:
    if isinstance(x, pd.DataFrame) and x.shape[1] and all(_is_sparse(t) for t in x.dtypes):
        x = x.sparse.to_coo()
    matrix: Table = x if scipy.sparse.issparse(x) else as_numbers(x, "x")
    if matrix.ndim != 2:
        raise InvalidArgumentError(f"x has shape {matrix.shape}, but must be rows by features")
    if not scipy.sparse.issparse(matrix):
        return matrix
    as_numbers(np.empty(0, matrix.dtype), "x")
    return matrix if matrix.format in ("csr", "csc") else matrix.tocsr()


def _is_sparse(dtype: Any) -> bool:
    return isinstance(dtype, pd.SparseDtype) and dtype.fill_value == 0


def _category_levels(column: Table, what: str, impute: bool) -> list[str]:
    """A last one stands for the missing values, if there are any."""
    missing = pd.isna(column.astype(object)).to_numpy()
    if missing.any() and not impute:
        raise InvalidArgumentError(
            f"{what} is missing at row {np.argmax(missing) + 1}; to make that a level, fit with "
            "impute='mean'"
        )
    levels = sorted(set(as_labels(column[~missing], what)))
    name = "(missing)"
    while name in levels:
        name = f"({name})"
    return [*levels, name] if missing.any() else levels


def _levels(column: Table, name: str, impute: bool) -> list[str]:
    """The levels of a column of text or categories; none for one of numbers."""
    what = f"column {name!r}"
    if isinstance(column.dtype, pd.CategoricalDtype):
        return _category_levels(column, what, impute)
    # In a column of Arrow's, the NaN that stands for text would not count as missing.
    column = column.astype(object)
    is_text = pd.to_numeric(column, errors="coerce").isna() & column.notna()
    if not is_text.any():
        return []
    advice = (
        "if the column holds categories, give it a categorical type, as .astype('category') does"
    )
    if 2 * is_text.sum() <= column.count():
        row = int(np.argmax(is_text.to_numpy()))
        raise InvalidArgumentError(
            f"row {row + 1}, {what}: {column.iloc[row]!r} is not a number; {advice}"
        )
    levels = _category_levels(column, what, impute)
    if len(column) >= 4 and len(levels) > 0.9 * len(column):
        raise InvalidArgumentError(
            f"{what} has {len(levels)} different texts in {len(column)} rows, such as "
            f"{levels[0]!r}; name it in exclude or, {advice}"
        )
    return levels


def _indicators(values: Table, column: data_pb2.TextColumn, fills: bool) -> NDArray[Any]:
    """A missing value takes its own level or else, if it will be filled, is NaN in all of them."""
    levels = list(column.levels)
    named = levels[:-1] if column.has_missing_level else levels
    values = np.asarray(values, dtype=object)
    missing = pd.isna(values) & (column.has_missing_level or fills)
    labels = as_labels(np.where(missing, "", values), f"column {column.name!r}")
    codes = np.where(missing, len(named), pd.Index(named, dtype=object).get_indexer(labels))
    if (codes < 0).any():
        row = int(np.argmin(codes))
        raise InvalidArgumentError(
            f"row {row + 1}, column {column.name!r}: {labels[row]!r} was not seen when the model "
            "was fitted"
        )
    indicators: NDArray[Any] = codes[:, None] == np.arange(len(levels))
    if column.has_missing_level or not missing.any():
        return indicators
    return np.where(missing[:, None], np.nan, indicators)


def _expand(
    frame: Table,
    names: Sequence[str],
    text_columns: Sequence[data_pb2.TextColumn],
    fills: bool = False,
    marks: Sequence[str] = (),
) -> Table:
    """The features `names` of `frame`, which has the columns that they came from."""
    columns = source_columns(names, text_columns)
    for (name, levels), dtype in zip(columns, frame.dtypes, strict=True):
        if not levels and dtype.kind in "mM":
            raise InvalidArgumentError(
                f"column {name!r} must hold real numbers, but its type is {dtype}; convert it to "
                "a number, such as a count of days, or to categories"
            )
    if not any(levels for _, levels in columns):
        return _as_matrix(frame)
    text = iter(sorted(text_columns, key=lambda column: column.first_feature))
    blocks = [
        _indicators(without_marks(frame.iloc[:, position], marks), next(text), fills)
        if levels
        else as_numbers(frame.iloc[:, position], f"column {name!r}")
        for position, (name, levels) in enumerate(columns)
    ]
    return np.column_stack(blocks)


def _filled(frame: Table, constants: dict[str, Any]) -> Table:
    """`frame` with these columns replaced or added. Unlike `assign`, it takes the name "self"."""
    frame = frame.copy(deep=False)
    for name, value in constants.items():
        frame[name] = value
    return frame


def features_to_fit(
    x: Table, exclude: Collection[str | int] = (), impute: bool = False
) -> Features:
    """Columns of text or categories become one indicator feature for each level.

    A frame's column that `exclude` has, by name or position, may hold anything. The estimators pass
    features that they have already made. With `impute`, a missing category is a level.
    """
    if isinstance(x, Features):
        return x
    if isinstance(x, Genotypes):
        return Features(x, list(x.variants))
    if not isinstance(x, pd.DataFrame):
        return Features(_as_matrix(x))
    names = names_of(x) or default_names(x.shape[1])
    x = x.set_axis(names, axis=1)
    unused = [name for j, name in enumerate(names) if name in exclude or j in exclude]
    warn_of_times(x, unused)
    x = _filled(x, {name: 0.0 for name in unused if not _all_finite(x[name])})
    features = Features(None)
    for j, (name, dtype) in enumerate(zip(names, x.dtypes, strict=True)):
        if levels := _levels(x.iloc[:, j], name, impute) if dtype.kind in "OUS" else []:
            text = data_pb2.TextColumn(name=name, levels=levels, first_feature=len(features.names))
            text.has_missing_level = bool(x.iloc[:, j].astype(object).isna().any())
            features.text_columns.append(text)
        features.names += [f"{name}={level}" for level in levels] or [name]
    features.matrix = _expand(x, features.names, features.text_columns)
    return features


def _match(model: model_pb2.Model, x: Table, used: Used | None) -> Table:
    if isinstance(x, Genotypes):
        names = list(model.feature_names)
        if names != default_names(len(names)):
            x = x.as_features(names, model.reading.alleles, used() if used else None)
        return x.filled_with(fill_values(model)) if x.shape[1] == len(names) else x
    features = model.feature_names, model.text_columns
    fills, marks = bool(model.options.impute), model.reading.na
    x = without_marks(x, marks, only_text=True)
    columns = source_columns(model.feature_names, model.text_columns)
    wanted, headings = [name for name, _ in columns], headings_of(x)
    excluded = set(model.options.exclude)
    present = set(headings)
    absent = [name for name in wanted if name not in present and name not in excluded]
    by_position = goes_by_position(x, wanted, "x") if absent else is_wider_array(x, wanted)
    if headings and not by_position:
        if absent:
            raise InvalidArgumentError(
                f"x lacks {len(absent)} of the model's columns: {absent[:6]}"
            )
        x = x.set_axis(headings, axis=1)
        stand_ins = {
            name: levels[0] if levels else 0.0
            for name, levels in columns
            if name in excluded and (levels or name not in present or not _all_finite(x[name]))
        }
        x = by_name(_filled(x, stand_ins), wanted)
        warn_of_times(x, excluded)
        return _expand(x, *features, fills, marks)
    warn_if_renumbered(x, "x")
    warn_of_times(x)
    if model.text_columns and np.shape(x)[1:] == (len(columns),) and not scipy.sparse.issparse(x):
        return _expand(pd.DataFrame(x), *features, fills, marks)
    return _as_matrix(x)


def unchecked_features_for(model: model_pb2.Model, x: Table, used: Used | None = None) -> Table:
    """The model's features in its order: by name from a frame or a .bed, else by position.

    Of genotypes, only the variants that are `used` need be there.
    """
    matrix = _match(model, x, used)
    if matrix.shape[1] != len(model.feature_names):
        raise InvalidArgumentError(
            f"x has {matrix.shape[1]} columns, but the model needs {len(model.feature_names)}"
        )
    return matrix if isinstance(matrix, Genotypes) else features_without_marks(model, matrix)


def features_for(model: model_pb2.Model, x: Table, used: Used | None = None) -> Table:
    """The same, all of them finite or else missing where the model can fill them."""
    matrix = unchecked_features_for(model, x, used)
    require_finite(matrix, "x", model.feature_names, fill_values(model))
    return matrix
