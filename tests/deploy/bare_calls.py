"""Calls to a server with nothing in between: no retries, and no checks by a client."""

import http.client
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import grpc
import numpy as np

from grouppath.v1 import data_pb2, fit_pb2, model_pb2, options_pb2, predict_pb2, service_pb2

MIB = 2**20
OPTIONS = [
    ("grpc.enable_http_proxy", 0),
    ("grpc.use_local_subchannel_pool", 1),
    # Otherwise gRPC takes in megabytes of a stream that nobody reads.
    ("grpc.http2.bdp_probe", 0),
    ("grpc.initial_reconnect_backoff_ms", 100),
]


@dataclass(frozen=True)
class Target:
    """A replica or a balancer, as one tenant sees it. Addresses are HOST:PORT."""

    grpc: str
    http: str
    token: str

    @property
    def metadata(self) -> list[tuple[str, str]]:
        return [("authorization", f"Bearer {self.token}")]

    def channel(self) -> grpc.Channel:
        return grpc.insecure_channel(self.grpc, OPTIONS)

    def start(self, channel: Any, method: str, requests: Any = None, **how: Any) -> Any:
        """On the wire every call is a stream both ways. Replies come as bytes."""
        path = method if "/" in method else f"/grouppath.v1.GroupPathService/{method}"
        call = channel.stream_stream(
            path, lambda m: m if type(m) is bytes else m.SerializeToString()
        )
        return call(requests, **{"metadata": self.metadata} | how)

    def call(self, channel: grpc.Channel, method: str, *requests: Any, **how: Any) -> list[bytes]:
        return list(self.start(channel, method, iter(requests), **how))

    def get(self, path: str) -> tuple[int, str]:
        with closing(http.client.HTTPConnection(self.http, timeout=60)) as connection:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read().decode()

    def metrics(self) -> dict[str, float]:
        lines = self.get("/metrics")[1].splitlines()
        samples = [line.rsplit(" ", 1) for line in lines if not line.startswith("#")]
        return {series: float(value) for series, value in samples}

    def refusals(self, limit: str) -> float:
        return self.metrics()[f'grouppath_refusals_total{{limit="{limit}"}}']

    def charged(self, use: str) -> float:
        return self.metrics()[f'grouppath_memory_charged_bytes{{use="{use}"}}']


def host_and_port(address: str) -> tuple[str, int]:
    host, _, port = address.rpartition(":")
    return host, int(port)


def limit_of(error: Any) -> str | None:
    """The limit that refused a call, if one did."""
    return dict(tuple(error.trailing_metadata() or ())).get("grouppath-limit")


def peak_resident_bytes(pid: int) -> int:
    found = re.search(r"VmHWM:\s+(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    assert found
    return int(found[1]) * 1024


def matrix(rows: int, columns: int, seed: int = 0) -> data_pb2.Matrix:
    values = np.random.default_rng(seed).normal(size=rows * columns)
    return data_pb2.Matrix(rows=rows, columns=columns, packed_values=values.tobytes())


def fit_request(rows: int, columns: int, responses: int, name: str = "", **options: Any) -> Any:
    return fit_pb2.FitRequest(
        name=name,
        data=data_pb2.Data(x=matrix(rows, columns), y=matrix(rows, responses, seed=1)),
        options=options_pb2.FitOptions(**options),
        omit_coefficients=True,
    )


def ridge_request(name: str, mebibytes: int) -> Any:
    """A quick fit whose every point takes about 1 MiB."""
    return fit_request(4, 1250, 100, name, alpha=0, n_lambda=mebibytes, early_stop=False)


def prediction(model: str, rows: int, columns: int) -> Any:
    return predict_pb2.PredictRequest(model=model, x=matrix(rows, columns))


def model_parts(name: str, mebibytes: int) -> Iterator[Any]:
    """An import of a model of 1,250 features, whose every point takes about 1 MiB."""
    features, responses = 1250, 100
    header = model_pb2.Model(
        format_version=1,
        family=options_pb2.FAMILY_GAUSSIAN,
        feature_names=[f"x{j}" for j in range(features)],
        feature_scales=[1] * features,
        response_names=[f"y{m}" for m in range(responses)],
        null_model=model_pb2.PathPoint(intercept=[0] * responses),
    )
    yield service_pb2.ImportModelRequest(name=name, part=header)
    point = model_pb2.PathPoint(
        intercept=[0] * responses, support=range(features), coefficients=[1] * features * responses
    )
    for index in range(mebibytes):
        point.index = index
        setattr(point, "lambda", 1 / (index + 1))
        yield service_pb2.ImportModelRequest(part=model_pb2.Model(points=[point]))


def upload_parts(mebibytes: int, seed: int = 0, *, held: bool = False) -> Iterator[Any]:
    """An upload in parts of 1 MiB. Each seed gives other data.

    A server does not keep a large x in memory. With `held` the bulk is in y, which it does keep.
    """
    bulk, other = ("y", "x") if held else ("x", "y")
    rows, columns = 128 * mebibytes, 1024
    shape = data_pb2.Matrix(rows=rows, columns=columns)
    first: dict[str, Any] = {bulk: shape, other: matrix(rows, 1, seed)}
    yield service_pb2.UploadDatasetRequest(part=data_pb2.Data(**first))
    values = data_pb2.Matrix(packed_values=matrix(128, columns).packed_values)
    later: dict[str, Any] = {bulk: values}
    part = service_pb2.UploadDatasetRequest(part=data_pb2.Data(**later)).SerializeToString()
    for _ in range(mebibytes):
        yield part
