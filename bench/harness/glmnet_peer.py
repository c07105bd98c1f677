"""glmnet, in an R process that is kept between runs and ended at a cap."""

import select
import subprocess
import tempfile
from pathlib import Path

from .peer import Outcome, Peer, Timing
from .problem import Problem, read_path


class Glmnet(Peer):
    name = "glmnet"
    default_tolerance = 1e-7
    gap_exponent = 0.5

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def version(self) -> str:
        script = 'cat(packageDescription("glmnet")$Version)'
        return subprocess.check_output(["Rscript", "-e", script], text=True)

    def supports(self, problem: Problem) -> bool:
        return problem.multinomial or not problem.ungrouped

    def run(self, problem: Problem, tolerance: float, cap: float, timing: Timing) -> Outcome | None:
        with tempfile.TemporaryDirectory() as folder:
            case, path = Path(folder, "case"), Path(folder, "path")
            problem.write(case)
            seconds: list[float] = []
            while timing.wants_more(seconds):
                times = self._fit(f"{case}\t{path}\t{tolerance}\n", None if seconds else cap)
                if times is None:
                    return None
                seconds.append(times[timing.cpu_time])
            return seconds, read_path(path, problem.y.shape[1])

    def _fit(self, request: str, cap: float | None) -> list[float] | None:
        """The wall and CPU seconds of one run. The cap is on the wall clock."""
        if self._process is None:
            command = ["Rscript", str(Path(__file__).with_name("glmnet.R"))]
            pipe = subprocess.PIPE
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0)
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None
        assert replies is not None
        requests.write(request.encode())
        replies.readline()
        if not select.select([replies], [], [], cap)[0]:
            self._process.kill()
            self._process.communicate()
            self._process = None
            return None
        times = replies.readline()
        if replies.readline() != b"written\n":
            raise RuntimeError("glmnet failed")
        return [float(number) for number in times.split()]
