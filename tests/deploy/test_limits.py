"""What one caller can hold of a replica, and what the others see meanwhile."""

import http.client
import itertools
import json
import os
import queue
import re
import resource
import socket
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import grpc
import pytest
from bare_calls import (
    MIB,
    Target,
    fit_request,
    host_and_port,
    limit_of,
    model_parts,
    prediction,
    ridge_request,
    upload_parts,
)
from command_line import CommandLine, wait_until
from limited_server import LimitedServer
from loads import long_fit

from grouppath.v1 import fit_pb2, model_pb2, options_pb2, predict_pb2, service_pb2

HEALTH = "/grpc.health.v1.Health/Check"
REFLECTION = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
SMALL = prediction("small", 1, 10)


class Bench:
    """Starts servers and opens calls, and ends them all with the test."""

    def __init__(self, folder: Path) -> None:
        self.cli, self.exits, self._ended = CommandLine(folder), ExitStack(), threading.Event()

    def serve(self, *flags: Any, **how: Any) -> list[Target]:
        """Each tenant has the model "small"."""
        self.server = LimitedServer(self.cli, *flags, **how)
        for tenant in self.server.tenants:
            self.call(tenant, "Fit", fit_request(20, 10, 1, "small", n_lambda=2))
        return self.server.tenants

    def call(self, tenant: Target, method: str, *requests: Any, **how: Any) -> list[bytes]:
        with tenant.channel() as channel:
            return tenant.call(channel, method, *requests, **how)

    def refusal(self, tenant: Target, method: str, *requests: Any, **how: Any) -> Any:
        with pytest.raises(grpc.RpcError) as caught:
            self.call(tenant, method, *requests, **how)
        return caught.value

    def leave_open(self, tenant: Target, method: str, requests: Iterable[Any] = ()) -> Any:
        channel = self.exits.enter_context(tenant.channel())
        endless = itertools.chain(requests, iter(self._ended.wait, True))
        call = tenant.start(channel, method, endless)
        self.exits.callback(call.cancel)
        return call

    def connect(self, address: str, first: bytes = b"") -> socket.socket:
        connection = self.exits.enter_context(socket.create_connection(host_and_port(address), 60))
        connection.sendall(first)
        return connection

    def close(self) -> None:
        self.exits.close()
        self._ended.set()
        self.cli.stop_all()


@pytest.fixture
def bench(tmp_path: Path) -> Iterator[Bench]:
    with closing(Bench(tmp_path)) as made:
        yield made


def test_a_tenant_at_its_limit_of_calls_keeps_out_nobody_else(bench: Bench) -> None:
    loud, quiet = bench.serve("--max-calls-per-tenant", 3)
    streams = [bench.leave_open(loud, "StreamPredict") for _ in range(3)]
    wait_until(lambda: quiet.metrics()["grouppath_open_calls"] == 3)
    assert limit_of(bench.refusal(loud, "Predict", SMALL)) == "calls_per_tenant"
    with closing(http.client.HTTPConnection(loud.http)) as connection:
        connection.request("GET", "/v1/fits", headers=dict(loud.metadata))
        response = connection.getresponse()
        assert (response.status, response.headers["Retry-After"]) == (429, "1")
        assert json.load(response)["error"]["limit"] == "calls_per_tenant"
    assert quiet.refusals("calls_per_tenant") == 2
    assert bench.call(quiet, "Predict", SMALL)
    streams[0].cancel()
    wait_until(lambda: quiet.metrics()["grouppath_open_calls"] == 2)
    assert bench.call(loud, "Predict", SMALL)


