"""Three replicas, HAProxy and PostgreSQL with a standby, under load, as each part fails.

Another tenant, the loud one, does its worst in between.
"""

import os
import random
import signal
import time
from collections import Counter

import loads
import pytest
from balancers import HAProxy
from bare_calls import Target, peak_resident_bytes
from command_line import wait_until
from disk import MIB, can_mount
from postgres import ReplicatedPostgres
from workload import Workload

import grouppath
from grouppath.v1.fit_pb2 import FIT_STATE_RUNNING, FIT_STATE_SUCCEEDED

# Notes each write that leaves a job ended, so that a second ending cannot hide the first.
AUDIT = """
CREATE TABLE endings (id TEXT);
CREATE FUNCTION note_ending() RETURNS trigger LANGUAGE plpgsql
  AS 'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NULL; END';
CREATE TRIGGER ending AFTER UPDATE ON jobs
  FOR EACH ROW WHEN (NEW.tenant <> 'loud' AND (OLD.state > 2 OR NEW.state > 2))
  EXECUTE FUNCTION note_ending()
"""
# The loads are sized for this.
MEMORY = 512 * MIB
# What the loads prepare, and room for their paused upload.
QUOTA = 560 * MIB


@pytest.fixture(scope="module")
def postgres():
    pair = ReplicatedPostgres(disk_size=3 * QUOTA if can_mount() else None)
    yield pair
    pair.remove()


def is_unfinished(client, fit):
    try:
        return client.get_fit(fit).state <= FIT_STATE_RUNNING
    except grouppath.NotFoundError:  # It is the loud tenant's.
        return False


class Faults:
    """A failure strikes while a fit runs, and is over once that fit has ended.

    An overload is over once it has met its limit, and the other tenant has gone on fitting.
    """

    def __init__(self, cluster, load, rng, loud_token):
        self.cluster, self.load, self.rng = cluster, load, rng
        self._loud_token = loud_token
        self.load_outcomes = Counter()
        self.peak_bytes = 0
        self._prepared = False

    def kill(self):
        victim, settle = self._catch_at_work()
        victim.kill()
        victim.start()
        settle()

    def pause(self):
        victim, settle = self._catch_at_work()
        settle()
        victim.resume()

    def drain(self):
        victim, settle = self._catch_at_work()
        victim.drain()
        victim.start()
        settle()

    def restart_database(self, how=signal.SIGINT):
        victim, settle = self._catch_at_work()
        self.cluster.postgres.stop(how)
        victim.resume()
        wait_until(lambda: not victim.metrics()["grouppath_store_up"])
        self.cluster.postgres.start()
        settle()

    def crash_database(self):
        self.restart_database(signal.SIGQUIT)

    def crash_database_and_replica(self):
        victim, settle = self._catch_at_work()
        self.cluster.postgres.stop()
        victim.kill()
        self.cluster.postgres.start()
        victim.start()
        settle()

    def fail_over(self):
        victim, settle = self._catch_at_work()
        self.cluster.postgres.fail_over()
        victim.resume()
        settle()

    def fill_disk(self):
        victim, settle = self._catch_at_work()
        disk = self.cluster.postgres.primary.disk
        disk.fill()
        victim.resume()

        def noticed_and_still_ready():
            # A vacuum may have given some room back.
            disk.fill()
            seen = [replica.metrics() for replica in self.cluster.replicas]
            return any(one["grouppath_ready"] and not one["grouppath_store_up"] for one in seen)

        wait_until(noticed_and_still_ready)
        disk.unfill()
        settle()

    def exhaust_memory(self):
        self._overload(
            "memory_per_tenant",
            loads.endless_http_requests,
            loads.large_requests,
            loads.pinned_models,
            loads.slow_watchers,
            loads.paused_upload,
        )

    def exhaust_calls(self):
        self._overload(
            "calls_per_tenant", loads.idle_streams, loads.idle_connections, loads.slow_http_clients
        )

    def exhaust_workers_and_quota(self):
        self._overload("stored_per_tenant", loads.long_fits, loads.endless_storing)

    def _overload(self, limit, *chosen):
        victim = self.rng.choice(self.cluster.replicas)
        loud = Target(victim.address, f"{victim.host}:{self.cluster.http_port}", self._loud_token)
        if not self._prepared:
            loads.prepare(loud)
            self._prepared = True
        refusals = loud.refusals(limit)
        with loads.applied(dict.fromkeys(chosen, loud)) as outcomes:
            wait_until(lambda: loud.refusals(limit) > refusals)
            self.load.await_more_fits(5)
            assert victim.is_ready()
        self.load_outcomes += sum(outcomes.values(), Counter())
        self.peak_bytes = max(self.peak_bytes, peak_resident_bytes(victim.process.pid))
        assert self.peak_bytes <= 1.1 * MEMORY
        # So that the next overload starts with room, and without fits that nobody would cancel.
        with grouppath.Client(victim.address, token=self._loud_token) as client:
            for job in client.list_fits():
                if job.state <= FIT_STATE_RUNNING:
                    client.cancel_fit(job.id)
            for dataset in client.list_datasets():
                if not dataset.temporary:
                    client.delete_dataset(dataset.id)

    def _catch_at_work(self):
        """Returns a replica paused within a fit, and a function that waits for that fit to end."""
        victim, peer = self.rng.sample(self.cluster.replicas, 2)

        def unfinished(fits):
            self.load.progress()
            return [fit for fit in fits if is_unfinished(peer.client, fit)]

        def catch():
            if not unfinished(victim.running_fits()):
                return []
            victim.pause()
            if not (caught := unfinished(victim.running_fits())):
                victim.resume()
            return caught

        fits = wait_until(catch)
        return victim, lambda: wait_until(lambda: not unfinished(fits))


