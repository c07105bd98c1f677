"""The names of a frame's columns, and the matching of columns by them."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from grouppath._errors import InvalidArgumentError, warn
from grouppath._frames import Table


def default_names(count: int, prefix: str = "x") -> list[str]:
    """The names that the server gives to columns that have none."""
    return [f"{prefix}{j + 1}" for j in range(count)]


def headings_of(frame: Table) -> list[str]:
    """What a frame calls its columns, as text, even if its library made that up."""
    if not isinstance(frame, pd.DataFrame):
        return []
    headings = [str(name) for name in frame.columns]
    if repeated := [name for name, count in Counter(headings).items() if count > 1]:
        raise InvalidArgumentError(f"several columns are named {repeated[0]!r}")
    return headings


def names_of(table: Table) -> list[str]:
    """A frame's or a series's names; none for an array, or for the 0, 1, 2 that pandas makes up."""
    if isinstance(table, pd.Series):
        return [] if table.name is None else [str(table.name)]
    if not isinstance(table, pd.DataFrame) or list(table.columns) == list(range(table.shape[1])):
        return []
    return headings_of(table)


def _made_up(count: int) -> list[list[str]]:
    """What pandas and polars call the columns of an array."""
    return [[f"{prefix}{j}" for j in range(count)] for prefix in ("", "column_")]


def is_wider_array(frame: Table, wanted: Sequence[str]) -> bool:
    """Whether both lists of names are made up, so that they cannot say which columns are extra."""
    headings = headings_of(frame)
    both = all(list(names) in _made_up(len(names)) for names in (headings, wanted))
    return both and len(headings) > len(wanted)


def by_name(frame: Table, wanted: Sequence[str]) -> pd.DataFrame | None:
    """The columns `wanted`, in that order, or None unless `frame` is a frame that has them all."""
    position = {name: j for j, name in enumerate(headings_of(frame))}
    if not wanted or not all(name in position for name in wanted):
        return None
    if is_wider_array(frame, wanted):
        return None
    order = [position[name] for name in wanted]
    return frame if order == list(range(len(position))) else frame.iloc[:, order]


def goes_by_position(table: Table, wanted: Sequence[str], prefix: str) -> bool:
    """Whether `table`, or else the model whose columns are `wanted`, has no names to match."""
    headings = headings_of(table) or names_of(table)
    if not headings or headings in _made_up(len(headings)):
        return True
    return list(wanted) == default_names(len(wanted), prefix) and not set(wanted) & set(headings)


def warn_if_renumbered(frame: Table, what: str) -> None:
    """For a frame that is matched by position. A model fitted on the columns 0, 1, 2 cannot be told
    from one fitted on an array, whose columns may well have been 2, 0, 1."""
    headings = headings_of(frame)
    if any(headings != usual and set(headings) == set(usual) for usual in _made_up(len(headings))):
        warn(
            f"the columns of {what} are numbered out of order, but are matched by position, since "
            "the model has no names for them; sort them, or pass an array"
        )


def in_order(frame: Table, what: str, *choices: Sequence[str]) -> Table:
    """The columns of `frame` by the first list of names that it has in full, or else by position,
    unless one of its names says that the position is wrong."""
    for wanted in choices:
        if (matched := by_name(frame, wanted)) is not None:
            return matched
    headings = headings_of(frame)
    if headings in _made_up(len(headings)):
        return frame
    for wanted in choices:
        position = {name: j for j, name in enumerate(wanted)}
        if any(position.get(name, j) != j for j, name in enumerate(headings)):
            absent = [name for name in wanted if name not in headings]
            raise InvalidArgumentError(
                f"{what} has some of the names {list(wanted[:6])}, but lacks {absent[:6]}"
            )
    warn_if_renumbered(frame, what)
    return frame
