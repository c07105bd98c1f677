"""The model file, as the command line reads and writes it."""

import json
import os
import shutil
import uuid
from pathlib import Path

import numpy as np
from google.protobuf import json_format

from grouppath._connection import FilePath
from grouppath._errors import InvalidArgumentError
from grouppath._position import path_lambdas
from grouppath.v1 import model_pb2, options_pb2

_FORMAT_VERSION = 1


def _check_point(point: model_pb2.PathPoint, name: str, model: model_pb2.Model) -> None:
    if (np.diff([-1, *point.support, len(model.feature_names)]) <= 0).any():
        raise ValueError(f"{name}.support does not ascend through the model's features")
    lengths = {"intercept": 1, "coefficients": len(point.support)}
    if point.relaxation == model_pb2.RELAXATION_FITTED:
        lengths |= {f"relaxed_{field}": rows for field, rows in lengths.items()}
    for field, rows in lengths.items():
        values, needed = np.array(getattr(point, field)), rows * len(model.response_names)
        if len(values) != needed or not np.isfinite(values).all():
            raise ValueError(f"{name}.{field} needs {needed} finite numbers")


def _check(model: model_pb2.Model) -> None:
    """What predictions rely on. A model that comes from a server has been checked there."""
    if not (model.points and model.feature_names and model.response_names):
        raise ValueError("it lacks points, features or responses")
    if model.family not in (options_pb2.FAMILY_GAUSSIAN, options_pb2.FAMILY_MULTINOMIAL):
        raise ValueError("its family is not known")
    if len(model.feature_scales) != len(model.feature_names):
        raise ValueError("it needs a scale for each feature")
    if not (np.diff(path_lambdas(model)) < 0).all():
        raise ValueError("its values of lambda do not descend")
    fills = np.array(model.fill_values)
    if len(fills) not in (0, len(model.feature_names)) or np.isinf(fills).any():
        raise ValueError("its fill_values need a finite number or NaN for each feature")
    if len(model.cross_validation.held_out) not in (0, model.rows * len(model.response_names)):
        raise ValueError("it needs a held-out prediction for each row and response, or none")
    if model.HasField("stability") and len(model.stability.frequencies) != len(model.feature_names):
        raise ValueError("it needs a frequency of selection for each feature")
    _check_point(model.null_model, "null_model", model)
    for index, point in enumerate(model.points):
        # Points with equal indices would be merged on import.
        point.index = index
        _check_point(point, f"points[{index}]", model)


def read_model_file(path: FilePath) -> model_pb2.Model:
    try:
        content = json.loads(Path(path).read_bytes())
        if not isinstance(content, dict):
            raise ValueError("it is not a JSON object")
        model = json_format.ParseDict(content, model_pb2.Model(), ignore_unknown_fields=True)
        if model.format_version <= _FORMAT_VERSION:
            _check(model)
            return model
    except (ValueError, json_format.ParseError) as error:
        raise InvalidArgumentError(f"{path} is not a grouppath model file: {error}") from None
    raise InvalidArgumentError(f"{path} is from a newer grouppath; upgrade this package")


def write_model_file(model: model_pb2.Model, path: FilePath) -> None:
    text = json_format.MessageToJson(model, indent=None, always_print_fields_with_no_presence=True)
    target = Path(path)
    # A pipe or a device must be written to, and not replaced.
    if target.exists() and not target.is_file():
        target.write_text(text + "\n", encoding="utf-8")
        return
    target = target.resolve()
    draft = target.with_name(f".grouppath-{uuid.uuid4().hex}")
    try:
        with draft.open("x", encoding="utf-8") as file:
            if target.exists():
                shutil.copymode(target, draft)
            print(text, file=file, flush=True)
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