OVERLOADS = [name for name in vars(Faults) if name.startswith("exhaust_")]
FAILURES = [name for name in vars(Faults) if not name.startswith(("_", "exhaust_"))]
if not can_mount():
    FAILURES.remove("fill_disk")
# An overload takes about six times as long as a failure, so it comes that much less often.
ROUND = FAILURES + OVERLOADS + 5 * FAILURES


def test_nothing_is_lost_or_repeated(cluster):
    count = int(os.environ.get("GROUPPATH_TEST_FAULTS", len(FAILURES)))
    seed = int(os.environ.get("GROUPPATH_TEST_SEED", 0))
    rng = random.Random(seed)
    plan = (ROUND * count)[:count]
    rng.shuffle(plan)
    loud_token = cluster.cli.run("token", "--tokens", "tokens.txt", "--tenant", "loud").stdout
    limits = "--workers", 2, "--memory", MEMORY, "--max-stored-per-tenant", QUOTA
    cluster.add(3, *limits, "--lease-seconds", 1.5, "--drain-seconds", 0)
    cluster.query(AUDIT)
    balancer = HAProxy(cluster, tls=False)

    start = time.monotonic()
    with Workload(balancer, seed) as load:
        faults = Faults(cluster, load, rng, loud_token.strip())
        for kind in plan:
            print(f"{time.monotonic() - start:4.0f} s: {kind}")
            getattr(faults, kind)()
            load.await_more_fits(10)

    # Each request made one job, and each job one model, once.
    ids = sorted(model.id for model, _ in load.finished)
    jobs = list(balancer.client.list_fits())
    assert sorted(job.id for job in jobs) == ids
    assert {job.state for job in jobs} == {FIT_STATE_SUCCEEDED}
    assert sorted(model.id for model in balancer.client.list_models()) == ids
    assert sorted(cluster.query("SELECT id FROM endings")) == ids
    log = [entry for replica in cluster.replicas for entry in replica.log()]
    successes = Counter(entry["fit"] for entry in log if entry.get("outcome") == "succeeded")
    assert max(successes.values()) == 1

    # An upload whose replica was killed stays until it has been idle for minutes.
    unfinished = set(cluster.query("SELECT id FROM datasets WHERE complete = 0"))
    wait_until(lambda: set(cluster.stray_parts()) <= unfinished)

    takeovers = sum(entry["message"] == "fit taken over" for entry in log)
    assert takeovers and load.predictions and load.shares and any(load.broken_watches)
    assert all(replica.process.poll() is None for replica in cluster.replicas)
    print(
        f"\n{len(jobs)} fits, {load.predictions} predictions, {load.shares} shared uploads,"
        f" {time.monotonic() - start:.0f} s",
        f"faults: {dict(Counter(plan))}",
        f"fits by number of attempts: {dict(Counter(job.attempts for job in jobs))}",
        f"attempts by outcome: {dict(Counter(e['outcome'] for e in log if 'outcome' in e))}",
        f"{takeovers} takeovers; {sum(load.broken_watches)} bare watches resumed",
        f"the loud tenant's calls: {dict(faults.load_outcomes)}",
        f"peak resident memory of an overloaded replica: {faults.peak_bytes / MIB:.0f} MiB",
        f"largest recomputed gap: {max(load.gaps):.3g}",
        sep="\n",
    )


def test_the_notices_of_the_database_stay_out_of_the_log(cluster):
    cluster.store += "?options=-cclient_min_messages%3Ddebug5"
    (replica,) = cluster.add(1)
    assert [entry["message"] for entry in replica.log()] == ["serving"]
