"""Clients that fit, watch and predict through a balancer, and check every answer."""

import itertools
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
from command_line import wait_until
from samples import RESPONSES, classification, regression
from witness import assert_optimal, printed_points, watch_to_the_end

import grouppath
from grouppath.v1 import model_pb2, options_pb2


class Workload:
    def __init__(self, balancer, seed, prefix="fit"):
        self._prefix = prefix
        self.balancer, self.client, self.seed = balancer, balancer.client, seed
        # Each fit that has passed its checks, as (model, x).
        self.finished = []
        self.gaps, self.broken_watches, self.predictions = [], [], 0
        self.shares = 0
        self._numbers = itertools.count()
        self._stopping = threading.Event()

    def __enter__(self):
        self._channel = self.balancer.channel()
        self._pool = ThreadPoolExecutor(max_workers=16)
        steps = [self._fit_in_python] * 4 + [self._fit_on_the_command_line, self._predict]
        steps.append(self._share_and_delete)
        self._loops = [self._pool.submit(self._repeat, step) for step in steps]
        return self

    def __exit__(self, kind, error, traceback):
        self._stopping.set()
        # After a failure the service may never answer again, so the calls are cut first.
        if error is None:
            for loop in self._loops:
                loop.result()
        self._channel.close()
        self._pool.shutdown(wait=False)

    def progress(self):
        """The number of finished fits. Raises what a client has found."""
        for loop in self._loops:
            if loop.done():
                loop.result()
        return len(self.finished)

    def await_more_fits(self, count):
        goal = self.progress() + count
        wait_until(lambda: self.progress() >= goal)

    def _repeat(self, step):
        while not self._stopping.wait(0.05):
            step()

    def _draw(self, labelled):
        number = next(self._numbers)
        seed = self.seed * 1_000_000 + number
        # Some last long enough for part of their path to be stored when a fault strikes.
        rows, columns, points = (150, 60, 60) if number % 5 == 0 else (40, 8, 15)
        table = (classification if labelled else regression)(rows, columns, seed)
        y = table["kind"] if labelled else table[RESPONSES.split(",")]
        return f"{self._prefix}-{number}", table.filter(regex=r"^f\d"), y, points

    def _fit_in_python(self):
        labelled = len(self.finished) % 2 == 0
        name, x, y, points = self._draw(labelled)
        folds = 5 if points > 15 else None
        options = {"n_lambda": points, "lambda_min_ratio": 0.02, "early_stop": False, "cv": folds}
        fit = self.client.create_fit(x, y, name=name, **options)
        token = self.balancer.cluster.token
        watcher = self._pool.submit(watch_to_the_end, self._channel, token, fit.id)
        seen = []
        model = fit.result(on_point=seen.append, progress=False)

        assert [point.index for point in seen] == list(range(points))
        assert [point.lambda_ for point in seen] == list(model.lambdas)
        events, breaks = watcher.result()
        assert [event.sequence for event in events] == list(range(1, points + (folds or 0) + 1))
        watched = [event.point for event in events[:points]]
        if watched != list(model.message.points):
            # A point that was sent and then lost with its replica is solved again, from another
            # start. What the watcher saw must be as optimal as what was stored.
            assert self.client.get_fit(fit.id).attempts > 1
            assert [getattr(point, "lambda") for point in watched] == list(model.lambdas)
            as_watched = model_pb2.Model()
            as_watched.CopyFrom(model.message)
            del as_watched.points[:]
            as_watched.points.extend(watched)
            self.gaps.append(assert_optimal(grouppath.Model(as_watched), x, y))
        self.broken_watches.append(breaks > 0)
        self._certify(model, x, y)

    def _fit_on_the_command_line(self):
        cli = self.balancer.cluster.cli
        name, x, y, points = self._draw(labelled=False)
        flags = f"--name {name} --n-lambda {points} --lambda-min-ratio 0.02 --no-early-stop"
        file = cli.write(f"{self._prefix}.csv", x.join(y))
        saved = cli.folder / f"{self._prefix}.json"
        command = "fit", file, "--target", RESPONSES, "--output", saved, *flags.split()
        output = cli.run(*command, *self.balancer.flags, "--connect-timeout", 120).stdout
        assert printed_points(output) == list(range(1, points + 1))
        self._certify(grouppath.Model.load(saved), x, y)

    def _share_and_delete(self):
        """Two data sets share their data, and the second outlives the first."""
        if not self.finished:
            return
        model, x = self.finished[-1]
        if model.message.family != options_pb2.FAMILY_GAUSSIAN:
            return
        # The model's own predictions, so that any damage to the data shows as an error.
        y = pd.DataFrame(model.predict(x, "last"), columns=model.response_names, index=x.index)
        first, second = (self.client.upload_dataset(x, y) for _ in range(2))
        assert first.id != second.id and first.digest == second.digest
        self.client.delete_dataset(first.id)
        assert self.client.assess_model(model, second, lambda_="last").mse < 1e-20
        self.client.delete_dataset(second.id)
        self.shares += 1

    def _certify(self, model, x, y):
        self.gaps.append(assert_optimal(model, x, y))
        self.finished.append((model, x[:5]))

    def _predict(self):
        if not self.finished:
            return
        model, x = random.Random(self.predictions).choice(self.finished)
        last = model.points[-1]
        expected = last.intercept + x.to_numpy()[:, last.support] @ last.coefficients
        answer = self.client.predict(model.name, x, "last", type="link")
        np.testing.assert_allclose(answer, expected, atol=1e-10)
        self.predictions += 1
