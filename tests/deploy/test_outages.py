"""What replicas do when PostgreSQL goes away, freezes, fails over, or speaks TLS."""

import os
import signal
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import pytest
from balancers import HAProxy
from cluster import cluster_on
from command_line import wait_until
from postgres import ReplicatedPostgres
from samples import RESPONSES, features, regression
from tls_relay import TlsRelay

X, Y = features(30, 4, seed=0), features(30, 2, seed=1)


@contextmanager
def stopped(postgres):
    postgres.stop()
    try:
        yield
    finally:
        postgres.start()


@contextmanager
def frozen(postgres):
    parent = postgres.process.pid
    os.kill(parent, signal.SIGSTOP)
    children = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
    with ExitStack() as thaw:
        thaw.callback(os.kill, parent, signal.SIGCONT)
        for child in map(int, children):
            os.kill(child, signal.SIGSTOP)
            thaw.callback(os.kill, child, signal.SIGCONT)
        yield


@pytest.mark.parametrize("away", [stopped, frozen])
def test_a_model_in_memory_predicts_through_the_balancer(cluster, away):
    cli = cluster.cli
    warm, cold = cluster.add(2)
    balancer = HAProxy(cluster, tls=False)
    table = regression()
    cli.fit(table, RESPONSES, "--server", warm.address)
    expected = cli.predict(table, "--server", warm.address)

    with away(cluster.postgres):
        wait_until(lambda: not cold.is_ready() and not warm.metrics()["grouppath_store_up"])
        assert warm.is_ready()
        assert cli.predict(table, *balancer.flags).equals(expected)
        np.testing.assert_allclose(balancer.client.predict("m", table), expected)
        assert not warm.metrics()["grouppath_store_up"]
    wait_until(cold.is_ready)


def test_replicas_follow_a_failover_and_a_primary_that_turns_read_only(tmp_path):
    pair = ReplicatedPostgres()
    with ExitStack() as exits:
        exits.callback(pair.remove)
        cluster = exits.enter_context(cluster_on(pair, tmp_path))
        (replica,) = cluster.add(1)
        client = replica.client
        before = client.fit(X, Y, name="before")
        endless = cluster.start_endless_fit(replica)

        # The replica wakes to find the first host of its URL answering, as a standby.
        replica.pause()
        pair.fail_over()
        replica.resume()
        client.fit(X, Y, name="after")
        assert client.read_model("before").message == before.message
        assert client.cancel_fit(endless).attempts == 1

        # A switchover that closes no connection.
        on_standby = pair.standby.url(cluster.store.split("/")[-1])
        wait_until(lambda: len(pair.standby.query(on_standby, "SELECT id FROM models")) == 2)
        pair.standby.configure("synchronous_standby_names", "")
        pair.primary.configure("default_transaction_read_only", "on")
        pair.standby.query(on_standby, "SELECT pg_promote()")
        client.fit(X, Y, name="last")
        assert {model.name for model in client.list_models()} == {"before", "after", "last"}
        assert len(pair.query(cluster.store, "SELECT id FROM models")) == 2


def test_an_answer_that_ends_inside_a_tls_record_is_read_at_once(cluster):
    with TlsRelay(cluster.postgres, cluster.cli.folder) as relay:
        direct = f"{cluster.postgres.host}:{cluster.postgres.port}"
        cluster.store = cluster.store.replace(direct, relay.address) + "?sslmode=require"
        (replica,) = cluster.add(1)
        # Without retries, one answer that waits out its timeout is an error.
        client = cluster.connect(replica.address, retry_timeout=0)
        x, y = features(20, 120, seed=0), features(20, 6, seed=1)
        for points in range(2, 12):
            # Points of 6 KB, so that most of one is in the buffer when the next record comes.
            model = client.fit(x, y, alpha=0, n_lambda=points, early_stop=False)
            assert len(model.points) == points
        assert relay.full_records
