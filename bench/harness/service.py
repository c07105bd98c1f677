"""What the service adds to the solver, measured on a real server on loopback."""

import itertools
import re
import subprocess
import tempfile
from pathlib import Path

from . import drivers
from .cases import all_cases, simulate
from .problem import Problem
from .report import MEBIBYTE, figure, table
from .scale import two_against_one


def _memory(pid: int, field: str) -> float:
    found = re.search(rf"{field}:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    assert found is not None
    return 1024 * float(found[1])


def _on_new_server(problem: Problem, workers: int, **flags: object) -> dict[str, str]:
    """The service driver's figures, with the server's idle and peak memory."""
    binary = drivers.program("grouppath", folder=".")
    drivers.program("grouppath_bench_service")
    # Beside the build rather than in /tmp, which may be in memory: the store's syncs must count.
    with tempfile.TemporaryDirectory(dir=drivers.BUILD) as folder:
        case, log = Path(folder, "case"), Path(folder, "log")
        problem.write(case)
        command = [str(binary), "serve", "--listen=127.0.0.1:0", "--http=off", "--stop-on-eof"]
        command += [f"--store={folder}/store.db", f"--workers={workers}"]
        pipe = subprocess.PIPE
        with (
            log.open("w") as errors,
            subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors, text=True) as server,
        ):
            assert server.stdout is not None
            port = server.stdout.readline().rpartition(":")[2].strip()
            if not port:
                raise RuntimeError(f"the server did not start: {log.read_text()}")
            idle = _memory(server.pid, "VmRSS")
            figures = drivers.run("grouppath_bench_service", case, port=port, **flags)
            return figures | {"idle": str(idle), "peak": str(_memory(server.pid, "VmHWM"))}


def memory(*, quick: bool) -> str:
    """The server's peak memory over an upload and a dense fit."""
    rows = []
    shapes = [(200, 10_000)] if quick else [(1_000, 50_000), (100_000, 500)]
    for (n, p), model in itertools.product(shapes, ("grouped", "gaussian")):
        figures = _on_new_server(simulate((n, p, 10), 0.2, model), workers=1)
        matrix = 8 * n * p
        idle, peak, stored = (float(figures[name]) for name in ("idle", "peak", "model_bytes"))
        sizes = [figure(size / MEBIBYTE) for size in (matrix, stored, idle, peak)]
        rows.append([f"{model}-{n}x{p}x10", *sizes, f"{(peak - stored) / matrix:.2f}×"])
    header = ["case", "matrix MiB", "model MiB", "idle MiB", "peak MiB"]
    return table([*header, "(peak − model) / matrix"], rows)


def overhead(*, quick: bool) -> str:
    """A fit of uploaded data, streamed over gRPC and stored, against the solver's own time."""
    names = ["grouped-50x100x5-rho0.2", "grouped-100x1000x5-rho0.2"]
    if not quick:
        names += ["grouped-200x10000x10-rho0.2", "gaussian-200x10000x10-rho0.2", "digits"]
    rows = []
    for name in names:
        problem = all_cases(None)[name]()
        # The solver alone is the base, since a server's other threads can slow its solver.
        alone = float(drivers.fit(problem, repeats=9, budget=3)[0]["seconds"])
        figures = _on_new_server(problem, workers=1, repeats=9)
        times = [alone, float(figures["solve_seconds"]), float(figures["seconds"])]
        rows.append([name, *(figure(1000 * t) for t in [*times, 1.2 * alone + 0.02])])
    header = ["case", "solver alone, ms", "solver in the server, ms", "whole fit, ms"]
    return table([*header, "1.2 × alone + 20 ms"], rows)


def cross_validation(*, quick: bool) -> str:
    """Ten-fold cross-validation on two threads against one."""
    names = ["grouped-100x1000x5-rho0.2"] if quick else ["grouped-200x10000x10-rho0.2", "digits"]
    rows = []
    for name in names:
        problem = all_cases(None)[name]()
        one, two = (_on_new_server(problem, 2, threads=t, folds=10, repeats=5) for t in (1, 2))
        rows.append([name, *two_against_one(one, two, "curve_digest")])
    return table(["case", "seconds, 1 thread", "2 threads", "speed-up", "same bits"], rows)


def predict(*, quick: bool) -> str:
    """One-row predictions from the digits model, against the health check."""
    problem, workers = all_cases(None)["digits"](), 2
    rows = []
    for busy in (0, workers):
        for callers in (1, 8):
            load = {"busy": busy, "callers": callers, "seconds": 0.3 if quick else 3}
            figures = _on_new_server(problem, workers, **load)
            row = [f"{'busy' if busy else 'idle'}, {callers}"]
            for kind in ("health", "predict"):
                p50, p99 = (figure(1e6 * float(figures[f"{kind}_{p}"])) for p in ("p50", "p99"))
                row += [figure(float(figures[f"{kind}_rate"])), f"{p50} / {p99}"]
            ratio = float(figures["predict_rate"]) / float(figures["health_rate"])
            rows.append([*row, f"{ratio:.0%}"])
    latency = "p50 / p99, µs"
    header = ["workers, callers", "health checks/s", latency, "predictions/s", latency, "ratio"]
    return table(header, rows)
