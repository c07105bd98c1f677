"""Observations, and how they travel: in parts that any proxy lets through."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from grouppath._errors import GroupPathWarning, InvalidArgumentError
from grouppath._features import Features, Table, as_labels, as_numbers, names_of, require_finite
from grouppath.v1 import data_pb2, model_pb2

# As doubles, 1 MiB.
VALUES_PER_PART = 1 << 17
_TEXTS_PER_PART = 1 << 12
# Half of what the service accepts in one message.
_MOST_INLINE_BYTES = 32 << 20

Items = TypeVar("Items", bound=Sequence[Any] | NDArray[Any])


def _slices(items: Items, size: int) -> Iterator[Any]:
    return (items[start : start + size] for start in range(0, len(items), size))


def _packed(array: Table, dtype: str = "<f8") -> bytes:
    return np.asarray(array, dtype=dtype).tobytes()


def matrix_parts(matrix: Table) -> Iterator[data_pb2.Matrix]:
    """Parts that, merged in order, are `matrix`. No more than one part is copied at a time."""
    sparse = scipy.sparse.issparse(matrix)
    by_column = matrix.format == "csc" if sparse else np.isfortran(matrix)
    layout = data_pb2.LAYOUT_BY_COLUMN if by_column else data_pb2.LAYOUT_BY_ROW
    yield data_pb2.Matrix(rows=matrix.shape[0], columns=matrix.shape[1], layout=layout)
    if sparse:
        for starts in _slices(matrix.indptr, VALUES_PER_PART):
            yield data_pb2.Matrix(sparsity=data_pb2.Sparsity(packed_starts=_packed(starts, "<i8")))
        for indices in _slices(matrix.indices[: matrix.nnz], VALUES_PER_PART):
            yield data_pb2.Matrix(
                sparsity=data_pb2.Sparsity(packed_indices=_packed(indices, "<i4"))
            )
        values = matrix.data[: matrix.nnz]
    else:
        values = matrix.T if by_column else matrix
        values = values.reshape(-1) if values.flags.c_contiguous else values.flat
    for some in _slices(values, VALUES_PER_PART):
        yield data_pb2.Matrix(packed_values=_packed(some))


def whole_matrix(matrix: Table) -> data_pb2.Matrix:
    parts = list(matrix_parts(matrix))
    whole = parts[0]
    whole.packed_values = b"".join(part.packed_values for part in parts)
    if scipy.sparse.issparse(matrix):
        whole.sparsity.packed_starts = b"".join(part.sparsity.packed_starts for part in parts)
        whole.sparsity.packed_indices = b"".join(part.sparsity.packed_indices for part in parts)
    return whole


def as_columns(values: Table, what: str) -> NDArray[Any]:
    """`values` as a 2-D array of numbers, of which a vector is the one column."""
    array = as_numbers(values, what)
    if array.ndim not in (1, 2):
        raise InvalidArgumentError(f"{what} has shape {array.shape}, but must have 1 or 2 axes")
    return array[:, None] if array.ndim == 1 else array


def offset_for(model: model_pb2.Model, offset: Table, rows: int) -> NDArray[Any] | None:
    """The offset of `rows` rows to predict: by name from a frame that has the fit's names."""
    if model.has_offset != (offset is not None):
        rule = "needs an offset" if offset is None else "takes no offset"
        raise InvalidArgumentError(f"the model {rule}, as it was fitted")
    if offset is None:
        return None
    names = names_of(offset)
    if model.offset_names and set(model.offset_names) <= set(names):
        offset = offset.iloc[:, [names.index(name) for name in model.offset_names]]
    array, shape = as_columns(offset, "offset"), (rows, len(model.response_names))
    if array.shape != shape:
        raise InvalidArgumentError(f"offset has shape {array.shape}, but needs {shape}")
    require_finite(array, "offset")
    return array


def _column_names(values: Table) -> list[str]:
    if isinstance(values, pd.Series):
        return [] if values.name is None else [str(values.name)]
    return names_of(values)


