"""The service as clients see it through the shipped HAProxy and nginx configurations."""

import os
import queue
import socket
import struct
import time

import grpc
import numpy as np
import pytest
from balancers import HAProxy, Nginx
from command_line import wait_until
from samples import features
from witness import assert_optimal, bearer, open_watch, printed_points

from grouppath import InvalidArgumentError
from grouppath.v1.data_pb2 import Data, Matrix
from grouppath.v1.fit_pb2 import FIT_STATE_CANCELLED
from grouppath.v1.service_pb2 import UploadDatasetRequest

either = pytest.mark.parametrize("balance", [HAProxy, Nginx])
# With this set, the tests of quiet streams shorten neither the timeouts nor the heartbeat.
FULL_TIMEOUTS = bool(os.environ.get("GROUPPATH_TEST_FULL_TIMEOUTS"))


def reaches_all(balancer, replicas):
    before = [replica.calls("ListModels") for replica in replicas]
    for _ in range(10):
        list(balancer.client.list_models())
    return all(r.calls("ListModels") > calls for r, calls in zip(replicas, before, strict=True))


@either
def test_the_calls_of_one_connection_are_spread(cluster, balance):
    replicas = cluster.add(2)
    balancer = balance(cluster)
    wait_until(lambda: reaches_all(balancer, replicas))


@either
def test_a_fit_and_a_prediction_of_80_megabytes(cluster, balance):
    cluster.add(2)
    client = balance(cluster).client
    x = features(100_000, 100, seed=0)
    y = x[["f1", "f2"]] + features(100_000, 2, seed=1)
    dataset = client.upload_dataset(x, y)
    assert dataset.size_bytes > 80e6
    model = client.fit(dataset, n_lambda=3)
    assert_optimal(model, x, y)
    np.testing.assert_allclose(client.predict(model, x), model.predict(x), atol=1e-10)


@either
def test_the_refusal_of_an_upload_arrives_with_its_cause(cluster, balance):
    cluster.add(2, "--max-upload", "2M")
    balancer = balance(cluster)
    np.save(cluster.cli.folder / "x.npy", np.ones((50_000, 100)))
    np.save(cluster.cli.folder / "y.npy", features(50_000, 2, seed=0))
    fit = "fit", "--x", "x.npy", "--y", "y.npy", "--retry-timeout", 10, *balancer.flags
    assert "limit" in cluster.cli.refusal(*fit)
    assert "token is not valid" in cluster.cli.refusal(*fit, "--token", "gp_wrong", status=1)


@either
def test_the_refusal_of_a_stream_of_predictions_arrives_with_its_cause(cluster, balance):
    cluster.add(2, "--max-rows", 1000)
    balancer = balance(cluster)
    x = features(100_000, 5, seed=0).to_numpy()
    balancer.client.fit(x[:20], x[:20], name="m", n_lambda=2)
    with pytest.raises(InvalidArgumentError, match="the limit is 1000"):
        balancer.client.predict("m", x)
    np.save(cluster.cli.folder / "x.npy", x)
    predict = "predict", "m", "x.npy", "--retry-timeout", 30, *balancer.flags
    assert "the limit is 1000" in cluster.cli.run(*predict, status=2).stderr


@either
@pytest.mark.parametrize("ending", ["cancel", "close"])
def test_an_upload_that_breaks_off_does_not_arrive_as_a_whole_one(cluster, balance, ending):
    replicas = cluster.add(2)
    balancer = balance(cluster)
    # This part is a valid data set by itself, and large enough to be stored at once.
    column = Matrix(rows=400_000, columns=1, packed_values=np.arange(400_000.0).tobytes())
    parts = queue.Queue()
    parts.put(UploadDatasetRequest(part=Data(x=column, y=column)).SerializeToString())
    with balancer.channel() as channel:
        upload = channel.stream_unary("/grouppath.v1.GroupPathService/UploadDataset")
        call = upload.future(iter(parts.get, None), metadata=bearer(cluster.token))
        wait_until(lambda: cluster.query("SELECT id FROM datasets"))
        call.cancel() if ending == "cancel" else channel.close()
        wait_until(lambda: any(replica.calls("UploadDataset") for replica in replicas))
    parts.put(None)
    assert cluster.query("SELECT id FROM datasets") == []


@either
def test_the_dashboard_is_reached_but_the_metrics_are_not(cluster, balance):
    cluster.add(2)
    balancer = balance(cluster)
    statuses = {"/": 200, "/v1/fits": 401, "/healthz": 200, "/metrics": 403, "/%6detrics": 403}
    assert {path: balancer.status(path) for path in statuses} == statuses


@either
def test_a_table_of_several_megabytes_can_be_posted(cluster, balance):
    cluster.add(2)
    table = features(20_000, 10, seed=0).to_csv(index=False).encode()
    token = f"Bearer {cluster.token}"
    assert balance(cluster).status("/v1/datasets?target=f1", table, Authorization=token) == 200


