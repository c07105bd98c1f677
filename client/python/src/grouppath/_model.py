"""A fitted path, held in this process."""

import re
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
import scipy.special
from numpy.typing import NDArray

from grouppath._connection import FilePath
from grouppath._errors import InvalidArgumentError
from grouppath._features import fill_values, unchecked_features_for
from grouppath._frames import Table
from grouppath._model_file import read_model_file, write_model_file
from grouppath._onnx import Precision, to_onnx
from grouppath._options import enum_value, enum_word
from grouppath._points import PathPoint, point_from
from grouppath._position import Lambda, coefficients_at, path_lambdas, resolve, strengths
from grouppath._responses import offset_for
from grouppath._rows import read_rows
from grouppath._used_columns import products
from grouppath.v1 import model_pb2, options_pb2, predict_pb2

PredictionType = Literal["class", "response", "link"]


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
        return cls(read_model_file(path))

    def save(self, path: FilePath) -> None:
        """Writes the model file, which the command line's import reads."""
        write_model_file(self.message, path)

    def to_onnx(
        self, lambda_: Lambda = None, *, gamma: float | None = None, precision: Precision = "double"
    ) -> bytes:
        """An ONNX file that predicts at one λ. `precision` is the type of its numbers."""
        return to_onnx(self.message, lambda_, gamma, precision)

    @cached_property
    def _fills(self) -> NDArray[np.float64] | None:
        return fill_values(self.message)

    @cached_property
    def points(self) -> list[PathPoint]:
        """The path, from the largest λ down."""
        return [point_from(point) for point in self.message.points]

    @property
    def alpha(self) -> float:
        """α, as it was given or as cross-validation chose it."""
        options = self.message.options
        return options.alpha if options.HasField("alpha") else 1.0

    @property
    def lambda_min(self) -> float:
        """The λ with the least cross-validated error, or the largest AUC."""
        return resolve(self.message, "min", None)[0]

    @property
    def lambda_one_se(self) -> float:
        """The largest λ within one standard error of the least cross-validated error."""
        return resolve(self.message, "1se", None)[0]

    def path(self) -> pd.DataFrame:
        """A row for each point, with the cross-validated error if there is one."""
        names = ["selected_features", "deviance_explained", "gap", "converged"]
        names += ["iterations", "seconds"]
        points = self.message.points
        frame = pd.DataFrame({name: [getattr(point, name) for point in points] for name in names})
        frame.insert(0, "lambda", self.lambdas)
        if self.message.HasField("cross_validation"):
            frame["cv_mean"] = list(self.message.cross_validation.mean)
            frame["cv_standard_error"] = list(self.message.cross_validation.standard_error)
        return frame

    def alpha_curves(self) -> pd.DataFrame:
        """The cross-validated error at each λ of each α that was tried."""
        if not self.message.HasField("cross_validation"):
            raise InvalidArgumentError("the model was fitted without cv")
        outcome = self.message.cross_validation
        curves: list[tuple[float, Any, Any]] = [
            (curve.alpha, getattr(curve, "lambda"), curve) for curve in outcome.alpha_curves
        ] or [(self.alpha, self.lambdas, outcome)]
        rows = [
            (alpha, *point)
            for alpha, lambdas, curve in curves
            for point in zip(lambdas, curve.mean, curve.standard_error, strict=True)
        ]
        return pd.DataFrame(rows, columns=["alpha", "lambda", "cv_mean", "cv_standard_error"])

    def fill_values(self) -> pd.Series:
        """What a prediction takes for a missing value of each feature. NaN where it takes none."""
        values = np.nan if self._fills is None else self._fills.copy()
        return pd.Series(values, index=self.feature_names, name="fill")

    def held_out(self) -> pd.DataFrame:
        """Each fitted row's values or probabilities at λ min, from a fold that did not fit it."""
        if not (values := self.message.cross_validation.held_out):
            raise InvalidArgumentError("the model was fitted without held_out=True")
        table = np.array(values).reshape(-1, len(self.response_names))
        return pd.DataFrame(table, columns=self.response_names)

    def stability(self) -> pd.Series:
        """The share of the half-samples that selected each feature, descending."""
        frequencies = np.array(self._stability().frequencies)
        series = pd.Series(frequencies, index=self.feature_names, name="frequency")
        return series.sort_values(ascending=False, kind="stable")

    def stability_bounds(self) -> pd.DataFrame:
        """For a few frequencies, how many features reach each, and how many may be false.

        `false_selections` bounds the expected number, if no feature without an effect is selected
        more often than the average feature is.
        """
        names = ["frequency", "selected", "false_selections"]
        rows = [[getattr(bound, name) for name in names] for bound in self._stability().bounds]
        return pd.DataFrame(rows, columns=names)

    def _stability(self) -> model_pb2.Stability:
        if not self.message.HasField("stability"):
            raise InvalidArgumentError("the model was fitted without stability")
        return self.message.stability

    def coefficients(
        self, lambda_: Lambda = None, *, gamma: float | None = None, selected: bool = False
    ) -> pd.DataFrame:
        """Features by responses. With `selected`, only those that are not 0, strongest first."""
        _, support, values = coefficients_at(self.message, lambda_, gamma)
        if selected:
            order = np.argsort(-strengths(self.message, support, values), kind="stable")
            names = [self.feature_names[j] for j in support[order]]
            return pd.DataFrame(values[order], index=names, columns=self.response_names)
        full = np.zeros((len(self.feature_names), len(self.response_names)))
        full[support] = values
        return pd.DataFrame(full, index=self.feature_names, columns=self.response_names)

    def intercept(self, lambda_: Lambda = None, *, gamma: float | None = None) -> pd.Series:
        intercept, _, _ = coefficients_at(self.message, lambda_, gamma)
        return pd.Series(intercept, index=self.response_names)

    def strengths(self, lambda_: Lambda = None, *, gamma: float | None = None) -> pd.Series:
        """Each selected feature's norm of coefficients times its standard deviation, descending."""
        _, support, values = coefficients_at(self.message, lambda_, gamma)
        names = [self.feature_names[j] for j in support]
        series = pd.Series(strengths(self.message, support, values), index=names, name="strength")
        return series.sort_values(ascending=False, kind="stable")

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

        x, offset = read_rows(x=x, offset=offset)
        intercept, support, coefficients = coefficients_at(self.message, lambda_, gamma)
        matrix = unchecked_features_for(self.message, x, lambda: support)
        offset = offset_for(self.message, offset, matrix.shape[0])
        link = products(matrix, support, coefficients, self.feature_names, self._fills) + intercept
        if offset is not None:
            link += offset
        if type == "class":
            return self.classes[link.argmax(axis=1)]
        return scipy.special.softmax(link, axis=1) if multinomial and type == "response" else link
