"""Which requests a server of release 0.1.0 does not understand. It would fit without them."""

from collections.abc import Iterable

import numpy as np
from google.protobuf.message import Message

from grouppath._errors import UnimplementedError
from grouppath.v1 import data_pb2, options_pb2


def _field_after(message: Message, last: str) -> str:
    number = message.DESCRIPTOR.fields_by_name[last].number
    newer = [field.name for field, _ in message.ListFields() if field.number > number]
    return newer[-1] if newer else ""


def newer_option(options: options_pb2.FitOptions) -> str:
    """The name of an option that is set and that the release lacks, or else nothing."""
    if options.cross_validation.measure > options_pb2.MEASURE_MAE:
        return "measure"
    return _field_after(options, "threads") or _field_after(options.cross_validation, "measure")


def has_gaps(parts: Iterable[data_pb2.Data]) -> bool:
    """Whether parts of packed doubles have a missing value, which the release refuses."""
    packed = (matrix.packed_values for part in parts for matrix in (part.x, part.y))
    return any(np.isnan(np.frombuffer(values, "<f8")).any() for values in packed)


def first_release_error(lack: str) -> UnimplementedError:
    return UnimplementedError(f"the server is of release 0.1.0, which {lack}; upgrade it")


def would_ignore(option: str) -> UnimplementedError:
    return first_release_error(f"would ignore the option {option}")
