"""The service's calls."""

import contextlib
import os
import uuid
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import Unpack

from grouppath import _private_server
from grouppath._connection import Connection, FilePath, tls_credentials
from grouppath._digest import digest_of
from grouppath._errors import (
    GroupPathError,
    InvalidArgumentError,
    NotFoundError,
    UnavailableError,
    UnimplementedError,
    warn,
)
from grouppath._features import Features, features_for, features_to_fit, unchecked_features_for
from grouppath._fit import Fit
from grouppath._frames import Table
from grouppath._genotypes import Genotypes
from grouppath._matrix_parts import DOUBLES, file_parts, narrowest
from grouppath._model import Model, PredictionType
from grouppath._model_parts import read_model, split
from grouppath._observations import Observations
from grouppath._options import Family, FitOptions, Imputation, enum_value, excluded, options_message
from grouppath._points import PathPoint
from grouppath._position import Lambda, position_message
from grouppath._remote_prediction import stream_predict, used_columns
from grouppath._responses import observe_to_assess, observe_to_fit, offset_for
from grouppath._revision import first_release_error, has_gaps, newer_option, would_ignore
from grouppath._rows import read_rows
from grouppath.v1 import data_pb2, fit_pb2, model_pb2, predict_pb2, service_pb2

# A model's id or name on the server, or a model that came from there.
ModelRef = str | Model


def _id(model: ModelRef) -> str:
    return model.id if isinstance(model, Model) else model


def _setting(value: FilePath | None, name: str) -> str | None:
    return os.fspath(value) if value else os.environ.get(f"GROUPPATH_{name}") or None


def _seconds(value: float | None, name: str, default: float) -> float:
    text = _setting(None, name)
    try:
        return float(text or default) if value is None else value
    except ValueError:
        raise InvalidArgumentError(f"GROUPPATH_{name} is {text!r}, but must be a number") from None


