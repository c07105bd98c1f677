"""A real replica of release 0.1.0 works on while a new one migrates the store. `./dev upgrade`."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import grpc
import numpy as np
import pytest
from command_line import wait_until
from samples import RESPONSES, features, regression
from workload import Workload

from grouppath.v1.fit_pb2 import FIT_STATE_RUNNING, FIT_STATE_SUCCEEDED

OLD = Path(os.environ["GROUPPATH_RELEASE_BINARY"])
X, Y = features(40, 6, seed=0), features(40, 2, seed=1)


@pytest.fixture(params=["sqlite", "postgres"])
def old(request, cluster):
    if request.param == "sqlite":
        cluster.store = cluster.cli.folder / "old.db"
    (replica,) = cluster.add(1, "--workers", 2, binary=OLD)
    assert cluster.query("SELECT version FROM grouppath_schema") == ["1"]
    return replica


def directly(replica):
    """In place of a balancer."""
    return SimpleNamespace(
        cluster=replica.cluster,
        client=replica.client,
        flags=["--server", replica.address],
        channel=lambda: grpc.insecure_channel(replica.address, [("grpc.enable_http_proxy", 0)]),
    )


def test_it_serves_and_fits_through_the_migration(cluster, old):
    with Workload(directly(old), seed=1) as on_old:
        on_old.await_more_fits(5)
        with ThreadPoolExecutor() as pool:
            new, _ = (added[0] for added in pool.map(cluster.add, [1, 1]))
        assert cluster.query("SELECT version FROM grouppath_schema") == ["2"]
        with Workload(directly(new), seed=2, prefix="new") as on_new:
            on_new.await_more_fits(15)
            on_old.await_more_fits(5)
    assert old.is_ready()
    assert not [
        entry
        for one in cluster.replicas
        for entry in one.log()
        if entry["level"] == "error" and entry["message"] != "store lost"
    ]
    finished = [model for load in (on_old, on_new) for model, _ in load.finished]
    for replica in (old, new):
        jobs = list(replica.client.list_fits())
        assert sorted(job.id for job in jobs) == sorted(model.id for model in finished)
        assert {(job.state, job.attempts) for job in jobs} == {(FIT_STATE_SUCCEEDED, 1)}
        for model in finished:
            assert replica.client.read_model(model.id).message.points == model.message.points
    # Data whose last data set the old replica deleted waits for the next expiry, up to a minute.
    wait_until(lambda: set(cluster.stray_parts()) <= set(cluster.query("SELECT id FROM contents")))


def test_it_uses_shared_data_and_cannot_delete_it_from_under_another(cluster, old):
    (new,) = cluster.add(1)
    first, second, third = (new.client.upload_dataset(X, Y) for _ in range(3))
    expected = new.client.fit(third).coefficients("last")
    assert len(cluster.query("SELECT id FROM contents")) == 1
    new.drain()

    # The parts have the first one's id.
    old.client.delete_dataset(first.id)
    np.testing.assert_allclose(old.client.fit(second).coefficients("last"), expected, atol=1e-4)
    old.client.delete_dataset(second.id)
    old.drain()
    new.start()
    np.testing.assert_allclose(new.client.fit(third).coefficients("last"), expected, atol=1e-9)


def test_its_running_fit_passes_to_the_new_replica_and_it_cannot_come_back(cluster, old):
    fit = cluster.start_endless_fit(old)
    (new,) = cluster.add(1)
    assert new.client.get_fit(fit).state == FIT_STATE_RUNNING
    old.kill()
    wait_until(lambda: fit in new.running_fits())
    assert new.client.cancel_fit(fit).solved_points == 1
    new.client.delete_fit(fit)
    assert not cluster.query("SELECT id FROM stored_parts")

    flags = "--listen", "127.0.0.1:0", "--http", "off", "--store", cluster.store
    process = cluster.cli.start(
        "serve", *flags, binary=OLD, env={"PGPASSWORD": cluster.postgres.password}
    )
    assert "from a newer release" in process.communicate()[1] and process.returncode != 0


def test_its_command_line_works_with_a_new_server(cluster):
    cli = cluster.cli
    (new,) = cluster.add(1)
    cli.env["GROUPPATH_SERVER"] = new.address
    cli.write("train.csv", regression())
    for name in "ab":
        cli.run("fit", "train.csv", "--target", RESPONSES, "--name", name, binary=OLD)
    assert len(cluster.query("SELECT id FROM contents")) == 1
    cli.run("delete", "a", binary=OLD)
    cli.run("refit", "b", "--lambda", 0.1, binary=OLD)
    assert (
        cli.run("predict", "b", "train.csv", binary=OLD).stdout
        == cli.run("predict", "b", "train.csv").stdout
    )