def test_a_call_ends_when_its_caller_is_idle_but_not_when_its_fit_is(bench: Bench) -> None:
    # Two calls are half of the tenant's limit.
    tenant, _ = bench.serve("--idle-seconds", 1, "--workers", 1, "--max-calls-per-tenant", 4)
    bench.call(tenant, "Fit", ridge_request("path", 8))
    bench.call(tenant, "CreateFit", long_fit())
    waiting = bench.leave_open(tenant, "Fit", [fit_request(20, 10, 1)])
    unread = bench.leave_open(tenant, "WatchFit", [service_pb2.WatchFitRequest(fit="path")])
    for method, requests in ("StreamPredict", [SMALL]), ("UploadDataset", []), (REFLECTION, []):
        with pytest.raises(grpc.RpcError) as caught:
            list(bench.leave_open(tenant, method, requests))
        assert limit_of(caught.value) == "idle"
    wait_until(lambda: tenant.refusals("idle") == 4)
    with pytest.raises(grpc.RpcError):
        list(unread)
    assert unread.code() == grpc.StatusCode.UNAVAILABLE
    assert waiting.is_active() and tenant.metrics()["grouppath_watchers"] == 1


def outlast_idle_limit(bench: Bench, tenant: Target) -> None:
    """A call that needs no token always ends at the limit, so two in a row are well past it."""
    for _ in range(2):
        assert limit_of(bench.leave_open(tenant, REFLECTION)) == "idle"


def test_an_idle_stream_that_is_in_nobodys_way_goes_on_working(bench: Bench) -> None:
    tenant, loud = bench.serve("--idle-seconds", 0.3, "--max-calls-per-tenant", 6)
    requests: queue.Queue[Any] = queue.Queue()
    bench.exits.callback(requests.put, None)
    stream = bench.leave_open(tenant, "StreamPredict", iter(requests.get, None))
    crowd = [bench.leave_open(loud, "StreamPredict") for _ in range(5)]
    for _ in range(2):
        outlast_idle_limit(bench, tenant)
        requests.put(SMALL)
        assert next(stream)
    wait_until(lambda: sum(call.is_active() for call in crowd) < 3)


@pytest.mark.parametrize("scarce", ["memory", "watchers"])
def test_an_idle_stream_ends_once_what_it_holds_is_scarce(bench: Bench, scarce: str) -> None:
    limits = "--max-memory-per-tenant", "32M", "--max-watchers-per-tenant", 4
    tenant, _ = bench.serve("--idle-seconds", 0.3, "--memory", "512M", *limits)
    bench.call(tenant, "Fit", ridge_request("path", 12))
    watch = "WatchFit", [service_pb2.WatchFitRequest(fit="path")]
    pin = "StreamPredict", [prediction("path", 1, 1250)]
    bench.leave_open(tenant, *(pin if scarce == "memory" else watch))
    outlast_idle_limit(bench, tenant)
    wait_until(lambda: tenant.metrics()["grouppath_open_calls"] == 1)
    assert tenant.refusals("idle") == 2
    if scarce == "memory":
        # It needs 24 MB, which it has only once the stream has let go of its model.
        assert bench.call(tenant, "Predict", prediction("small", 130_000, 10))
    else:
        bench.leave_open(tenant, *watch)
    wait_until(lambda: tenant.refusals("idle") > 2)


def test_the_streams_of_a_revoked_token_end(bench: Bench) -> None:
    revoked, other = bench.serve("--workers", 1)
    job = fit_pb2.FitJob.FromString(*bench.call(revoked, "CreateFit", long_fit()))
    streams = [
        bench.leave_open(revoked, "StreamPredict", [SMALL]),
        bench.leave_open(revoked, "UploadDataset", itertools.islice(upload_parts(4), 2)),
        bench.leave_open(revoked, "WatchFit", [service_pb2.WatchFitRequest(fit=job.id)]),
    ]
    kept = bench.leave_open(other, "StreamPredict")
    with closing(http.client.HTTPConnection(revoked.http, timeout=60)) as connection:
        connection.request("GET", f"/v1/fits/{job.id}:watch", headers=dict(revoked.metadata))
        events = connection.getresponse()
        wait_until(lambda: other.metrics()["grouppath_open_calls"] == 5)
        bench.server.revoke(revoked)
        assert "UNAUTHENTICATED" in events.read().decode().split("data: ")[-1]
    for stream in streams:
        with pytest.raises(grpc.RpcError):
            list(stream)
        assert stream.code() == grpc.StatusCode.UNAUTHENTICATED
    assert kept.is_active()


