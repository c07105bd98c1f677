"""Turns arrays, sparse matrices and frames into a matrix of features."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from grouppath._errors import InvalidArgumentError
from grouppath.v1 import data_pb2, model_pb2

# A NumPy array or anything like one, a SciPy sparse matrix, or a pandas frame or series.
Table = Any


@dataclass
class Features:
    # A 2-D array of real numbers, or a CSR or CSC matrix.
    matrix: Table
    # Empty if the columns have none.
    names: list[str] = field(default_factory=list)
    text_columns: list[data_pb2.TextColumn] = field(default_factory=list)

    def column_names(self) -> list[str]:
        """The names of the columns as the user gave them, where one may stand for many features."""
        names = self.names or [f"x{j + 1}" for j in range(self.matrix.shape[1])]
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


def as_numbers(values: Table, what: str) -> NDArray[Any]:
    """`values` as an array of real numbers, copied only if they are something else."""
    if scipy.sparse.issparse(values):
        values = values.toarray()
    try:
        if isinstance(values, pd.DataFrame | pd.Series):
            values = values.to_numpy()
            if values.dtype == object:
                values = np.where(pd.isna(values), np.nan, values)
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}")
        return array if array.dtype.kind in "biuf" else array.astype(float)
    except (TypeError, ValueError) as error:
        raise InvalidArgumentError(f"{what} must hold real numbers: {error}") from None


def as_labels(values: Table, what: str) -> list[str]:
    """`values` as text, in which 2 and 2.0 are the same."""
    values = np.asarray(values, dtype=object).ravel()
    if (missing := np.flatnonzero(pd.isna(values))).size:
        raise InvalidArgumentError(f"{what} is missing at row {missing[0] + 1}")
    return [
        str(int(value) if isinstance(value, float | np.floating) and value % 1 == 0 else value)
        for value in values
    ]


def names_of(frame: Table) -> list[str]:
    """A frame's column names; none for an array, or for the 0, 1, 2 that pandas makes up."""
    if not isinstance(frame, pd.DataFrame) or list(frame.columns) == list(range(frame.shape[1])):
        return []
    names = [str(name) for name in frame.columns]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InvalidArgumentError(f"several columns are named {repeated[0]!r}")
    return names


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


def _levels(column: Table, name: str) -> list[str]:
    """The levels of a column of text or categories; none for one of numbers."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        is_text = pd.to_numeric(column, errors="coerce").isna() & column.notna()
        if not is_text.any():
            return []
        if 2 * is_text.sum() <= len(column):
            row = int(np.argmax(is_text.to_numpy()))
            raise InvalidArgumentError(
                f"row {row + 1}, column {name!r}: {column.iloc[row]!r} is not a number; if the column "
                "holds categories, convert it with .astype('category')"
            )
    return sorted(set(as_labels(column, f"column {name!r}")))


def _expand(frame: Table, columns: list[tuple[str, list[str]]]) -> Table:
    """The features of `frame`, whose columns are `columns`."""
    if not any(levels for _, levels in columns):
        return _as_matrix(frame)
    blocks = []
    for position, (name, levels) in enumerate(columns):
        values = frame.iloc[:, position]
        if not levels:
            blocks.append(as_numbers(values, f"column {name!r}"))
            continue
        labels = as_labels(values, f"column {name!r}")
        codes = pd.Index(levels).get_indexer(labels)
        if (codes < 0).any():
            row = int(np.argmin(codes))
            raise InvalidArgumentError(
                f"row {row + 1}, column {name!r}: {labels[row]!r} was not seen when the model was fitted"
            )
        blocks.append(codes[:, None] == np.arange(len(levels)))
    return np.column_stack(blocks)


def features_to_fit(x: Table) -> Features:
    """Columns of text or categories become one indicator feature for each level."""
    if not isinstance(x, pd.DataFrame):
        return Features(_as_matrix(x))
    names = names_of(x) or [f"x{j + 1}" for j in range(x.shape[1])]
    columns = [
        (name, _levels(x.iloc[:, j], name) if dtype.kind in "OUS" else [])
        for j, (name, dtype) in enumerate(zip(names, x.dtypes, strict=True))
    ]
    features = Features(_expand(x, columns))
    for name, levels in columns:
        if levels:
            text = data_pb2.TextColumn(name=name, levels=levels, first_feature=len(features.names))
            features.text_columns.append(text)
        features.names += [f"{name}={level}" for level in levels] or [name]
    return features


def features_for(model: model_pb2.Model, x: Table) -> Table:
    """The model's features in its order: by name from a frame, else by position."""
    columns = source_columns(model.feature_names, model.text_columns)
    if names := names_of(x):
        positions = pd.Index(names).get_indexer([name for name, _ in columns])
        absent = [name for (name, _), at in zip(columns, positions, strict=True) if at < 0]
        if not absent:
            return _expand(x.iloc[:, positions], columns)
        if absent != [f"x{j + 1}" for j in range(len(columns))]:
            raise InvalidArgumentError(
                f"x lacks {len(absent)} of the model's columns: {absent[:6]}"
            )
    if model.text_columns and np.shape(x)[1:] == (len(columns),) and not scipy.sparse.issparse(x):
        return _expand(pd.DataFrame(x), columns)
    matrix = _as_matrix(x)
    if matrix.shape[1] != len(model.feature_names):
        raise InvalidArgumentError(
            f"x has {matrix.shape[1]} columns, but the model has {len(model.feature_names)} features"
        )
    return matrix
