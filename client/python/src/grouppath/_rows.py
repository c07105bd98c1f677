"""Tables with the same rows. They are matched by position, with a warning if indexes disagree."""

import itertools

import numpy as np
import pandas as pd

from grouppath._errors import warn
from grouppath._frames import Table, as_pandas
from grouppath._genotypes import Genotypes, id_keys

_INDEXED = (pd.DataFrame, pd.Series, Genotypes)


def _counts_rows(index: pd.Index) -> bool:
    return bool(index.equals(pd.RangeIndex(len(index))))


def _is_numeric(index: pd.Index) -> bool:
    return bool(index.dtype.kind in "iuf")


def _conflict(first: pd.Index, second: pd.Index) -> str | None:
    if len(first) != len(second) or first.equals(second):
        return None
    counted = _counts_rows(first) or _counts_rows(second)
    # One reader keeps an id such as 5017 as text, and another makes a number of it.
    if _is_numeric(first) != _is_numeric(second):
        first, second = id_keys(first), id_keys(second)
        if first.equals(second):
            return None
    ours, theirs = set(first), set(second)
    if ours == theirs:
        return "the same index in different orders"
    # Beside other labels, 0, 1, 2 is what a new frame gets, and says nothing about its rows.
    if counted:
        return None
    shared = ours & theirs
    if any(a in shared and not np.array_equal(a, b) for a, b in zip(first, second, strict=True)):
        return "indexes with the same labels at different rows"
    return None


def _warn_if_misaligned(tables: dict[str, Table]) -> None:
    indexes = {
        name: table.samples if isinstance(table, Genotypes) else table.index
        for name, table in tables.items()
        if isinstance(table, _INDEXED)
    }
    for first, second in itertools.combinations(indexes, 2):
        if conflict := _conflict(indexes[first], indexes[second]):
            if isinstance(tables[first], Genotypes):
                remedy = f"the two results of {first}.align({second})"
            elif _is_numeric(indexes[first]) != _is_numeric(indexes[second]):
                remedy = f"{second}.rename(index=str).loc[{first}.index.map(str)]"
            else:
                remedy = f"{second}.loc[{first}.index]"
            warn(
                f"{first} and {second} have {conflict}, but rows are matched by position; pass "
                f"{remedy} to match them by name, or {second}.to_numpy() if the order is right"
            )
            return


def read_rows(**tables: Table) -> list[Table]:
    """Each table, with a frame or a series as pandas's. A keyword is what the user calls it."""
    _warn_if_misaligned(tables)
    return [as_pandas(table, name) for name, table in tables.items()]