def test_large_requests_take_turns_within_the_budget(bench: Bench) -> None:
    tenant, _ = bench.serve("--memory", "512M", "--max-memory-per-tenant", "32M")
    request = prediction("small", 100_000, 10).SerializeToString()
    with ThreadPoolExecutor(12) as pool:
        calls = [pool.submit(bench.call, tenant, "Predict", request) for _ in range(12)]
        seen = []
        while not all(call.done() for call in calls):
            seen.append(tenant.charged("requests"))
    assert all(call.result() for call in calls)
    assert len(request) < max(seen) <= 32 * MIB
    assert tenant.charged("requests") == 0


def test_a_request_is_judged_by_its_size_in_memory(bench: Bench) -> None:
    tenant, _ = bench.serve("--max-memory-per-tenant", "32M")
    empty_names = predict_pb2.PredictRequest(model="small", feature_names=[""] * 1_000_000)
    zeros = predict_pb2.PredictRequest(model="x" * 70 * MIB)
    gzip = {"compression": grpc.Compression.Gzip}
    for request, how, limit in [
        (prediction("small", 250_000, 10), {}, "memory_per_tenant"),
        (empty_names, {}, "memory_per_tenant"),
        (zeros, {}, "request_size"),
        (zeros, gzip, "request_size"),
    ]:
        refusal = bench.refusal(tenant, "Predict", request, **how)
        assert limit_of(refusal) == limit
        assert ("grpc-retry-pushback-ms", "-1") in refusal.trailing_metadata()
    repetitive = predict_pb2.PredictRequest(model="small")
    repetitive.x.rows, repetitive.x.columns, repetitive.x.packed_values = 1000, 10, bytes(80_000)
    expected = bench.call(tenant, "Predict", repetitive)
    for compression in grpc.Compression.Gzip, grpc.Compression.Deflate:
        assert bench.call(tenant, "Predict", repetitive, compression=compression) == expected


def test_a_proxy_that_asks_for_it_gets_the_status_after_a_large_refused_request(
    bench: Bench,
) -> None:
    tenant, _ = bench.serve()
    sent = []

    def requests() -> Iterator[Any]:
        yield from [bytes(5 * MIB)] * 3
        sent.append("all")

    with tenant.channel() as channel:
        call = tenant.start(channel, "Predict", requests(), metadata=[("grouppath-await-end", "1")])
        assert (call.code(), sent) == (grpc.StatusCode.UNAUTHENTICATED, ["all"])
        assert tenant.call(channel, "Predict", prediction("small", 50_000, 10))


def test_callers_without_a_token_are_few_and_small_but_health_is_answered(bench: Bench) -> None:
    tenant, _ = bench.serve()
    assert limit_of(bench.refusal(tenant, HEALTH, bytes(MIB))) == "request_size"
    streams = [bench.leave_open(tenant, REFLECTION, [b"\x3a\x01*"]) for _ in range(128)]
    assert all(b"GroupPathService" in next(stream) for stream in streams)
    assert limit_of(bench.refusal(tenant, REFLECTION)) == "anonymous_calls"
    assert bench.call(tenant, HEALTH, b"") == [b"\x08\x01"]


def test_a_call_that_garbles_the_relays_header_is_not_run(bench: Bench) -> None:
    """Without that header, it could pass for a call from the server's own process."""
    tenant, _ = bench.serve()

    def frame(kind: int, flags: int, stream: int, payload: bytes) -> bytes:
        return len(payload).to_bytes(3) + bytes([kind, flags]) + stream.to_bytes(4) + payload

    def text(value: str) -> bytes:
        return bytes([len(value)]) + value.encode()

    def answer(last: bytes) -> bytes:
        fields = {":method": "POST", ":scheme": "http", ":path": HEALTH, ":authority": "localhost"}
        fields |= {"te": "trailers", "content-type": "application/grpc"}
        block = b"".join(b"\0" + text(name) + text(value) for name, value in fields.items()) + last
        call = frame(4, 0, 0, b"") + frame(1, 4, 1, block) + frame(0, 1, 1, bytes(5))
        connection = bench.connect(tenant.grpc, b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + call)
        seen = b""
        while b"grpc-status" not in seen and (more := connection.recv(4096)):
            seen += more
        return seen

    serving = b"\0\0\0\0\2\x08\x01"
    assert serving in answer(b"")
    # This field's value is still to come, and is as long as that header about half of the time.
    unfinished = b"\0" + text("x-bin") + bytes([39])
    assert not any(serving in answer(unfinished) for _ in range(30))
    wait_until(lambda: b"the caller has gone" in answer(unfinished))


