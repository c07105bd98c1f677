"""The solver beside that of the last release: time and memory."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from . import drivers
from .peer import Timing
from .problem import Problem


@dataclass(frozen=True)
class BesideRelease:
    seconds: float
    released_seconds: float
    # Of the whole process, with the data and the path.
    peak_bytes: int
    released_peak_bytes: int
    # What the fit added to the process, its path included, over the solver's own estimate.
    share_of_estimate: float


def beside_release(problem: Problem, timing: Timing) -> BesideRelease:
    """The two take turns, and each one's best counts, since a busy host only ever adds time."""
    # A process's first fit is slowed by page faults, so short ones are repeated within a turn.
    turn = {"repeats": 25, "budget": 0.1}
    clock = "cpu_seconds" if timing.cpu_time else "seconds"
    programs = drivers.program(drivers.FIT), drivers.released(drivers.FIT)
    runs: list[list[dict[str, str]]] = []
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "case")
        problem.write(case)
        while timing.wants_more([float(ours[clock]) for ours, _ in runs]):
            runs.append([drivers.run(program, case, **turn) for program in programs])
    ours, theirs = runs[0]
    return BesideRelease(
        seconds=min(float(run[0][clock]) for run in runs),
        released_seconds=min(float(run[1][clock]) for run in runs),
        peak_bytes=int(ours["peak_bytes"]),
        released_peak_bytes=int(theirs["peak_bytes"]),
        share_of_estimate=(int(ours["peak_bytes"]) - int(ours["data_bytes"]))
        / int(ours["estimate_bytes"]),
    )
