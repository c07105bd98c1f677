"""Two MPI ranks beside one, and what crosses the network between them."""

import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from . import drivers
from .cases import draw_responses
from .report import MEBIBYTE, figure, table

FEATURES = 200
RESPONSES = 5
RELEVANT = 50
POINTS = 30
# The rows, and whether it is multinomial. The last is left out of a quick run.
CASES = [(50_000, False), (50_000, True), (500_000, True)]


@dataclass
class RankRun:
    command_seconds: float
    solver_seconds: float
    worst_gap: float
    peak_bytes: int
    sums: int
    sent_bytes: int


def write_case(folder: Path, rows: int, *, multinomial: bool) -> None:
    """x.npy, of floats that share one factor, and y.csv. A tenth of a gaussian y is missing."""
    random = np.random.default_rng(0)
    x = random.standard_normal((FEATURES, rows), np.float32).T
    x += 0.5 * random.standard_normal((rows, 1), np.float32)
    truth = random.standard_normal((RELEVANT, RESPONSES), np.float32) / np.sqrt(RELEVANT)
    y = draw_responses(np.asarray(x[:, :RELEVANT] @ truth, float), random, multinomial=multinomial)
    np.save(folder / "x.npy", x)
    if multinomial:
        frame = pd.DataFrame({"class": [f"c{label}" for label in y.argmax(axis=1)]})
    else:
        # Without gaps, a tall problem is one pass over the rows and one sum.
        frame = pd.DataFrame(np.where(random.random(y.shape) < 0.1, np.nan, y)).add_prefix("y")
    frame.to_csv(folder / "y.csv", index=False, na_rep="NA", float_format="%.5g")


def run_case(binary: Path, folder: Path, count: int) -> RankRun:
    """One fit, on a server of its own, whose log has what the ranks used."""
    command = [str(binary), "serve", "--listen=127.0.0.1:0", "--http=off", "--stop-on-eof"]
    command += [f"--store={count}.db", f"--rank-folder={folder}"]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, cwd=folder, stdin=pipe, stdout=pipe, stderr=pipe, text=True
    ) as server:
        assert server.stdout is not None
        fit = f"fit --server {server.stdout.readline().split()[1]} --x x.npy --y y.csv -o m.json"
        fit += f" --ranks {count} --threads 1 --n-lambda {POINTS} --lambda-min-ratio 0.01"
        start = time.perf_counter()
        subprocess.run(
            [binary, *fit.split(), "--no-early-stop"], cwd=folder, check=True, capture_output=True
        )
        seconds = time.perf_counter() - start
        log = map(json.loads, server.communicate()[1].splitlines())
    (used,) = (entry for entry in log if entry["message"] == "ranks ended")
    model = json.loads((folder / "m.json").read_text())
    gap = max(point.get("gap", 0) for point in model["points"])
    return RankRun(
        seconds, model["solveSeconds"], gap, used["peak_bytes"], used["sums"], used["bytes"]
    )


def two_against_one(*, quick: bool) -> str:
    """Tall fits on two MPI ranks of one thread each, beside one rank."""
    drivers.install_packages("mpi")
    drivers.program("grouppath-mpi", ".", "-DGROUPPATH_BUILD_MPI=ON")
    binary, times, sizes = drivers.program("grouppath", folder="."), [], []
    for rows, multinomial in CASES[:-1] if quick else CASES:
        with tempfile.TemporaryDirectory(dir=drivers.BUILD) as name:
            write_case(Path(name), rows, multinomial=multinomial)
            one, two = (run_case(binary, Path(name), count) for count in (1, 2))
        case = "multinomial" if multinomial else "gaussian with gaps"
        case += f", {rows:,} × {FEATURES} × {RESPONSES}"
        times.append(
            [
                case,
                figure(one.solver_seconds),
                figure(two.solver_seconds),
                f"{one.solver_seconds / two.solver_seconds:.2f}×",
                figure(one.command_seconds),
                figure(two.command_seconds),
                f"{one.command_seconds / two.command_seconds:.2f}×",
                f"{max(one.worst_gap, two.worst_gap):.1e}",
            ]
        )
        peaks = [figure(run.peak_bytes / MEBIBYTE) for run in (one, two)]
        traffic = [figure(two.sums / POINTS), figure(two.sent_bytes / POINTS / 1e3)]
        sizes.append([case, *peaks, f"{two.peak_bytes / one.peak_bytes:.0%}", *traffic])
    paired = ["one rank, s", "two, s", "speed-up"]
    header = ["case", *(f"{part}: {h}" for part in ("solver", "command") for h in paired)]
    memory = ["one rank, MiB", "each of two, MiB", "share"]
    return "\n".join(
        [
            table([*header, "worst gap"], times),
            table(["case", *memory, "round trips a λ", "kB a λ"], sizes),
        ]
    )