def test_models_that_streams_hold_count_against_their_tenant(bench: Bench) -> None:
    loud, quiet = bench.serve("--max-memory-per-tenant", "36M")
    for tenant, name in (loud, "a"), (loud, "b"), (loud, "c"), (quiet, "a"):
        bench.call(tenant, "ImportModel", *model_parts(name, 10))
    first, second = (
        bench.leave_open(loud, "StreamPredict", [prediction(n, 1, 1250)]) for n in "ab"
    )
    assert next(first) and next(second)
    third = prediction("c", 1, 1250)
    assert limit_of(bench.refusal(loud, "Predict", third)) == "memory_per_tenant"
    assert bench.call(quiet, "Predict", prediction("a", 1, 1250))
    first.cancel()
    assert bench.call(loud, "Predict", third)


def test_a_stalled_upload_gives_way_once_its_memory_is_wanted(bench: Bench) -> None:
    tenant, _ = bench.serve("--max-memory-per-tenant", "48M")
    sent = threading.Event()
    most = itertools.islice(upload_parts(26, held=True), 25)
    parts = itertools.chain(most, iter(sent.set, None))
    paused = bench.leave_open(tenant, "UploadDataset", parts)
    wait_until(sent.is_set)
    assert bench.call(tenant, "UploadDataset", *upload_parts(26, held=True))
    assert limit_of(paused) == "stalled"


def test_watchers_that_read_nothing_give_way_to_one_that_does(bench: Bench) -> None:
    tenant, _ = bench.serve("--max-memory-per-tenant", "24M")
    bench.call(tenant, "Fit", ridge_request("path", 8))
    watch = service_pb2.WatchFitRequest(fit="path")
    for _ in range(8):
        bench.leave_open(tenant, "WatchFit", [watch])
    wait_until(lambda: tenant.refusals("stalled"))
    assert tenant.charged("points") <= 24 * MIB
    assert len(bench.call(tenant, "WatchFit", watch)) >= 8


@pytest.mark.parametrize("route", ["watchStrengths", "readPoint"])
def test_the_names_of_a_point_are_charged_before_they_are_copied(bench: Bench, route: str) -> None:
    tenant, _ = bench.serve("--max-memory-per-tenant", "20M")
    # It has the same store and tokens.
    roomy = LimitedServer(bench.cli).tenants[0]
    features = 10_000
    for name, letters in ("short", 10), ("long", 1000):
        header = model_pb2.Model(
            format_version=1,
            family=options_pb2.FAMILY_GAUSSIAN,
            feature_names=[f"{j:0{letters}}" for j in range(features)],
            feature_scales=[1] * features,
            response_names=["y"],
            null_model=model_pb2.PathPoint(intercept=[0]),
        )
        header.points.add(intercept=[0], support=range(features), coefficients=[1] * features)
        bench.call(roomy, "ImportModel", service_pb2.ImportModelRequest(name=name, part=header))

    def read(name: str) -> str:
        with closing(http.client.HTTPConnection(tenant.http, timeout=60)) as connection:
            connection.request("GET", f"/v1/models/{name}:{route}", headers=dict(tenant.metadata))
            return connection.getresponse().read().decode()

    assert f'"{features - 1:010}"' in read("short")
    # The tenant has room for the 10 MB of names once, but not twice.
    assert re.search("that a point needs.*memory_per_tenant", read("long"))


def test_a_fit_with_no_memory_for_its_points_waits_for_the_store(bench: Bench) -> None:
    tenant, _ = bench.serve("--max-memory-per-tenant", "900K")
    job = fit_pb2.FitJob.FromString(*bench.call(tenant, "CreateFit", ridge_request("path", 8)))
    request = service_pb2.GetFitRequest(fit=job.id)

    def ended() -> Any:
        assert tenant.charged("points") == 0
        job = fit_pb2.FitJob.FromString(*bench.call(tenant, "GetFit", request))
        return job.HasField("end_time") and job

    assert wait_until(ended).model.points == 8


