"""adelie, scikit-learn, celer and skglm, each with our objective and no iteration limit."""

import multiprocessing
import signal
import time
import warnings
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version
from multiprocessing.connection import Connection
from typing import Any

import adelie
import celer
import numpy as np
import skglm
from sklearn.linear_model import LogisticRegression, lasso_path

from .peer import Outcome, Peer, Timing
from .problem import Array, Point, Problem

NO_LIMIT = 10**9

# The call that is timed, and what turns its result into a path afterwards.
Fit = tuple[Callable[[], Any], Callable[[Any], list[Point]]]


class PythonPeer(Peer):
    """Runs in a forked process, which keeps compiled code and can be ended at the cap."""

    def version(self) -> str:
        return version(self.name)

    def supports(self, problem: Problem) -> bool:
        return not problem.multinomial and not problem.ungrouped

    @abstractmethod
    def prepare(self, problem: Problem, tolerance: float) -> Fit: ...

    def run(self, problem: Problem, tolerance: float, cap: float, timing: Timing) -> Outcome | None:
        def time_runs(sender: Connection) -> None:
            fit, to_path = self.prepare(problem, tolerance)
            clock = time.process_time if timing.cpu_time else time.perf_counter
            timer = signal.ITIMER_PROF if timing.cpu_time else signal.ITIMER_REAL
            seconds: list[float] = []
            while timing.wants_more(seconds):
                signal.setitimer(timer, 0 if seconds else cap)  # Its signal ends the process.
                start = clock()
                result = fit()
                seconds.append(clock() - start)
            signal.setitimer(timer, 0)
            sender.send((seconds, to_path(result)))

        self._warm_up(problem)
        context = multiprocessing.get_context("fork")
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=time_runs, args=(sender,), daemon=True)
        child.start()
        sender.close()
        try:
            outcome: Outcome | None = receiver.recv()
        except EOFError:
            outcome = None
        child.join()
        if child.exitcode not in (0, -signal.SIGALRM, -signal.SIGPROF):
            raise RuntimeError(f"{self.name} ended with status {child.exitcode}")
        return outcome

    def _warm_up(self, problem: Problem) -> None:
        """Loads and compiles the peer's code, on a few columns."""
        small = replace(problem, x=problem.x[:, :8], lambdas=problem.lambdas[[0, 20]])
        with warnings.catch_warnings(action="ignore"):
            self.prepare(small, 1e-2)[0]()


def _centred(y: Array) -> Array:
    return np.asfortranarray(y - y.mean(axis=0))


def _gaussian_path(result: Any) -> list[Point]:
    """Reads M by p by λ coefficients. The gap function finds the gaussian intercept itself."""
    return [Point.from_dense(np.zeros(b.shape[1]), b) for b in result[1].T]


class Adelie(PythonPeer):
    name = "adelie"
    default_tolerance = 1e-7
    gap_exponent = 0.5

    def supports(self, problem: Problem) -> bool:
        return not problem.ungrouped

    def prepare(self, problem: Problem, tolerance: float) -> Fit:
        p, m = problem.x.shape[1], problem.y.shape[1]
        x = adelie.matrix.sparse(problem.x) if problem.is_sparse else problem.x
        if problem.multinomial:
            glm = adelie.glm.multinomial(problem.y)
        else:
            glm = adelie.glm.multigaussian(np.ascontiguousarray(_centred(problem.y)))

        def fit() -> Any:
            return adelie.grpnet(
                x,
                glm,
                penalty=np.ones(p),
                lmda_path=problem.lambdas / m,  # Its loss is a mean over responses.
                intercept=problem.multinomial or problem.is_sparse,
                tol=tolerance,
                irls_tol=tolerance,
                max_iters=NO_LIMIT,
                irls_max_iters=NO_LIMIT,
                early_exit=False,
                progress_bar=False,
            )

        return fit, lambda state: [
            Point.from_dense(intercept, beta.toarray().reshape(p, m))
            for intercept, beta in zip(state.intercepts, state.betas, strict=True)
        ]


class ScikitLearn(PythonPeer):
    name = "scikit-learn"
    default_tolerance = 1e-4
    gap_exponent = 1

    def supports(self, problem: Problem) -> bool:
        return problem.multinomial == problem.ungrouped

    def prepare(self, problem: Problem, tolerance: float) -> Fit:
        if problem.multinomial:
            return self._saga(problem, tolerance)
        y = _centred(problem.y)
        settings: dict[str, object] = {"tol": tolerance, "max_iter": NO_LIMIT, "copy_X": False}
        settings["precompute"] = False  # Its multitask solver would not use the Gram matrix.
        if problem.is_sparse:
            mean = np.ravel(problem.x.mean(axis=0))
            settings |= {"X_offset": mean, "X_scale": np.ones_like(mean)}
        return lambda: lasso_path(problem.x, y, alphas=problem.lambdas, **settings), _gaussian_path

    @staticmethod
    def _saga(problem: Problem, tolerance: float) -> Fit:
        x = problem.x.tocsr() if problem.is_sparse else np.ascontiguousarray(problem.x)
        labels = problem.y.argmax(axis=1)

        def fit() -> list[tuple[Array, Array]]:
            model = LogisticRegression(
                solver="saga",
                l1_ratio=1,
                tol=tolerance,
                max_iter=NO_LIMIT,
                warm_start=True,
                random_state=0,
            )
            models = []
            for lam in problem.lambdas:
                model.set_params(C=1 / (len(labels) * lam)).fit(x, labels)
                models.append((model.intercept_.copy(), model.coef_.T.copy()))
            return models

        return fit, lambda models: [Point.from_dense(*model) for model in models]


class Celer(PythonPeer):
    name = "celer"
    default_tolerance = 1e-4  # That of its estimators; its path function's is tighter.
    gap_exponent = 1

    def prepare(self, problem: Problem, tolerance: float) -> Fit:
        # Its multitask solver takes dense features only.
        x = _centred(problem.x.toarray()) if problem.is_sparse else problem.x
        y = _centred(problem.y)
        limits = {"max_iter": 10**5, "max_epochs": NO_LIMIT}
        return (
            lambda: celer.homotopy.mtl_path(x, y, alphas=problem.lambdas, tol=tolerance, **limits),
            _gaussian_path,
        )


class Skglm(PythonPeer):
    name = "skglm"
    default_tolerance = 1e-4
    gap_exponent = 1

    def prepare(self, problem: Problem, tolerance: float) -> Fit:
        y = _centred(problem.y)
        model = skglm.MultiTaskLasso(
            tol=tolerance, max_iter=NO_LIMIT, max_epochs=NO_LIMIT, fit_intercept=problem.is_sparse
        )
        p = problem.x.shape[1]
        return (
            lambda: model.path(problem.x, y, problem.lambdas),
            lambda result: _gaussian_path((None, result[1][:, :p])),
        )