def _holds_classes(y: Table, family: str | None) -> bool:
    if len(np.shape(y)) not in (1, 2) or np.shape(y)[1:] not in ((), (1,)) or family == "gaussian":
        return False
    column = y.iloc[:, 0] if isinstance(y, pd.DataFrame) else y
    column = column if isinstance(column, pd.Series) else pd.Series(np.ravel(column))
    if family == "multinomial" or column.infer_objects().dtype.kind not in "iuf":
        return True
    numbers = as_numbers(column, "y")
    rows, distinct = len(numbers), len(np.unique(numbers))
    few = distinct < rows if distinct <= 10 else distinct <= min(100, rows / 5)
    if few and distinct > 1 and np.isfinite(numbers).all() and (numbers % 1 == 0).all():
        raise InvalidArgumentError(
            f"y holds only {distinct} different whole numbers, which could be classes or amounts; "
            "pass family='multinomial' or family='gaussian'"
        )
    return False


@dataclass
class Observations:
    """Checked here only as far as sending them needs. The server checks the rest."""

    features: Features
    y: NDArray[Any] | None = None
    labels: list[str] = field(default_factory=list)
    weights: NDArray[Any] | None = None
    offset: NDArray[Any] | None = None
    # The fields that are small whatever the data's size.
    names: data_pb2.Data = field(default_factory=data_pb2.Data)

    def parts(self) -> Iterator[data_pb2.Data]:
        yield self.names
        yield from (data_pb2.Data(x=part) for part in matrix_parts(self.features.matrix))
        if self.y is not None:
            yield from (data_pb2.Data(y=part) for part in matrix_parts(self.y))
        if self.offset is not None:
            yield from (data_pb2.Data(offset=part) for part in matrix_parts(self.offset))
        if self.weights is not None:
            for weights in _slices(self.weights, VALUES_PER_PART):
                yield data_pb2.Data(weights=weights.astype(float).tolist())
        for labels in _slices(self.labels, _TEXTS_PER_PART):
            yield data_pb2.Data(labels=labels)
        for names in _slices(self.features.names, _TEXTS_PER_PART):
            yield data_pb2.Data(feature_names=names)
        for column in self.features.text_columns:
            yield data_pb2.Data(text_columns=[column])

    def whole(self) -> data_pb2.Data | None:
        """As one message, or None if that would be too large for a request."""
        whole = data_pb2.Data()
        size = 0
        for part in self.parts():
            if (size := size + part.ByteSize()) > _MOST_INLINE_BYTES:
                return None
            whole.MergeFrom(part)
        # Merging keeps only the last piece of a field of bytes.
        for name, matrix in {"x": self.features.matrix, "y": self.y, "offset": self.offset}.items():
            if matrix is not None:
                getattr(whole, name).CopyFrom(whole_matrix(matrix))
        return whole


def warn_if_misaligned(x: Table, y: Table) -> None:
    frames = isinstance(x, pd.DataFrame) and isinstance(y, pd.DataFrame | pd.Series)
    if frames and not x.index.equals(y.index) and set(x.index) == set(y.index):
        warnings.warn(
            "x and y have the same index in different orders, but rows are matched by position; "
            "pass y.loc[x.index] to match them by name",
            GroupPathWarning,
            stacklevel=4,
        )


def observe(
    features: Features, y: Table, weights: Table, offset: Table, family: str | None
) -> Observations:
    if y is None:
        raise InvalidArgumentError("y is needed")
    result = Observations(features)
    if _holds_classes(y, family):
        result.labels = as_labels(y, "y")
        result.names.label_name = "".join(_column_names(y))
    else:
        result.y = as_columns(y, "y")
        result.names.response_names.extend(_column_names(y))
    if weights is not None:
        result.weights = as_columns(weights, "weights").ravel()
    if offset is not None:
        result.offset = as_columns(offset, "offset")
        result.names.offset_names.extend(_column_names(offset))
    return result
