"""The R package beside glmnet, both timed in R."""

import os
import subprocess
import tempfile
from pathlib import Path

from . import drivers
from .report import figure, table


def cross_validation(*, quick: bool) -> str:
    """cv.grouppath against cv.glmnet, with all overhead."""
    binary = drivers.program("grouppath", folder=".")
    with tempfile.TemporaryDirectory() as library:
        install = [
            "R",
            "CMD",
            "INSTALL",
            f"--library={library}",
            str(drivers.ROOT / "client" / "r"),
        ]
        subprocess.run(install, check=True, capture_output=True)
        environment = {k: v for k, v in os.environ.items() if not k.startswith("GROUPPATH_")}
        environment |= {"R_LIBS": library, "PATH": f"{binary.parent}:{environment['PATH']}"}
        command = [
            "Rscript",
            str(Path(__file__).with_name("r_client.R")),
            "quick" if quick else "-",
        ]
        lines = subprocess.check_output(command, env=environment, text=True).splitlines()
    rows = []
    for line in lines:
        name, *numbers = line.split()
        peer, one, every, difference = map(float, numbers)
        ours = [f"{figure(seconds)} ({peer / seconds:.1f}×)" for seconds in (one, every)]
        rows.append([name, figure(peer), *ours, f"{difference:.2%}"])
    header = ["case", "`cv.glmnet`, seconds", "ours, 1 thread", f"{os.cpu_count()} threads"]
    return table([*header, "difference in the least error"], rows)
