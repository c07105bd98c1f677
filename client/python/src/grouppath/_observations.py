"""Observations, and how they travel: in parts that any proxy lets through."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from grouppath._features import Features
from grouppath._frames import Table
from grouppath.v1 import data_pb2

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
