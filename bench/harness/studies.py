"""What gaps in the responses cost, and what a second replica gains."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from . import drivers
from .cases import Folder, simulate
from .hard_cases import hard_cases
from .report import figure, table

MISSING_SHARE = 0.1


def gaps(data: Path | None) -> str:
    """Gaussian paths with a tenth of the responses missing, beside the same with them filled."""
    rows = []
    cases = hard_cases(data)
    for name in [name for name in ("sensors", "eqtl", "wheat", "mice") if name in cases]:
        problem = cases[name]()
        missing = np.random.default_rng(0).random(problem.y.shape) < MISSING_SHARE
        if name == "mice" and data is not None:
            missing = np.isnan(Folder(data).table("mice-y"))
        filled, with_gaps = (
            drivers.fit(replace(problem, y=np.where(missing, fill, problem.y)))[0]
            for fill in (problem.y.mean(axis=0), np.nan)
        )
        first, second = float(filled["seconds"]), float(with_gaps["seconds"])
        ratio = f"{second / first:.2f}×"
        rows.append([name, figure(first), figure(second), ratio, with_gaps["worst_gap"]])
    return table(["case", "filled, s", "with gaps, s", "ratio", "worst gap"], rows)


@contextmanager
def _replica(binary: Path, store: Path, core: int) -> Iterator[str]:
    """A server of one worker, on one core. Yields its address."""
    command = ["taskset", "-c", str(core), str(binary), "serve", "--listen=127.0.0.1:0"]
    command += ["--http=off", "--stop-on-eof", "--log-level=error", "--workers=1"]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [*command, f"--store={store}"], stdin=pipe, stdout=pipe, text=True
    ) as server:
        assert server.stdout is not None
        yield server.stdout.readline().split()[1]


def _stability(binary: Path, folder: Path, cores: list[int], flags: str) -> tuple[float, Any]:
    """The seconds from when the fit is accepted to the command's end, and the model."""
    with ExitStack() as stack:
        store = folder / f"{len(cores)}.db"
        addresses = [stack.enter_context(_replica(binary, store, core)) for core in cores]
        command = [str(binary), "fit", "--server", addresses[0], "--x", "x.npy", "--y", "y.npy"]
        command += ["--stability", "100", "-o", "model.json", *flags.split()]
        quiet, pipe = subprocess.DEVNULL, subprocess.PIPE
        with subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=pipe, text=True) as fit:
            assert fit.stderr is not None
            next(line for line in fit.stderr if line.startswith("started fit"))
            start = time.perf_counter()
            errors = fit.stderr.read()
        seconds = time.perf_counter() - start
        if fit.returncode != 0:
            raise RuntimeError(errors)
    return seconds, json.loads((folder / "model.json").read_text())


def replicas(*, quick: bool) -> str:
    """100 half-samples on two replicas of one worker each, beside one replica."""
    binary, cores, rows = drivers.program("grouppath", folder="."), os.sched_getaffinity(0), []
    # One worker solves the path, so a long one limits the gain.
    short = "--max-features 100"
    cases = [((500, 5_000, 5), ""), ((500, 5_000, 5), short), ((2_000, 10_000, 10), short)]
    for shape, flags in cases[:2] if quick else cases:
        problem = simulate(shape, 0.2, "gaussian")
        with tempfile.TemporaryDirectory(dir=drivers.BUILD) as name:
            np.save(Path(name, "x.npy"), problem.x)
            np.save(Path(name, "y.npy"), problem.y)
            (one, first), (two, second) = (
                _stability(binary, Path(name), sorted(cores)[:count], flags) for count in (1, 2)
            )
        case = f"{' × '.join(map(str, shape))} {flags}".strip()
        figures = [*map(figure, (first["solveSeconds"], one, two)), f"{one / two:.2f}×"]
        rows.append([case, *figures, "yes" if first["stability"] == second["stability"] else "NO"])
    return table(
        ["n × p × M", "path, s", "one replica, s", "two, s", "speed-up", "same result"], rows
    )
