"""How a matrix travels: in parts that any proxy lets through, and no wider than it need be."""

import mmap
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from grouppath._errors import InvalidArgumentError
from grouppath._frames import Table
from grouppath._genotypes import HEADER, Genotypes
from grouppath.v1 import data_pb2

# As doubles, 1 MiB.
VALUES_PER_PART = 1 << 17

VALUE_TYPES = {
    "|i1": data_pb2.VALUE_TYPE_INT8,
    "|u1": data_pb2.VALUE_TYPE_UINT8,
    "<f4": data_pb2.VALUE_TYPE_FLOAT,
    "<f8": data_pb2.VALUE_TYPE_DOUBLE,
}


class Width(NamedTuple):
    """The first `columns` of a matrix travel as `dtype`, and any others as doubles."""

    dtype: str
    columns: int


DOUBLES = Width("<f8", 0)


def slices(items: Sequence[Any] | NDArray[Any], size: int) -> Iterator[Any]:
    return (items[start : start + size] for start in range(0, len(items), size))


def _packed(array: Table, dtype: str) -> bytes:
    return np.asarray(array, dtype=dtype).tobytes()


def _pieces(lines: NDArray[Any], size: int) -> Iterator[NDArray[Any]]:
    """About `size` values at a time, in the order of the rows of `lines`."""
    if lines.shape[1] <= size:
        return slices(lines, size // lines.shape[1]) if lines.shape[1] else iter([])
    return (piece for line in lines for piece in slices(line, size))


def _leading_columns(matrix: NDArray[Any], dtype: str) -> int:
    """How many of the first columns `dtype` holds exactly."""
    if np.can_cast(matrix.dtype, dtype):
        return int(matrix.shape[1])
    rows, leading = matrix.shape
    # In blocks that follow the layout, so that a real number ends the search at once.
    height = min(rows, VALUES_PER_PART if np.isfortran(matrix) else VALUES_PER_PART // leading + 1)
    width = VALUES_PER_PART // height + 1
    for top in range(0, rows, height):
        for left in range(0, leading, width):
            block = matrix[top : top + height, left : min(left + width, leading)]
            with np.errstate(invalid="ignore", over="ignore"):
                held = (block.astype(dtype) == block).all(axis=0)
            if not held.all():
                leading = left + int(np.argmin(held))
                break
    return int(leading)


def narrowest(matrix: Table) -> Width:
    """The exact form with the fewest bytes, if that saves a third."""
    if isinstance(matrix, Genotypes):
        return Width("genotype", matrix.shape[1])
    rows, columns = matrix.shape
    if scipy.sparse.issparse(matrix):
        values = matrix.data[: matrix.nnz, None]
        exact = matrix.nnz > 0 and _leading_columns(values, "<f4") == 1
        return Width("<f4", columns) if exact else DOUBLES
    best, row_bytes = DOUBLES, 8 * columns * 2 // 3
    # Unsigned bytes need no search for whether they would do as signed ones.
    for dtype in ["|u1"] if matrix.dtype == np.uint8 else ["|i1", "|u1", "<f4"]:
        size = np.dtype(dtype).itemsize
        if rows and size * columns < row_bytes:
            leading = _leading_columns(matrix, dtype)
            if (needed := size * leading + 8 * (columns - leading)) < row_bytes:
                best, row_bytes = Width(dtype, leading), needed
    return best


def _values(values: NDArray[Any], dtype: str) -> data_pb2.Matrix:
    if dtype == DOUBLES.dtype:
        return data_pb2.Matrix(packed_values=_packed(values, dtype))
    return data_pb2.Matrix(compact=data_pb2.CompactValues(values=_packed(values, dtype)))


def _per_part(dtype: str) -> int:
    return 8 * VALUES_PER_PART // np.dtype(dtype).itemsize


def shape_of(matrix: Table) -> data_pb2.Matrix:
    if scipy.sparse.issparse(matrix):
        by_column = matrix.format == "csc"
    else:
        by_column = isinstance(matrix, Genotypes) or np.isfortran(matrix)
    layout = data_pb2.LAYOUT_BY_COLUMN if by_column else data_pb2.LAYOUT_BY_ROW
    return data_pb2.Matrix(rows=matrix.shape[0], columns=matrix.shape[1], layout=layout)


def _genotype_parts(matrix: Genotypes, width: Width) -> Iterator[data_pb2.Matrix]:
    if width == DOUBLES:
        for block in matrix.value_blocks():
            yield from (_values(some, width.dtype) for some in _pieces(block, VALUES_PER_PART))
        return
    for packed in matrix.packed_blocks():
        yield data_pb2.Matrix(compact=data_pb2.CompactValues(values=packed))


def matrix_parts(matrix: Table, width: Width = DOUBLES) -> Iterator[data_pb2.Matrix]:
    """Parts that, merged in order, are `matrix`. No more than one part is copied at a time."""
    first = shape_of(matrix)
    if width != DOUBLES:
        first.compact.type = VALUE_TYPES.get(width.dtype, data_pb2.VALUE_TYPE_GENOTYPE)
        first.compact.double_columns = matrix.shape[1] - width.columns
    yield first
    if type(matrix) is np.ndarray and width == DOUBLES and 0 < matrix.size <= VALUES_PER_PART:
        yield _values(matrix.T if first.layout == data_pb2.LAYOUT_BY_COLUMN else matrix, "<f8")
    elif isinstance(matrix, Genotypes):
        yield from _genotype_parts(matrix, width)
    elif scipy.sparse.issparse(matrix):
        for starts in slices(matrix.indptr, VALUES_PER_PART):
            yield data_pb2.Matrix(sparsity=data_pb2.Sparsity(packed_starts=_packed(starts, "<i8")))
        for indices in slices(matrix.indices[: matrix.nnz], VALUES_PER_PART):
            yield data_pb2.Matrix(
                sparsity=data_pb2.Sparsity(packed_indices=_packed(indices, "<i4"))
            )
        for some in slices(matrix.data[: matrix.nnz], _per_part(width.dtype)):
            yield _values(some, width.dtype)
    else:
        blocks = (matrix[:, : width.columns], width.dtype), (matrix[:, width.columns :], "<f8")
        for block, dtype in blocks:
            lines = block.T if first.layout == data_pb2.LAYOUT_BY_COLUMN else block
            yield from (_values(some, dtype) for some in _pieces(lines, _per_part(dtype)))


def whole_matrix(matrix: Table, width: Width = DOUBLES) -> data_pb2.Matrix:
    parts = list(matrix_parts(matrix, width))
    whole = parts[0]
    whole.packed_values = b"".join(part.packed_values for part in parts)
    if width != DOUBLES:
        whole.compact.values = b"".join(part.compact.values for part in parts)
    if scipy.sparse.issparse(matrix):
        whole.sparsity.packed_starts = b"".join(part.sparsity.packed_starts for part in parts)
        whole.sparsity.packed_indices = b"".join(part.sparsity.packed_indices for part in parts)
    return whole


def _require(holds: object, why: str) -> None:
    if not holds:
        raise InvalidArgumentError(f"x cannot be read in place, since {why}")


def file_parts(x: Table) -> list[data_pb2.Matrix]:
    """Parts that tell a server where in a file `x` lies."""
    _require(
        isinstance(x, Genotypes)
        # A view of a mapped array has that array as its base, and an offset that is not its own.
        or (
            isinstance(x, np.memmap)
            and isinstance(x.base, mmap.mmap)
            and x.ndim == 2
            and x.mode != "c"
        ),
        "it is neither from read_bed nor the whole of a matrix from numpy.load(mmap_mode='r')",
    )
    parts = [shape_of(x)]
    compact = parts[0].compact
    if not isinstance(x, Genotypes):
        dtype = "|u1" if x.dtype == bool else x.dtype.str
        _require(dtype in VALUE_TYPES, "its type is none of float64, float32, int8, uint8 and bool")
        path = Path(x.filename)
        compact.type = VALUE_TYPES[dtype]
        compact.file.path, compact.file.offset = str(path.parent.resolve() / path.name), x.offset
        compact.file.modify_nanos = os.stat(path).st_mtime_ns
        return parts
    _require(x.has_every_variant(), "it lacks some of the file's variants; pass those to exclude")
    compact.type = data_pb2.VALUE_TYPE_GENOTYPE
    compact.file.path, compact.file.offset = str(x.path), len(HEADER)
    compact.file.modify_nanos = x.modify_nanos
    if chosen := x.file_rows():
        compact.file.rows, rows = chosen
        _require((np.diff(rows) > 0).all(), "its samples are not in the file's order")
        for some in slices(rows, VALUES_PER_PART):
            parts.append(data_pb2.Matrix())
            parts[-1].compact.file.chosen_rows.extend(some.tolist())
    return parts
