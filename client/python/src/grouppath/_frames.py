"""Turns any library's data frame into a pandas one, so that the rest of the package knows one kind.

narwhals's own `to_pandas` is not used, since for polars it needs pyarrow.
"""

from collections.abc import Collection
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd
from narwhals.dependencies import get_pyarrow
from narwhals.exceptions import DuplicateError

from grouppath._errors import InvalidArgumentError, warn

# A NumPy array or anything like one, a SciPy sparse matrix, or a frame or series of any library.
Table = Any

# The key, in a converted frame's `attrs`, of the type that each column of times had.
_TIMES = "grouppath.times"
# narwhals would take longer to say so of a fit's options than a small fit takes.
_NEVER_FRAMES = frozenset({type(None), bool, int, float, str, list, tuple, dict, np.ndarray})


def _values(column: nw.Series[Any]) -> Any:
    dtype = column.dtype
    if dtype in (nw.Categorical, nw.Enum):
        # Not `to_numpy`, in which Arrow gives a null the value of some level.
        return pd.Series(column.to_list(), dtype=object).astype("category").array
    if dtype in (nw.Decimal, nw.Int128, nw.UInt128):
        return column.cast(nw.Float64).to_numpy()
    if dtype.is_nested():
        return pd.Series(column.to_list(), dtype=object).array
    return column.to_numpy()


def _from_series(column: nw.Series[Any]) -> Table:
    if column.implementation.is_polars() and column.dtype in (nw.Array, nw.Struct):
        # To NumPy, this is a matrix.
        return column.to_numpy()
    return pd.Series(_values(column), name=column.name or None)


def _from_frame(frame: nw.DataFrame[Any]) -> pd.DataFrame:
    columns, times = {}, {}
    for name in frame.columns:
        column = frame.get_column(name)
        # Alone among the libraries, polars gives NumPy a time as a number, which programs rely on.
        if frame.implementation.is_polars() and column.dtype.is_temporal():
            times[name] = str(column.dtype)
            column = column.cast(nw.Int64)
        columns[name] = _values(column)
    result = pd.DataFrame(columns, copy=False)
    if times:
        result.attrs[_TIMES] = times
    return result


def _hides_its_type(dtype: Any) -> bool:
    """Whether a pandas column is Arrow's, and would pass for Python objects: a dictionary, say."""
    return isinstance(dtype, pd.ArrowDtype) and dtype.kind == "O"


def _from_pandas(table: Table) -> Table:
    if isinstance(table, pd.Series):
        if not _hides_its_type(table.dtype):
            return table
        arrow = get_pyarrow().array(table.array)
        return as_pandas(arrow).set_axis(table.index).rename(table.name)
    hidden = [j for j, dtype in enumerate(table.dtypes) if _hides_its_type(dtype)]
    table = table.copy(deep=False) if hidden else table
    for j in hidden:
        table.isetitem(j, _from_pandas(table.iloc[:, j]).array)
    return table


def _without_mask(array: Table) -> Table:
    """NumPy and scikit-learn would read what lies under the mask."""
    if not np.ma.is_masked(array):
        return array.data
    return array.astype(float if array.dtype.kind in "biuf" else object).filled(np.nan)


def as_pandas(table: Table, what: str = "the frame") -> Table:
    """A frame or a series as pandas's, a masked array with NaN for what is masked, and anything
    else as it is. A lazy frame is collected."""
    if type(table) in _NEVER_FRAMES:
        return table
    if isinstance(table, np.ma.MaskedArray):
        return _without_mask(table)
    if isinstance(table, pd.DataFrame | pd.Series):
        return _from_pandas(table)
    # narwhals knows only Arrow's chunked forms.
    if arrow := get_pyarrow():
        if isinstance(table, arrow.RecordBatch):
            table = arrow.Table.from_batches([table])
        elif isinstance(table, arrow.Array):
            table = arrow.chunked_array([table])
    try:
        wrapped = nw.from_native(table, pass_through=True, allow_series=True)
    except DuplicateError as error:
        raise InvalidArgumentError(f"several columns of {what} have one name: {error}") from None
    if isinstance(wrapped, nw.LazyFrame):
        wrapped = wrapped.collect()
    if not isinstance(wrapped, nw.DataFrame | nw.Series):
        return table
    if wrapped.implementation.is_pandas_like():
        return _from_pandas(wrapped.to_pandas())
    return _from_frame(wrapped) if isinstance(wrapped, nw.DataFrame) else _from_series(wrapped)


def warn_of_times(frame: Table, unused: Collection[str] = ()) -> None:
    """A model does not record the unit of a time, so nothing else would show that it changed."""
    times = frame.attrs.get(_TIMES, {}) if isinstance(frame, pd.DataFrame) else {}
    for name, dtype in times.items():
        if name in frame and name not in unused:
            warn(
                f"column {name!r} is a {dtype}, and is read as a count of that type's units; "
                "convert it to a number, in the same unit for fitting and predicting"
            )
