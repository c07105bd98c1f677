"""Where an estimator's fit runs: in this process, or on a server, where it leaves nothing."""

import contextlib
import numbers
import os
from dataclasses import dataclass
from functools import cache
from typing import Any

import joblib
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.utils import assert_all_finite

from grouppath import _engine
from grouppath._client import Client
from grouppath._errors import GroupPathError, InvalidArgumentError, UnavailableError, warn
from grouppath._features import Features, as_labels
from grouppath._model import Model
from grouppath._observations import Observations
from grouppath._options import FitOptions, options_message
from grouppath.v1 import model_pb2


@dataclass
class Problem:
    """An estimator's data, once it has been checked."""

    features: Features
    # The responses; or with `classes`, each row's position among those.
    y: NDArray[Any]
    weights: NDArray[np.float64] | None
    response_names: list[str]
    classes: NDArray[Any] | None = None

    def targets(self) -> NDArray[Any]:
        """`y` as it was given."""
        return self.y if self.classes is None else self.classes[self.y]


@cache
def _cores() -> int:
    """It heeds a container's quota, and takes longer than a small fit does."""
    return int(joblib.cpu_count())


def threads_for(n_jobs: int | None) -> int | None:
    """As joblib counts: -1 is all cores and -2 all but one. None means those that are free."""
    if n_jobs is not None and (not isinstance(n_jobs, numbers.Integral) or n_jobs == 0):
        raise InvalidArgumentError(f"n_jobs is {n_jobs!r}, but must be a whole number other than 0")
    if n_jobs is None or n_jobs == -1:
        return None
    return n_jobs if n_jobs > 0 else max(1, _cores() + 1 + n_jobs)


def _free_cores() -> int:
    # By this variable, joblib gives each of its workers a share of the machine.
    share = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, int(share)) if share.isdecimal() else _cores()


def _fit_here(problem: Problem, options: FitOptions, start: model_pb2.PathPoint | None) -> Model:
    data = Observations(problem.features, weights=problem.weights)
    if problem.classes is None:
        data.y = problem.y.reshape(len(problem.y), -1)
        data.names.response_names.extend(problem.response_names)
    else:
        names = as_labels(problem.classes, "y")
        data.labels = np.array(names, dtype=object)[problem.y].tolist()
    message = options_message(options, problem.features.column_names)
    threads = min(options.get("threads") or _free_cores(), _cores())
    model = Model(_engine.fit(data, message, threads, start))
    if problem.classes is not None:
        model.classes = problem.classes[[names.index(name) for name in model.response_names]]
    for warning in model.warnings:
        warn(warning)
    return model


def _fit_on_server(server: str | None, problem: Problem, options: FitOptions) -> Model:
    names = problem.response_names
    y = pd.DataFrame(problem.y, columns=names) if names else problem.targets()
    with Client(server) as client:
        fit = client.create_fit(problem.features, y, weights=problem.weights, **options)
        reachable = True
        try:
            return fit.result(progress=False)
        except UnavailableError:
            # It would be waited for a second time.
            reachable = False
            raise
        finally:
            if reachable:
                with contextlib.suppress(GroupPathError):
                    client._withdraw(fit.id)


def fit_model(
    server: str | None,
    problem: Problem,
    options: FitOptions,
    start: model_pb2.PathPoint | None = None,
) -> Model:
    """`start` is a first guess, which only the engine can use. Without an engine or an address,
    the fit runs on a private server."""
    try:
        if server or os.environ.get("GROUPPATH_SERVER") or _engine.absence():
            return _fit_on_server(server, problem, options)
        return _fit_here(problem, options, start)
    except InvalidArgumentError as error:
        refusal = error
    # A plain array has skipped scikit-learn's checks, whose words its users know.
    assert_all_finite(
        problem.features.matrix, input_name="X", allow_nan=bool(options.get("impute"))
    )
    assert_all_finite(problem.y, input_name="y", allow_nan=True)
    raise refusal
