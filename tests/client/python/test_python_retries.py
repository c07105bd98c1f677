"""What the client tries again. It reaches a real server through a relay that loses replies."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from command_line import wait_until
from grpc import StatusCode
from problems import endless, regression

import grouppath
from grouppath import _connection
from grouppath.v1 import fit_pb2


class Relay(grpc.GenericRpcHandler):
    def __init__(self, channel):
        self.channel = channel
        self.fail(None, 0)

    def fail(
        self, method, times, code=StatusCode.UNAVAILABLE, pushback=None, replies=0, then=lambda: 0
    ):
        """So many calls of `method` take effect, pass on some `replies`, and fail."""
        self.method, self.left, self.faults = method, times, 0
        self.code, self.pushback, self.replies, self.then = code, pushback, replies, then

    def service(self, call):
        def forward(requests, context):
            try:
                replies = list(self.channel.stream_stream(call.method)(requests))
            except grpc.RpcError as error:
                context.abort(error.code(), error.details())
            if call.method.rpartition("/")[2] != self.method or self.faults == self.left:
                yield from replies
                return
            yield from replies[: self.replies]
            self.faults += 1
            self.then()
            if self.pushback is not None:
                context.set_trailing_metadata([("grpc-retry-pushback-ms", self.pushback)])
            context.abort(self.code, "fault")

        return grpc.stream_stream_rpc_method_handler(forward)


@pytest.fixture
def relay(cli):
    address = cli.serve().address
    with grpc.insecure_channel(address) as channel, ThreadPoolExecutor() as threads:
        relay = Relay(channel)
        server = grpc.server(threads, handlers=[relay])
        relay.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
        server.start()
        with grouppath.Client(address) as relay.direct:
            yield relay
        server.stop(None).wait()


@pytest.mark.parametrize(
    ("code", "pushback", "tries"),
    [
        (StatusCode.RESOURCE_EXHAUSTED, None, 1),
        (StatusCode.RESOURCE_EXHAUSTED, "-1", 1),
        (StatusCode.UNAVAILABLE, "-1", 1),
        (StatusCode.INVALID_ARGUMENT, None, 1),
        (StatusCode.INTERNAL, "-1", 1),
        (StatusCode.INTERNAL, None, 5),
    ],
)
def test_what_is_permanent_is_raised(relay, code, pushback, tries):
    relay.fail("ListFits", 6, code, pushback)
    with pytest.raises(grouppath.GroupPathError, match=r"^fault$"):
        list(grouppath.Client(relay.address).list_fits())
    assert relay.faults == tries


@pytest.mark.parametrize("code", [StatusCode.UNAVAILABLE, StatusCode.CANCELLED, StatusCode.UNKNOWN])
def test_a_fit_whose_reply_is_lost_starts_once(relay, code):
    relay.fail("CreateFit", 2, code)
    model = grouppath.Client(relay.address).fit(*regression(), n_lambda=3)
    assert relay.faults == 2
    assert [job.id for job in relay.direct.list_fits()] == [model.id]


def test_a_retried_delete_spares_the_model_that_took_the_name(relay):
    def fit():
        return relay.direct.fit(*regression(), n_lambda=3, name="m")

    old = fit()
    relay.fail("DeleteModel", 1, then=fit)
    grouppath.Client(relay.address).delete_model("m")
    (new,) = relay.direct.list_models()
    assert new.name == "m" and new.id != old.id


def test_a_stream_that_starts_again_and_again_is_given_up(relay):
    model = relay.direct.fit(*regression(), n_lambda=3)
    relay.fail("ReadModel", 1000, replies=1)
    with pytest.raises(grouppath.UnavailableError):
        grouppath.Client(relay.address, retry_timeout=0.3).read_model(model.id)
    assert 2 <= relay.faults < 10


def test_a_full_queue_is_waited_for_until_the_retry_timeout(cli):
    address = cli.serve("--workers", 1, "--max-queued", 1).address
    client = grouppath.Client(address, connect_timeout=60)
    running = client.create_fit(**endless())
    wait_until(lambda: client.get_fit(running.id).state == fit_pb2.FIT_STATE_RUNNING)
    client.create_fit(*regression(seed=1), n_lambda=3)
    with ThreadPoolExecutor() as threads:
        patient = threads.submit(client.fit, *regression(), n_lambda=3)
        with pytest.raises(grouppath.ResourceExhaustedError, match=r"gave up .* queue is full"):
            grouppath.Client(address, retry_timeout=1.5).fit(*regression(seed=2))
        running.cancel()
        assert len(patient.result().points) == 3
    assert len(list(client.list_fits())) == 3


def test_a_server_that_freezes_on_a_quiet_stream_is_noticed(cli, monkeypatch):
    monkeypatch.setattr(_connection, "_PING_INTERVAL_MS", 100)
    monkeypatch.setattr(_connection, "_PING_TIMEOUT_MS", 1000)
    server = cli.serve("--heartbeat-seconds", 3600)
    client = grouppath.Client(server.address, connect_timeout=60, retry_timeout=0)
    points = iter(client.create_fit(**endless()))
    assert next(points).index == 0
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(next, points)
        # The silence is the point: it must outlast the two pings that gRPC sends by default.
        time.sleep(1.5)
        server.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, server.pid, os.WSTOPPED)
        try:
            # Without more pings the next would come after a minute, or never.
            assert isinstance(waiting.exception(timeout=30), grouppath.UnavailableError)
        finally:
            server.kill()
