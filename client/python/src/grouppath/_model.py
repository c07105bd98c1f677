"""A fitted path, held in this process."""

import json
import re
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import scipy.sparse
import scipy.special
from google.protobuf import json_format
from numpy.typing import NDArray

from grouppath._connection import FilePath
from grouppath._errors import InvalidArgumentError
from grouppath._features import Table, features_for
from grouppath._observations import as_columns
from grouppath._options import enum_value, enum_word
from grouppath._points import PathPoint, point_from
from grouppath._position import Lambda, coefficients_at, path_lambdas, resolve
from grouppath.v1 import model_pb2, options_pb2, predict_pb2

PredictionType = Literal["class", "response", "link"]

_FORMAT_VERSION = 1


class Model:
    """A fitted path. It needs no server to predict, and can be pickled.

    Wherever a method takes `lambda_`, that is a value in the path's range, "min", "1se" or "last".
    The default is "1se" for a cross-validated model, and else "last". `gamma` blends a relaxed fit,
    from 0 (the unpenalised refit) to 1.
    """

    def __init__(self, message: model_pb2.Model) -> None:
        # The grouppath.v1.Model, which has every detail.
        self.message = message
        self.id: str = message.id
        self.name: str = message.name
        self.family: str = enum_word(options_pb2.Family, message.family)
        self.feature_names: list[str] = list(message.feature_names)
        self.response_names: list[str] = list(message.response_names)
        # What `predict` calls the classes: the values that were fitted or, for a model that was
        # read back, its response names (as integers, if they all are).
        self.classes: NDArray[Any] = np.array(self.response_names, dtype=object)
        if all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", name) for name in self.response_names):
            self.classes = self.classes.astype(np.int64)
        self.lambdas: NDArray[np.float64] = path_lambdas(message)
        self.stop_reason: str = enum_word(model_pb2.StopReason, message.stop_reason)
        self.warnings: list[str] = list(message.warnings)

    def __repr__(self) -> str:
        return (
            f"<Model {self.name or self.id}: {self.family}, {len(self.feature_names)} features × "
            f"{len(self.response_names)} responses, {len(self.lambdas)} points>"
        )

    def __getstate__(self) -> tuple[bytes, NDArray[Any]]:
        return self.message.SerializeToString(), self.classes

    def __setstate__(self, state: tuple[bytes, NDArray[Any]]) -> None:
        Model.__init__(self, model_pb2.Model.FromString(state[0]))
        self.classes = state[1]

    @classmethod
    def load(cls, path: FilePath) -> "Model":
        """Reads a model file, as `save` and the command line's --output and export write it."""
        try:
            content = json.loads(Path(path).read_bytes())
            message = json_format.ParseDict(content, model_pb2.Model(), ignore_unknown_fields=True)
        except (ValueError, TypeError, json_format.ParseError) as error:
            raise InvalidArgumentError(f"{path} is not a model file: {error}") from None
        if message.format_version > _FORMAT_VERSION:
            raise InvalidArgumentError(f"{path} is from a newer grouppath; upgrade this package")
        if not message.points:
            raise InvalidArgumentError(f"{path} is not a model file: it has no points")
        return cls(message)

    def save(self, path: FilePath) -> None:
        """Writes the model file, which the command line's import reads."""
        Path(path).write_text(json_format.MessageToJson(self.message), encoding="utf-8")

    @cached_property
    def points(self) -> list[PathPoint]:
        """The path, from the largest λ down."""
        return [point_from(point) for point in self.message.points]

    @property
    def lambda_min(self) -> float:
        """The λ with the least cross-validated error."""
        return resolve(self.message, "min", None)[0]

    @property
    def lambda_one_se(self) -> float:
        """The largest λ within one standard error of the least cross-validated error."""
        return resolve(self.message, "1se", None)[0]

    def path(self) -> pd.DataFrame:
        """A row for each point, with the cross-validated error if there is one."""
        names = ["selected_features", "deviance_explained", "gap", "converged", "iterations"]
        points = self.message.points
        frame = pd.DataFrame({name: [getattr(point, name) for point in points] for name in names})
        frame.insert(0, "lambda", self.lambdas)
        if self.message.HasField("cross_validation"):
            frame["cv_mean"] = list(self.message.cross_validation.mean)
            frame["cv_standard_error"] = list(self.message.cross_validation.standard_error)
        return frame

    def coefficients(
        self, lambda_: Lambda = None, *, gamma: float | None = None, selected: bool = False
    ) -> pd.DataFrame:
        """Features by responses. With `selected`, only those that are not 0, strongest first."""
        _, support, values = coefficients_at(self.message, lambda_, gamma)
        if selected:
            order = np.argsort(-self.strengths(support, values), kind="stable")
            names = [self.feature_names[j] for j in support[order]]
            return pd.DataFrame(values[order], index=names, columns=self.response_names)
        full = np.zeros((len(self.feature_names), len(self.response_names)))
        full[support] = values
        return pd.DataFrame(full, index=self.feature_names, columns=self.response_names)

    def intercept(self, lambda_: Lambda = None, *, gamma: float | None = None) -> pd.Series:
        intercept, _, _ = coefficients_at(self.message, lambda_, gamma)
        return pd.Series(intercept, index=self.response_names)

    def strengths(self, support: NDArray[Any], coefficients: NDArray[Any]) -> NDArray[np.float64]:
        """The norm of each row of `coefficients`, times its feature's standard deviation."""
        scales = self.message.feature_scales
        return np.linalg.norm(coefficients, axis=1) * [scales[j] if scales else 1 for j in support]

    def predict(
        self,
        x: Table,
        lambda_: Lambda = None,
        *,
        type: PredictionType | None = None,
        gamma: float | None = None,
        offset: Table = None,
    ) -> NDArray[Any]:
        """A class for each row, or else rows by `response_names`.

        `type` defaults to "class" for a multinomial model. There, "response" gives probabilities.
        """
        multinomial = self.family == "multinomial"
        type = type or ("class" if multinomial else "response")
        enum_value(predict_pb2.PredictionType, "type", type)
        if type == "class" and not multinomial:
            raise InvalidArgumentError("type='class' needs a multinomial model")
        if self.message.has_offset != (offset is not None):
            rule = "needs an offset" if offset is None else "takes no offset"
            raise InvalidArgumentError(f"the model {rule}, as it was fitted")

        matrix = features_for(self.message, x)
        _require_finite(matrix, "x")
        intercept, support, coefficients = coefficients_at(self.message, lambda_, gamma)
        link = matrix[:, support] @ coefficients + intercept
        if offset is not None:
            offset = as_columns(offset, "offset")
            if offset.shape != link.shape:
                raise InvalidArgumentError(
                    f"offset has shape {offset.shape}, but needs {link.shape}"
                )
            _require_finite(offset, "offset")
            link += offset
        if type == "class":
            return self.classes[link.argmax(axis=1)]
        return scipy.special.softmax(link, axis=1) if multinomial and type == "response" else link


def _require_finite(matrix: Table, what: str) -> None:
    if np.isfinite(matrix.data if scipy.sparse.issparse(matrix) else matrix).all():
        return
    entries = scipy.sparse.coo_matrix(matrix)
    at = np.argmin(np.isfinite(entries.data))
    raise InvalidArgumentError(
        f"{what} at row {entries.row[at] + 1}, column {entries.col[at] + 1} is "
        f"{entries.data[at]}, but must be finite"
    )
