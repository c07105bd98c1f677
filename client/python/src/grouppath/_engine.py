"""The compiled engine, which works in this process. A package built as a client alone lacks it."""

import importlib
import importlib.resources
import os
import threading
import time
from functools import cache
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from grouppath._errors import InvalidArgumentError, error_for
from grouppath._frames import Table
from grouppath._matrix_parts import VALUE_TYPES, shape_of
from grouppath._observations import Observations
from grouppath.v1 import data_pb2, model_pb2, options_pb2, predict_pb2

_MOST_INDEX = np.iinfo(np.int32).max
# One λ on this much of x takes a few milliseconds, as a rule. See FitFromThisThread in module.cc.
_MOST_BRIEF_BYTES = 1 << 20


@cache
def _load() -> Any:
    """The extension module, or else why there is none."""
    try:
        return importlib.import_module("_grouppath_engine")
    except ModuleNotFoundError:
        # The build leaves this note when it falls back on a client alone.
        note = importlib.resources.files("grouppath") / "no_engine.txt"
        reason = f" ({note.read_text(encoding='utf-8').strip()})" if note.is_file() else ""
        return f"this package was installed without its engine{reason}"
    except ImportError as error:
        return f"this package's engine does not load ({error})"


def absence() -> str:
    """Why there is no engine, or nothing if there is one."""
    loaded = _load()
    return loaded if isinstance(loaded, str) else ""


def _call(function: str, *arguments: object) -> Any:
    try:
        return getattr(_load(), function)(*arguments)
    except _load().Error as error:
        raise error_for(*error.args) from None


def _bytes_of(array: NDArray[Any], dtype: str) -> memoryview:
    """The entries of a contiguous array of this type are not copied."""
    if array.dtype != dtype or not (array.flags.c_contiguous and array.flags.aligned):
        array = np.array(array, dtype=dtype, order="C")
    return array.reshape(-1).view(np.uint8).data


def _lend(x: Table) -> tuple[data_pb2.Matrix, tuple[memoryview | bytes, ...]]:
    """A matrix without arrays, and views of those: its entries, its starts and its indices."""
    if max(x.shape) > _MOST_INDEX:
        raise InvalidArgumentError(f"x has shape {x.shape}, but an axis holds at most 2^31 - 1")
    shape = shape_of(x)
    if scipy.sparse.issparse(x):
        shape.sparsity.SetInParent()
        dtype = "<f4" if x.dtype == np.float32 else "<f8"
        entries = x.data[: x.nnz]
        places: tuple[memoryview | bytes, ...] = (
            _bytes_of(x.indptr, "<i8"),
            _bytes_of(x.indices[: x.nnz], "<i4"),
        )
    else:
        entries = np.asarray(x.T if shape.layout == data_pb2.LAYOUT_BY_COLUMN else x)
        if entries.dtype == bool:
            entries = entries.view(np.uint8)
        dtype = entries.dtype.str if entries.dtype.str in VALUE_TYPES else "<f8"
        places = b"", b""
    if dtype != "<f8":
        shape.compact.type = VALUE_TYPES[dtype]
    return shape, (_bytes_of(entries, dtype), *places)


def fit(
    data: Observations,
    options: options_pb2.FitOptions,
    threads: int,
    warm_start: model_pb2.PathPoint | None = None,
) -> model_pb2.Model:
    """The model that a server would make. The GIL is released, and Ctrl-C stops the fit."""
    shape, arrays = _lend(data.features.matrix)
    parts = tuple(part.SerializeToString() for part in data.parts(x=[shape]))
    start = b"" if warm_start is None else warm_start.SerializeToString()
    is_main = threading.current_thread() is threading.main_thread()
    brief = (
        len(arrays[0]) <= _MOST_BRIEF_BYTES
        and len(getattr(options, "lambda")) == 1
        and not options.HasField("cross_validation")
    )
    request = parts, arrays, options.SerializeToString(), start
    header, *points = _call("fit", *request, threads, is_main, brief)
    model = model_pb2.Model.FromString(header)
    for point in points:
        model.points.add().MergeFromString(point)
    model.id = os.urandom(16).hex()
    model.create_time.FromNanoseconds(time.time_ns())
    return model


def onnx(model: model_pb2.Model, at: predict_pb2.PathPosition, as_floats: bool) -> bytes:
    return _call("onnx", model.SerializeToString(), at.SerializeToString(), as_floats)