class Client:
    """A connection to grouppath, which any thread may use.

    With no `server` ("HOST:PORT"), it uses a private server that is started once, and
    stops with this process. Its models are then kept in `store`, or if there is none, not kept.
    Each setting defaults to its variable: GROUPPATH_SERVER and so on. Calls are retried for
    `connect_timeout` seconds (5) until one has succeeded, and then for `retry_timeout` (120).
    """

    def __init__(
        self,
        server: str | None = None,
        *,
        store: FilePath | None = None,
        token: str | None = None,
        tls: bool | None = None,
        tls_ca: FilePath | None = None,
        client_cert: FilePath | None = None,
        client_key: FilePath | None = None,
        connect_timeout: float | None = None,
        retry_timeout: float | None = None,
    ) -> None:
        if server and store:
            raise InvalidArgumentError("server and store exclude each other")
        timeouts = (
            _seconds(connect_timeout, "CONNECT_TIMEOUT", 5),
            _seconds(retry_timeout, "RETRY_TIMEOUT", 120),
        )
        if not store and (address := _setting(server, "SERVER")):
            token = _setting(token, "TOKEN")
            files = [
                _setting(tls_ca, "TLS_CA"),
                _setting(client_cert, "CLIENT_CERT"),
                _setting(client_key, "CLIENT_KEY"),
            ]
            if tls is None:
                # A misspelt value must not send the token unencrypted.
                tls = (_setting(None, "TLS") or "0").lower() not in ("0", "f", "false", "n", "no")
                tls = tls or any(files)
            credentials = tls_credentials(*files) if tls else None
            self._connection = Connection(address, credentials, token, *timeouts)
        else:
            self._connection = _private_server.connect(_setting(store, "STORE"), *timeouts)

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def fit(
        self,
        x: Table,
        y: Table = None,
        *,
        weights: Table = None,
        offset: Table = None,
        name: str = "",
        in_place: bool = False,
        progress: bool | None = None,
        on_point: Callable[[PathPoint], object] | None = None,
        **options: Unpack[FitOptions],
    ) -> Model:
        """Fits a path and returns its model, as `create_fit(…).result(…)`. Ctrl-C cancels it."""
        with self.create_fit(
            x, y, weights=weights, offset=offset, name=name, in_place=in_place, **options
        ) as fit:
            return fit.result(progress=progress, on_point=on_point)

    def create_fit(
        self,
        x: Table,
        y: Table = None,
        *,
        weights: Table = None,
        offset: Table = None,
        name: str = "",
        in_place: bool = False,
        **options: Unpack[FitOptions],
    ) -> Fit:
        """Queues a fit, and returns once the server has stored it.

        `x` is an array, a sparse matrix, a frame or `Genotypes`, or else a data set from
        `upload_dataset` or its id. `y` holds labels, or a column for each response or class. `name`
        will name the model. With `in_place`, `x` is from `read_bed` or `numpy.load(mmap_mode="r")`,
        and the server reads that file where it lies.
        """
        if isinstance(x, data_pb2.Dataset | str):
            if y is not None or weights is not None or offset is not None:
                raise InvalidArgumentError("a data set already has its y, weights and offset")
            if in_place:
                raise InvalidArgumentError("a data set is used as it was stored, so not in_place")
            request = fit_pb2.FitRequest(
                dataset_id=x if isinstance(x, str) else x.id,
                options=options_message(options, _unknown_columns),
            )
            return self._create(request, name)

        x, y, weights, offset, options["fold_ids"], options["fold_groups"] = read_rows(
            x=x,
            y=y,
            weights=weights,
            offset=offset,
            fold_ids=options.get("fold_ids"),
            fold_groups=options.get("fold_groups"),
        )
        features = features_to_fit(x, set(excluded(options)), bool(options.get("impute")))
        data = observe_to_fit(features, y, weights, offset, options.get("family"))
        data.file = file_parts(x) if in_place else []
        request = fit_pb2.FitRequest(options=options_message(options, data.features.column_names))
        request.dataset_id = self._upload(data, temporary=True).id
        classes = dict(zip(data.labels, np.ravel(y), strict=True)) if data.labels else None
        try:
            fit = self._create(request, name, classes, own_data=True)
        except (GroupPathError, KeyboardInterrupt) as error:
            if not isinstance(error, UnavailableError):
                self._discard(request.dataset_id)
            raise
        if isinstance(features.matrix, Genotypes) and fit.job.api_revision == 0:
            warn("the server is of release 0.1.0, so the model will keep no alleles or mean calls")
        return fit

    def refit(
        self, model: ModelRef, lambda_: ArrayLike, *, name: str = "", progress: bool | None = None
    ) -> Model:
        """Solves a stored model exactly at other values of λ, as a new model."""
        request = fit_pb2.FitRequest(refit=fit_pb2.Refit(model=_id(model)))
        getattr(request.refit, "lambda").extend(np.asarray(lambda_, dtype=float).ravel().tolist())
        with self._create(request, name) as fit:
            refitted = fit.result(progress=progress)
        if isinstance(model, Model):
            refitted.classes = model.classes
        return refitted

    def watch_fit(self, fit: str) -> Fit:
        """Follows a fit by id or name, running or ended. Ctrl-C leaves it running."""
        return Fit(self._connection, self.get_fit(fit), created=False)

    def get_fit(self, fit: str) -> fit_pb2.FitJob:
        return self._connection.call("GetFit", service_pb2.GetFitRequest(fit=fit), fit_pb2.FitJob)

    def cancel_fit(self, fit: str) -> fit_pb2.FitJob:
        watched = self.watch_fit(fit)
        watched.cancel()
        return watched.job

    def delete_fit(self, fit: str) -> None:
        """Deletes a fit that has ended. Its model, if it made one, stays."""
        # By id, since a name may stand for another fit by the time of a retry.
        request = service_pb2.DeleteFitRequest(fit=self.get_fit(fit).id)
        try:
            self._connection.delete("DeleteFit", request)
        except UnimplementedError:
            raise first_release_error("cannot delete a fit") from None

    def list_fits(self) -> Iterator[fit_pb2.FitJob]:
        """Newest first, like the other lists."""
        return self._list("Fits")

    def upload_dataset(
        self,
        x: Table,
        y: Table,
        *,
        weights: Table = None,
        offset: Table = None,
        family: Family | None = None,
        impute: Imputation | None = None,
        name: str = "",
        in_place: bool = False,
    ) -> data_pb2.Dataset:
        """Stores data for many fits. `family` says whether a `y` of whole numbers is labels.

        With `impute`, which the fits then need too, a missing category is a level.
        """
        x, y, weights, offset = read_rows(x=x, y=y, weights=weights, offset=offset)
        data = observe_to_fit(features_to_fit(x, impute=bool(impute)), y, weights, offset, family)
        data.file = file_parts(x) if in_place else []
        return self._upload(data, name=name)

    def get_dataset(self, dataset_id: str) -> data_pb2.Dataset:
        request = service_pb2.GetDatasetRequest(dataset_id=dataset_id)
        return self._connection.call("GetDataset", request, data_pb2.Dataset)

    def list_datasets(self) -> Iterator[data_pb2.Dataset]:
        return self._list("Datasets")

    def delete_dataset(self, dataset_id: str) -> None:
        request = service_pb2.DeleteDatasetRequest(dataset_id=dataset_id)
        self._connection.delete("DeleteDataset", request)

    def get_model(self, model: ModelRef) -> model_pb2.ModelSummary:
        """A model's summary. `read_model` gets all of it."""
        request = service_pb2.GetModelRequest(model=_id(model))
        return self._connection.call("GetModel", request, model_pb2.ModelSummary)

    def read_model(self, model: str) -> Model:
        return Model(read_model(self._connection, model))

    def list_models(self) -> Iterator[model_pb2.ModelSummary]:
        return self._list("Models")

    def delete_model(self, model: ModelRef) -> None:
        # By id, since a name may stand for another model by the time of a retry.
        request = service_pb2.DeleteModelRequest(model=self.get_model(model).id)
        self._connection.delete("DeleteModel", request)

    def import_model(self, model: Model, *, name: str = "") -> model_pb2.ModelSummary:
        """Stores a model under a new id."""
        whole = model.message
        newer = whole.fill_values or whole.HasField("reading") or whole.HasField("stability")
        if newer and self._is_first_release():
            raise first_release_error("would drop the model's fill_values, reading or stability")
        request_id = uuid.uuid4().hex
        return self._connection.upload(
            "ImportModel",
            lambda: (
                service_pb2.ImportModelRequest(name=name, request_id=request_id, part=part)
                for part in split(model.message)
            ),
            model_pb2.ModelSummary,
        )

    def predict(
        self,
        model: ModelRef,
        x: Table,
        lambda_: Lambda = None,
        *,
        type: PredictionType | None = None,
        gamma: float | None = None,
        offset: Table = None,
    ) -> NDArray[Any]:
        """As `Model.predict`, but on the server, so that the coefficients need not travel."""
        outline = self._outline(model)
        settings = predict_pb2.PredictRequest(model=outline.id, at=position_message(lambda_, gamma))
        if type is not None:
            settings.type = enum_value(predict_pb2.PredictionType, "type", type)
        x, offset = read_rows(x=x, offset=offset)
        matrix = unchecked_features_for(
            outline.message, x, lambda: used_columns(self._connection, settings)
        )
        offset = offset_for(outline.message, offset, matrix.shape[0])
        return stream_predict(self._connection, outline, settings, matrix, offset)

    def assess_model(
        self,
        model: ModelRef,
        x: Table,
        y: Table = None,
        lambda_: Lambda = None,
        *,
        gamma: float | None = None,
        weights: Table = None,
        offset: Table = None,
    ) -> predict_pb2.AssessModelResponse:
        """A model's errors, scores and confusion matrix on `x` and `y`, or on a data set."""
        outline = self._outline(model)
        request = predict_pb2.AssessModelRequest(
            model=outline.id, at=position_message(lambda_, gamma)
        )
        with contextlib.ExitStack() as afterwards:
            if isinstance(x, data_pb2.Dataset | str):
                if y is not None or weights is not None or offset is not None:
                    warn("a data set has its own y, weights and offset, so those given are ignored")
                request.dataset_id = x if isinstance(x, str) else x.id
            else:
                x, y, weights, offset = read_rows(x=x, y=y, weights=weights, offset=offset)
                at = predict_pb2.PredictRequest(model=outline.id, at=request.at)
                features = Features(
                    features_for(outline.message, x, lambda: used_columns(self._connection, at))
                )
                data = observe_to_assess(outline.message, features, y, weights, offset)
                # A read-only token may not upload.
                if whole := data.whole():
                    if has_gaps([whole]) and self._is_first_release():
                        raise first_release_error("takes no missing values")
                    request.data.CopyFrom(whole)
                else:
                    request.dataset_id = self._upload(data, temporary=True).id
                    afterwards.callback(self._discard, request.dataset_id)
            return self._connection.call("AssessModel", request, predict_pb2.AssessModelResponse)

    def _outline(self, model: ModelRef) -> Model:
        if isinstance(model, Model):
            return model
        return Model(read_model(self._connection, model, omit_coefficients=True))

    def _create(
        self,
        request: fit_pb2.FitRequest,
        name: str,
        classes: dict[str, Any] | None = None,
        own_data: bool = False,
    ) -> Fit:
        request.name = name
        request.request_id = uuid.uuid4().hex
        # Asked first, since even a fit that is withdrawn may have taken its name from a model.
        if (newer := newer_option(request.options)) and self._is_first_release():
            raise would_ignore(newer)
        try:
            job = self._connection.call("CreateFit", request, fit_pb2.FitJob)
        except KeyboardInterrupt:
            # The server may have accepted it. The same request then finds that fit.
            with contextlib.suppress(GroupPathError):
                self._withdraw(self._connection.call("CreateFit", request, fit_pb2.FitJob).id)
            raise
        # During an upgrade, another replica may have answered that question.
        if newer and job.api_revision == 0:
            with contextlib.suppress(GroupPathError):
                self._withdraw(job.id)
            raise would_ignore(newer)
        return Fit(self._connection, job, created=True, classes=classes, own_data=own_data)

    def _withdraw(self, fit: str) -> None:
        """Stops a fit, and deletes it with its model and its temporary data."""
        succeeded = self.cancel_fit(fit).state == fit_pb2.FIT_STATE_SUCCEEDED
        (self.delete_model if succeeded else self.delete_fit)(fit)

    def _is_first_release(self) -> bool:
        try:
            # A later release refuses this empty request, and stores nothing.
            with contextlib.suppress(InvalidArgumentError, NotFoundError):
                request = service_pb2.ReuseDatasetRequest()
                self._connection.call("ReuseDataset", request, data_pb2.Dataset)
        except UnimplementedError:
            return True
        return False

    def _upload(
        self, data: Observations, *, name: str = "", temporary: bool = False
    ) -> data_pb2.Dataset:
        request_id = uuid.uuid4().hex
        width = DOUBLES if data.file else narrowest(data.features.matrix)
        reuse = service_pb2.ReuseDatasetRequest(
            digest=digest_of(data.parts(width)),
            name=name,
            request_id=request_id,
            temporary=temporary,
        )
        try:
            # The server may have the data already.
            with contextlib.suppress(NotFoundError):
                return self._connection.call("ReuseDataset", reuse, data_pb2.Dataset)
        except UnimplementedError:
            # Release 0.1.0 cannot say, and reads nothing but doubles.
            if data.file:
                raise first_release_error("cannot read a file in place") from None
            if has_gaps(data.parts()):
                raise first_release_error("takes no missing values") from None
            width = DOUBLES
        return self._connection.upload(
            "UploadDataset",
            lambda: (
                service_pb2.UploadDatasetRequest(
                    name=name, request_id=request_id, temporary=temporary, part=part
                )
                for part in data.parts(width)
            ),
            data_pb2.Dataset,
        )

    def _discard(self, dataset_id: str) -> None:
        # If this fails, the server removes a temporary data set by itself, later.
        with contextlib.suppress(GroupPathError):
            self.delete_dataset(dataset_id)

    def _list(self, things: str) -> Iterator[Any]:
        request = getattr(service_pb2, f"List{things}Request")()
        reply = getattr(service_pb2, f"List{things}Response")
        while True:
            page = self._connection.call(f"List{things}", request, reply)
            yield from getattr(page, things.lower())
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token


def _unknown_columns() -> list[str]:
    raise InvalidArgumentError("with an uploaded data set, give features by name, not by position")
