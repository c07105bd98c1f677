"""Applies every load at once to a server with --memory 512M, and measures what another tenant sees.

It fails if a figure misses its target. Run it with ./dev load, on a machine that is otherwise idle.
"""

import argparse
import itertools
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import loads
import numpy as np
from bare_calls import MIB, Target, fit_request, peak_resident_bytes, prediction
from command_line import CommandLine, wait_until
from limited_server import LimitedServer

from grouppath.v1 import fit_pb2

MEMORY = 512 * MIB
# The quota leaves each tenant room for what the loads prepare, and keeps the test's disk bounded.
FLAGS = ["--memory", MEMORY, "--max-stored-per-tenant", "1G"]
# A loud tenant's programs would run on other machines. Here they share the cores, so they get the
# priority of the server's fits. With less, the fits would starve them and there would be no load.
LOAD_NICENESS = 5


def repeat(seconds: float, pause: float, measure: Callable[[], float]) -> list[float]:
    values = []
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        values.append(measure())
        time.sleep(pause)
    return values


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def seconds_until_fit_starts(quiet: Target, channel: grpc.Channel) -> float:
    start = time.perf_counter()
    seconds = None
    for reply in quiet.start(channel, "Fit", iter([fit_request(50, 10, 2, n_lambda=5)])):
        job = fit_pb2.FitEvent.FromString(reply).job
        if seconds is None and job.attempts > 0:
            seconds = time.perf_counter() - start
    assert job.state == fit_pb2.FIT_STATE_SUCCEEDED and seconds is not None, job
    return seconds


def probe(quiet: Target) -> None:
    answers = [quiet.get(path) for path in ("/healthz", "/readyz")]
    assert [status for status, _ in answers] == [200, 200], answers


def observe(quiet: Target, seconds: float) -> tuple[list[float], ...]:
    """The times of predictions, of fits' starts and of probes. Any refusal fails the test."""
    request = prediction("small", 10, 10).SerializeToString()
    with quiet.channel() as channel, ThreadPoolExecutor() as pool:
        predict = channel.unary_unary("/grouppath.v1.GroupPathService/Predict")
        measures = [
            (0.01, lambda: timed(lambda: predict(request, metadata=quiet.metadata))),
            (1, lambda: seconds_until_fit_starts(quiet, channel)),
            (0.5, lambda: timed(lambda: probe(quiet))),
        ]
        futures = [pool.submit(repeat, seconds, *measure) for measure in measures]
        return tuple(future.result() for future in futures)


def seconds_until_revoked(server: LimitedServer, tenant: Target, after: float) -> float:
    """How long a stream outlasts its token, which is revoked `after` seconds from now."""
    time.sleep(after)
    done = threading.Event()
    with tenant.channel() as channel:
        stream = tenant.start(channel, "StreamPredict", iter(done.wait, True))
        time.sleep(1)
        server.revoke(tenant)
        seconds = timed(stream.code)
        done.set()
        assert stream.code() == grpc.StatusCode.UNAUTHENTICATED, stream.details()
    return seconds


def measure(cli: CommandLine, seconds: float, loud_tenants: int) -> bool:
    server = LimitedServer(cli, *FLAGS, files=(1024, 1024), tenants=loud_tenants + 2)
    quiet, revoked, *loud = server.tenants
    for tenant in loud:
        loads.prepare(tenant)
    with quiet.channel() as channel:
        quiet.call(channel, "Fit", fit_request(50, 10, 2, "small"))

    plan = dict(zip(loads.LOADS, itertools.cycle(loud)))
    with loads.applied({loads.long_fits: plan.pop(loads.long_fits)}) as fitting:
        wait_until(lambda: quiet.metrics()["grouppath_busy_workers"])
        busy, _, _ = observe(quiet, min(seconds / 2, 60))
        with loads.applied(plan, LOAD_NICENESS) as outcomes, ThreadPoolExecutor() as pool:
            wait_until(lambda: quiet.metrics()["grouppath_open_calls"])
            revocation = pool.submit(seconds_until_revoked, server, revoked, seconds / 2)
            loaded, starts, probes = observe(quiet, seconds)
    outcomes |= fitting
    assert set(outcomes) == {name for name, counts in outcomes.items() if counts}, outcomes

    for name, counts in outcomes.items():
        print(f"{name:24}", ", ".join(f"{count} {end}" for end, count in counts.most_common()))
    metrics = quiet.metrics()
    assert not [series for series in metrics if "INTERNAL" in series], "the server had a fault"
    refusals = {s.split('"')[1]: int(n) for s, n in metrics.items() if "refusals" in s and n}
    print("refusals, as the server counts them:", refusals)
    for name, times in ("only fitting", busy), ("under load", loaded):
        median, p99 = 1000 * np.percentile(times, [50, 99])
        print(f"{len(times)} predictions {name}: median {median:.2f} ms, 99th {p99:.2f} ms")
    ratio = np.percentile(loaded, 99) / np.percentile(busy, 99)
    figures = [
        ("peak resident memory, MiB", peak_resident_bytes(server.process.pid) / MIB, 1.1 * 512),
        (f"slowest start of {len(starts)} small fits, s", max(starts), 2),
        ("99th percentile of predictions, ratio", ratio, 3),
        (f"slowest of {len(probes)} pairs of probes, s", max(probes), 3),
        ("end of a revoked token's stream, s", revocation.result(), 5),
    ]
    for name, value, target in figures:
        print(f"{name:42}{value:8.2f}  {'within' if value <= target else 'OVER'} {target:g}")
    return all(value <= target for _, value, target in figures)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev load", description=__doc__)
    parser.add_argument("seconds", nargs="?", type=float, default=600, help="default: 600")
    parser.add_argument("--tenants", type=int, default=1, help="how many share out the loads")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        cli = CommandLine(Path(folder))
        try:
            return 0 if measure(cli, arguments.seconds, arguments.tenants) else 1
        finally:
            cli.stop_all()
            log = (cli.folder / "server.log").read_text().splitlines()
            for line in [line for line in log if '"level":"info"' not in line][:20]:
                print(line, file=sys.stderr)


if __name__ == "__main__":
    sys.exit(main())
