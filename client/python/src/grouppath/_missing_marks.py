"""Finds a model's own spellings of a missing value, which its fit was given with `--na`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from grouppath._errors import InvalidArgumentError
from grouppath._frames import Table
from grouppath.v1 import model_pb2


def _number(text: str) -> float:
    """NaN, which equals nothing, if `text` is not one. It may have a decimal comma."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def _are_marks(values: NDArray[Any], marks: Sequence[str]) -> NDArray[np.bool_]:
    """A number stands for all of its spellings."""
    numbers = [_number(mark) for mark in marks]
    if values.dtype.kind in "iuf":
        return np.isin(values, numbers)
    if values.dtype.kind not in "OU":
        return np.zeros(values.shape, bool)
    words = {mark.strip() for mark in marks}
    codes, texts = pd.factorize(np.array([str(value).strip() for value in values.flat], object))
    found = np.isin([_number(text) for text in texts], numbers) | pd.Index(texts).isin(words)
    return np.reshape(found[codes], values.shape)


def without_marks(table: Table, marks: Sequence[str], *, only_text: bool = False) -> Table:
    """`table` with NaN for each of `marks`, as a copy if it has any.

    `only_text` passes over what is stored as numbers.
    """
    if not marks or table is None or scipy.sparse.issparse(table):
        return table
    if isinstance(table, pd.DataFrame):
        table = table.copy(deep=False)
        for j, dtype in enumerate(table.dtypes):
            if dtype.kind in "OU" or not only_text:
                table.isetitem(j, without_marks(table.iloc[:, j], marks).array)
        return table
    values = np.asarray(table)
    numeric = values.dtype.kind in "iuf"
    if (numeric and only_text) or not (found := _are_marks(values, marks)).any():
        return table
    values = values.astype(float if numeric else object)
    values[found] = np.nan
    if isinstance(table, pd.Series):
        return pd.Series(values, table.index, values.dtype, table.name)
    return values


def _measurements(model: model_pb2.Model) -> NDArray[np.bool_]:
    """Whether each feature is in use, and is neither an indicator nor a genotype."""
    excluded = set(model.options.exclude)
    measured = np.array([name not in excluded for name in model.feature_names])
    measured[np.flatnonzero(model.reading.alleles[: len(measured)])] = False
    for text in model.text_columns:
        measured[text.first_feature : text.first_feature + len(text.levels)] = False
    return measured


def features_without_marks(model: model_pb2.Model, matrix: Table) -> Table:
    """`matrix` holds the model's features. A mark becomes NaN if the model can fill it."""
    if not model.reading.na:
        return matrix
    entries = matrix.tocoo() if scipy.sparse.issparse(matrix) else None
    values = matrix if entries is None else entries.data
    columns = slice(None) if entries is None else entries.col
    found = _are_marks(values, model.reading.na) & _measurements(model)[columns]
    if not found.any():
        return matrix
    if not model.options.impute:
        at = int(np.argmax(found))
        row, column = (
            divmod(at, matrix.shape[1]) if entries is None else (entries.row[at], entries.col[at])
        )
        raise InvalidArgumentError(
            f"x at row {row + 1}, column {model.feature_names[column]!r} is {values.flat[at]:g}, "
            "which the model's --na makes a missing value, but it was not fitted with impute"
        )
    values = np.where(found, np.nan, values)
    if entries is None:
        return values
    return scipy.sparse.csr_array((values, (entries.row, entries.col)), matrix.shape)