def quiet_fit(cluster, *flags):
    """A fit that sends nothing and costs nothing: its replica died with an hour of lease."""
    (holder,) = cluster.add(1, "--lease-seconds", 3600, *flags)
    fit = cluster.start_endless_fit(holder)
    holder.kill()
    holder.start()
    cluster.add(1, *flags)
    return fit


@either
def test_heartbeats_carry_a_quiet_stream_past_the_timeout(cluster, balance):
    fit = quiet_fit(cluster, *([] if FULL_TIMEOUTS else ["--heartbeat-seconds", 0.2]))
    balancer = balance(cluster, quiet_timeout=None if FULL_TIMEOUTS else 3)
    with balancer.channel() as channel:
        stream = open_watch(channel, cluster.token, fit)
        assert [next(stream).WhichOneof("kind") for _ in range(2)] == ["job", "point"]
        end = time.monotonic() + 1.5 * (60 if FULL_TIMEOUTS else 3)
        while time.monotonic() < end:
            assert next(stream).HasField("heartbeat")
        cluster.replicas[0].client.cancel_fit(fit)
        assert list(stream)[-1].job.state == FIT_STATE_CANCELLED


@either
def test_without_heartbeats_it_would_be_cut(cluster, balance):
    fit = quiet_fit(cluster, "--heartbeat-seconds", 3600)
    balancer = balance(cluster, quiet_timeout=None if FULL_TIMEOUTS else 1)
    with balancer.channel() as channel, pytest.raises(grpc.RpcError) as cut:
        list(open_watch(channel, cluster.token, fit))
    assert cut.value.code() != grpc.StatusCode.DEADLINE_EXCEEDED


@pytest.mark.parametrize(
    ("balance", "fault"),
    [(HAProxy, "kill"), (HAProxy, "pause"), (HAProxy, "drain"), (Nginx, "kill"), (Nginx, "drain")],
)
def test_a_watcher_moves_to_another_replica(cluster, balance, fault):
    fit = quiet_fit(cluster, "--drain-seconds", 0)
    watch = cluster.cli.start("watch", fit, *balance(cluster).flags)
    seen = watch.stdout.readline() + watch.stdout.readline()
    idle, serving = sorted(cluster.replicas, key=lambda one: one.metrics()["grouppath_watchers"])
    getattr(serving, fault)()
    wait_until(lambda: idle.metrics()["grouppath_watchers"])
    idle.client.cancel_fit(fit)
    assert printed_points(seen + watch.stdout.read()) == [1]
    errors = watch.stderr.read()
    assert "was cancelled" in errors and "gone silent" not in errors


def test_haproxy_lets_a_draining_replica_finish_its_calls_and_finds_a_new_one(cluster):
    (old,) = cluster.add(1, "--drain-seconds", 3600)
    fit = cluster.start_endless_fit(old)
    balancer = HAProxy(cluster)
    with balancer.channel() as channel:
        stream = open_watch(channel, cluster.token, fit)
        next(stream)
        old.process.terminate()
        (new,) = cluster.add(1)
        balancer.update_dns()
        wait_until(lambda: reaches_all(balancer, [new]) and not reaches_all(balancer, [old]))
        balancer.client.cancel_fit(fit)
        assert list(stream)[-1].job.state == FIT_STATE_CANCELLED
    assert old.process.wait() == 0


def without_replicas(cluster):
    cluster.add(3)
    balancer = HAProxy(cluster, tls=False)
    for replica in cluster.replicas:
        replica.kill()
    log = cluster.cli.folder / "haproxy.log"
    wait_until(lambda: "backend grpc_replicas has no server" in log.read_text())
    return balancer


def test_haproxy_takes_every_replica_back(cluster):
    balancer = without_replicas(cluster)
    for replica in cluster.replicas:
        replica.start()
    wait_until(lambda: reaches_all(balancer, cluster.replicas))


def test_haproxy_reopens_the_window_of_a_connection_whose_first_call_it_refuses(cluster):
    data, headers, settings, window_update = 0, 1, 4, 8

    def frame(kind, stream, payload=b"", flags=0):
        return len(payload).to_bytes(3, "big") + struct.pack(">BBI", kind, flags, stream) + payload

    address = without_replicas(cluster).host, cluster.grpc_port
    with socket.create_connection(address, timeout=60) as peer, peer.makefile("rb") as replies:
        # POST http://x/, and then a body that comes late, as from a busy client.
        post = frame(headers, 1, b"\x83\x86\x84\x01\x01x", flags=4)
        peer.sendall(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + frame(settings, 0) + post)
        time.sleep(0.2)
        peer.sendall(frame(data, 1, bytes(16_000)) * 4)
        while head := replies.read(9):
            replies.read(int.from_bytes(head[:3], "big"))
            kind, _, stream = struct.unpack(">BBI", head[3:])
            if (kind, stream) == (window_update, 0):
                return
    pytest.fail("the client could never send again")
