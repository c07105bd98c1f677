"""Follows a fit on the server."""

import contextlib
import math
from collections.abc import Callable, Generator, Iterator
from types import TracebackType
from typing import Any

import numpy as np
from tqdm.auto import tqdm

from grouppath._connection import Connection
from grouppath._errors import FitCancelledError, GroupPathError, error_for, warn
from grouppath._model import Model
from grouppath._model_parts import read_model
from grouppath._points import PathPoint, point_from
from grouppath.v1 import fit_pb2, service_pb2


def _describe(tasks: fit_pb2.TaskProgress) -> str:
    done = f"tasks={tasks.solved_tasks}/{tasks.planned_tasks}"
    if not tasks.HasField("seconds_left") or tasks.solved_tasks >= tasks.planned_tasks:
        return done
    return f"{done}, about {tqdm.format_interval(math.ceil(tasks.seconds_left))} left"


class Fit:
    """A fit that the server has accepted. Iterate over it for its points, as they are solved.

    Ctrl-C while waiting cancels a fit that this client created. So does any exception that leaves
    a `with fit:` block. A lost connection is resumed, and each point arrives once.
    """

    def __init__(
        self,
        connection: Connection,
        job: fit_pb2.FitJob,
        *,
        created: bool,
        classes: dict[str, Any] | None = None,
        own_data: bool = False,
    ) -> None:
        self.id: str = job.id
        # Its state, as last heard.
        self.job = job
        self._connection = connection
        self._created = created
        self._classes = classes
        # Whether its data set was uploaded for it alone.
        self._own_data = own_data

    def __enter__(self) -> "Fit":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if error is not None and not isinstance(error, GroupPathError):
            self._abandon()

    def __iter__(self) -> Iterator[PathPoint]:
        with contextlib.closing(self._events(omit_coefficients=False)) as events:
            yield from (point_from(event.point) for event in events if event.HasField("point"))

    def cancel(self) -> None:
        """Stops the fit, unless it has ended."""
        request = service_pb2.CancelFitRequest(fit=self.id)
        self.job = self._connection.call("CancelFit", request, fit_pb2.FitJob)

    def result(
        self,
        *,
        progress: bool | None = None,
        on_point: Callable[[PathPoint], object] | None = None,
    ) -> Model:
        """Waits for the model. The progress bar shows by default on a terminal or in a notebook."""
        disable = None if progress is None else not progress
        events = self._events(omit_coefficients=on_point is None)
        bar = tqdm(
            total=self.job.planned_points, desc="path", unit="λ", disable=disable, leave=False
        )
        with bar, contextlib.closing(events):
            for event in events:
                if event.HasField("point"):
                    bar.set_postfix(features=event.point.selected_features, refresh=False)
                    bar.update()
                    if on_point:
                        on_point(point_from(event.point))
                elif event.heartbeat.HasField("tasks"):
                    bar.set_postfix_str(_describe(event.heartbeat.tasks))
                elif event.HasField("fold") and not self.job.HasField("tasks"):
                    bar.set_postfix(folds=f"{event.fold.solved_folds}/{event.fold.planned_folds}")

        model = Model(read_model(self._connection, self.id))
        if self._classes:
            model.classes = np.array([self._classes[name] for name in model.response_names])
        for warning in model.warnings:
            warn(warning)
        return model

    def _abandon(self) -> None:
        if self._created:
            with contextlib.suppress(GroupPathError):
                self.cancel()
                if self._own_data and self.job.state != fit_pb2.FIT_STATE_SUCCEEDED:
                    request = service_pb2.DeleteDatasetRequest(dataset_id=self.job.dataset_id)
                    self._connection.delete("DeleteDataset", request)

    def _events(self, omit_coefficients: bool) -> Generator[fit_pb2.FitEvent, None, None]:
        """Each numbered event once and whole, and news of tasks. Raises unless the fit succeeds."""
        delivered = 0

        def requests() -> Iterator[service_pb2.WatchFitRequest]:
            request = service_pb2.WatchFitRequest(
                fit=self.id, after_sequence=delivered, omit_coefficients=omit_coefficients
            )
            return iter([request])

        whole = fit_pb2.FitEvent()
        stream = self._connection.stream(
            "WatchFit", requests, fit_pb2.FitEvent, advances=lambda event: not event.HasField("job")
        )
        try:
            for event in stream:
                if event.HasField("job"):
                    self.job = event.job
                if event.heartbeat.HasField("tasks"):
                    self.job.tasks.CopyFrom(event.heartbeat.tasks)
                    yield event
                if event.sequence <= delivered:
                    continue
                if event.HasField("point_rest"):
                    whole.point.MergeFrom(event.point_rest)
                else:
                    whole = event
                point = whole.point
                if omit_coefficients or len(point.support) >= point.selected_features:
                    delivered = whole.sequence
                    yield whole
        except KeyboardInterrupt:
            self._abandon()
            raise
        finally:
            stream.close()
        if self.job.state == fit_pb2.FIT_STATE_CANCELLED:
            raise FitCancelledError(f"fit {self.id} was cancelled")
        if self.job.state != fit_pb2.FIT_STATE_SUCCEEDED:
            raise error_for(self.job.error.code, f"fit {self.id} failed: {self.job.error.message}")
