"""Checks of what the service sends, which rely on neither a client's filtering nor the solver."""

import re
import time

import grpc
import numpy as np
import pandas as pd
from harness.gap import worst_gap
from harness.problem import Point, Problem

from grouppath.v1 import fit_pb2, service_pb2

# What the loss of a replica or of the store looks like through a proxy.
INTERRUPTIONS = r"UNAVAILABLE|CANCELLED|INTERNAL .*RST_STREAM|UNKNOWN .*Stream removed"


def bearer(token):
    return [("authorization", f"Bearer {token}")]


def open_watch(channel, token, fit, after_sequence=0):
    watch = channel.unary_stream(
        "/grouppath.v1.GroupPathService/WatchFit",
        request_serializer=service_pb2.WatchFitRequest.SerializeToString,
        response_deserializer=fit_pb2.FitEvent.FromString,
    )
    request = service_pb2.WatchFitRequest(fit=fit, after_sequence=after_sequence)
    return watch(request, metadata=bearer(token), timeout=300)


def watch_to_the_end(channel, token, fit):
    """Every numbered event that arrives, repeated or not, and how often the stream broke."""
    events = []
    for breaks in range(1200):
        try:
            for event in open_watch(channel, token, fit, events[-1].sequence if events else 0):
                if event.sequence:
                    events.append(event)
            assert event.job.state == fit_pb2.FIT_STATE_SUCCEEDED
            return events, breaks
        except grpc.RpcError as error:
            assert re.match(INTERRUPTIONS, f"{error.code().name} {error.details()}"), error
            time.sleep(0.1)
    raise AssertionError(f"gave up on fit {fit}")


def printed_points(output):
    """The numbers of the points in the command line's table."""
    return [int(number) for number in re.findall(r"^ *(\d+) .*%", output, re.MULTILINE)]


def assert_optimal(model, x, y):
    """Recomputes each point's duality gap. `y` is a frame of responses, or a series of labels."""
    labelled = isinstance(y, pd.Series)
    y = pd.get_dummies(y)[model.response_names] if labelled else y
    problem = Problem(np.asarray(x), np.asarray(y, dtype=float), labelled, False, model.lambdas)
    path = [Point(point.intercept, point.support, point.coefficients) for point in model.points]
    gap = worst_gap(problem.standardized, [problem.standardize_point(point) for point in path])
    assert gap <= 1e-6 and all(point.converged for point in model.points), (model, gap)
    return gap
