"""The model at one λ, as ONNX. The graph is written by model/onnx.cc alone."""

import subprocess
import tempfile
from pathlib import Path
from typing import Literal

from grouppath import _engine
from grouppath._binary import find_binary, plain_environment
from grouppath._errors import GroupPathError, InvalidArgumentError
from grouppath._model_file import write_model_file
from grouppath._position import Lambda, coefficients_at, position_message, resolve
from grouppath.v1 import model_pb2

Precision = Literal["double", "float"]

# The command's exit status for bad input.
_BAD_INPUT = 2


def _by_command(model: model_pb2.Model, lambda_: float, gamma: float, precision: str) -> bytes:
    command = [find_binary(), "export", "--format", "onnx", "--precision", precision]
    command += ["--lambda", repr(lambda_), "--gamma", repr(gamma)]
    with tempfile.TemporaryDirectory(prefix="grouppath-") as folder:
        file = Path(folder, "model.json")
        write_model_file(model, file)
        done = subprocess.run([*command, str(file)], env=plain_environment(), capture_output=True)
    if done.returncode == 0:
        return done.stdout
    kind = InvalidArgumentError if done.returncode == _BAD_INPUT else GroupPathError
    raise kind(f"{command[0]} export failed: {done.stderr.decode(errors='replace').strip()}")


def to_onnx(
    model: model_pb2.Model, lambda_: Lambda, gamma: float | None, precision: Precision
) -> bytes:
    if precision not in ("double", "float"):
        raise InvalidArgumentError(f"precision is {precision!r}, but must be 'double' or 'float'")
    # A place that the model lacks is refused in this package's terms.
    coefficients_at(model, lambda_, gamma)
    value, gamma = map(float, resolve(model, lambda_, gamma))
    if _engine.absence():
        return _by_command(model, value, gamma, precision)
    return _engine.onnx(model, position_message(value, gamma), precision == "float")