def test_readiness_does_not_say_where_the_store_is(cluster: Any) -> None:
    (replica,) = cluster.add(1)
    anyone = Target(replica.address, f"{replica.host}:{cluster.http_port}", "")
    cluster.postgres.stop()
    try:
        wait_until(lambda: anyone.get("/readyz")[0] == 503)
        assert anyone.get("/readyz") == (503, "the store is unavailable; the log has the cause\n")
        assert anyone.get("/healthz") == (200, "ok\n")
    finally:
        cluster.postgres.start()
    assert any(entry["message"] == "store lost" and entry["cause"] for entry in replica.log())


@pytest.mark.parametrize(
    ("start", "piece", "token", "status"),
    [
        (b"Transfer-Encoding: chunked\r\n\r\n", b"1000\r\n" + bytes(4096) + b"\r\n", False, 401),
        (b"Transfer-Encoding: chunked\r\n\r\n", b"1000\r\n" + bytes(4096) + b"\r\n", True, 413),
        (b"Content-Length: 99999999999\r\n\r\n", bytes(4096), True, 413),
        (b"Transfer-Encoding: chunked\r\n\r\n1;", b"x" * 4096, True, 431),
        (b"", b"X-More: more\r\n" * 300, False, 431),
        (b"X-Long: ", b"x" * 4096, False, 431),
    ],
    ids=["no token", "chunks", "length", "chunk's line", "many headers", "long header"],
)
def test_an_endless_http_request_is_refused(
    bench: Bench, start: bytes, piece: bytes, token: bool, status: int
) -> None:
    tenant, _ = bench.serve()
    head = b"POST /v1/fits/small:cancel HTTP/1.1\r\nHost: localhost\r\n"
    if token:
        head += f"Authorization: Bearer {tenant.token}\r\n".encode()
    connection = bench.connect(tenant.http, head + start + piece * 32)
    assert connection.recv(12) == b"HTTP/1.1 %d" % status
    with pytest.raises(ConnectionError):
        for _ in range(256 * MIB // len(piece)):
            connection.sendall(piece)


def test_a_flood_of_connections_keeps_out_neither_calls_nor_probes(bench: Bench) -> None:
    tenant, _ = bench.serve(files=(256, 256))
    stream = bench.leave_open(tenant, "StreamPredict", [SMALL])
    next(stream)
    for _ in range(300):
        bench.connect(tenant.grpc)
        bench.connect(tenant.http, b"GET /v1/fits HTTP/1.1\r\n")
    assert tenant.get("/healthz") == (200, "ok\n")
    assert bench.call(tenant, "Predict", SMALL)
    assert stream.is_active()
    assert tenant.refusals("connections") > 400
    assert "cannot accept" not in (bench.cli.folder / "server.log").read_text()


def test_one_tenant_cannot_hold_every_connection(bench: Bench) -> None:
    loud, quiet = bench.serve(files=(256, 256))
    with pytest.raises(grpc.RpcError) as caught:
        for _ in range(256):
            next(bench.leave_open(loud, "StreamPredict", [SMALL]))
    assert limit_of(caught.value) == "connections_per_tenant"
    assert bench.call(quiet, "Predict", SMALL)


def test_the_server_raises_its_limit_on_files_and_outlasts_a_lack_of_them(bench: Bench) -> None:
    tenant, _ = bench.serve(files=(128, 512))
    pid, log = bench.server.process.pid, bench.cli.folder / "server.log"
    assert resource.prlimit(pid, resource.RLIMIT_NOFILE) == (512, 512)
    # Room for poll(), which takes no more descriptors than the limit, but for no new one.
    assert len(os.listdir(f"/proc/{pid}/fd")) > 4
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (4, 512))
    bench.connect(tenant.grpc)
    wait_until(lambda: "cannot accept connections" in log.read_text())
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (512, 512))
    wait_until(lambda: tenant.get("/healthz") == (200, "ok\n"))
    assert bench.call(tenant, "Predict", SMALL)
