"""One tenant's long fits do not keep another's small fit waiting.

The long fits here never end, so a small one that ends has not waited for them.
"""

import os

import numpy as np
import pytest
import scipy.sparse
from command_line import wait_until

import grouppath
from grouppath.v1 import fit_pb2

RANDOM = np.random.default_rng(0)


def slow_data(rows=200):
    """Two columns that all but coincide, whose difference is the response."""
    a, noise = RANDOM.normal(size=(2, rows))
    return np.column_stack([a, a + 1e-6 * noise]), noise


ENDLESS = {"solver": "blockwise", "max_iterations": 2_000_000_000, "lambda_": [1, 1e-11, 1e-12]}


class Tenants:
    def __init__(self, cluster, *flags):
        self.cluster = cluster
        self.tokens = {
            name: cluster.cli.run("token", "--tokens", "tokens.txt", "--tenant", name).stdout
            for name in ("second", "third")
        }
        (self.replica,) = cluster.add(1, *flags)
        self.first = self.replica.client

    def client(self, name):
        client = grouppath.Client(self.replica.address, token=self.tokens[name].strip())
        return self.cluster.exits.enter_context(client)

    def await_metric(self, name, value):
        wait_until(lambda: self.replica.metrics()[f"grouppath_{name}"] == value)

    def fit_small(self, name):
        client = self.client(name)
        fit = client.create_fit(RANDOM.normal(size=(100, 20)), RANDOM.normal(size=100), cv=3)
        wait_until(lambda: client.get_fit(fit.id).state == fit_pb2.FIT_STATE_SUCCEEDED)
        job = client.get_fit(fit.id)
        waited = job.start_time.ToDatetime() - job.create_time.ToDatetime()
        print(f"the small fit started after {waited.total_seconds():.2f} s")

    def assert_undisturbed(self, fits):
        for fit in fits:
            job = self.first.get_fit(fit.id)
            assert (job.state, job.attempts) == (fit_pb2.FIT_STATE_RUNNING, 1)


@pytest.mark.parametrize("workers", [1, 3])
def test_a_small_fit_starts_while_another_tenant_holds_every_worker(cluster, workers):
    tenants = Tenants(cluster, "--workers", workers)
    *running, queued = [
        tenants.first.create_fit(*slow_data(), **ENDLESS) for _ in range(workers + 1)
    ]
    tenants.await_metric("busy_workers", workers)
    assert tenants.replica.metrics()["grouppath_worker_limited_tenants"] == 0
    tenants.fit_small("second")
    tenants.await_metric('spare_starts_total{resource="worker"}', 1)

    tenants.client("second").create_fit(*slow_data(), **ENDLESS)
    tenants.await_metric("worker_limited_tenants", 1)
    tenants.fit_small("third")
    tenants.assert_undisturbed(running)
    assert tenants.first.get_fit(queued.id).state == fit_pb2.FIT_STATE_QUEUED


def endless_folds(client):
    """The last two rows tell the columns apart, so only the folds that lack one are slow."""
    x, y = slow_data(rows=202)
    x = np.column_stack([x, x[:, 0] + 1e-6 * y])
    x[-2:], y[-2:] = [[0, 30, 0], [0, 0, 30]], 0
    return client.create_fit(x, y, fold_ids=np.arange(202) % 2, **ENDLESS)


def test_a_small_fit_starts_while_folds_hold_every_worker(cluster):
    tenants = Tenants(cluster, "--workers", 2)
    fit = endless_folds(tenants.first)
    wait_until(lambda: tenants.first.get_fit(fit.id).solved_points == 3)
    # Folds take no more workers than there are cores.
    tenants.await_metric("busy_workers", min(2, len(os.sched_getaffinity(0))))
    tenants.fit_small("second")
    tenants.assert_undisturbed([fit])


def test_a_set_limit_counts_fits_and_folds_and_leaves_workers_to_others(cluster):
    tenants = Tenants(cluster, "--workers", 2, "--max-workers-per-tenant", 1)
    fit = endless_folds(tenants.first)
    wait_until(lambda: tenants.first.get_fit(fit.id).solved_points == 3)
    tenants.first.create_fit(*slow_data(), **ENDLESS)
    tenants.await_metric("worker_limited_tenants", 1)
    assert tenants.replica.metrics()["grouppath_busy_workers"] == 1
    tenants.fit_small("second")
    assert tenants.replica.metrics()['grouppath_spare_starts_total{resource="worker"}'] == 0


def test_a_small_fit_starts_while_another_tenant_holds_the_memory_for_fits(cluster):
    tenants = Tenants(cluster, "--workers", 2, "--memory", "256M")

    def reserved():
        return tenants.replica.metrics()["grouppath_memory_reserved_bytes"]

    def start(columns):
        tenants.await_metric("memory_reserved_bytes", 0)
        # Empty columns cost the solver memory, and the upload almost none.
        x, y = slow_data()
        x = scipy.sparse.hstack([x, scipy.sparse.csr_array((len(y), columns))], "csr")
        fit = tenants.first.create_fit(x, y, **ENDLESS)
        return fit, wait_until(reserved)

    # A fit's need is linear in its columns, so two fits tell how many fill the budget.
    needs = []
    for columns in (100_000, 200_000):
        fit, need = start(columns)
        needs.append(need)
        fit.cancel()
    budget = tenants.replica.metrics()["grouppath_memory_budget_bytes"]
    fit, _ = start(int(100_000 * (1 + (budget - needs[0]) / (needs[1] - needs[0]))) - 10)
    tenants.fit_small("second")
    tenants.await_metric('spare_starts_total{resource="memory"}', 1)
    tenants.assert_undisturbed([fit])
