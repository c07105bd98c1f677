"""What the libraries of the file formats add to the time of a small fit.

HDF5 is linked statically and starts on its first call, so only the shared ones cost anything: the
time to load them. That is measured by preloading them into a program that does nothing.
"""

import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from . import drivers
from .report import figure, table

# HDF5 and its filters are listed too, in case a build links them as shared libraries.
FORMAT_LIBRARIES = ("libzip", "libexpat", "libhdf5", "libsz", "libaec")
# They need these, but so does gRPC.
SHARED_WITH_OTHERS = ("libz", "libcrypto")
MOST_SHARE = 0.1


def _paths(binary: Path, names: Sequence[str]) -> list[str]:
    listing = subprocess.check_output(["ldd", binary], text=True)
    found = re.findall(r"^\s*(lib[a-z0-9]+)\S* => (/\S+)", listing, re.MULTILINE)
    return [path for name, path in found if name in names]


def _seconds(command: Sequence[str | Path], preload: Sequence[str] = ()) -> float:
    environment = os.environ | {"LD_PRELOAD": ":".join(preload)}
    began = time.perf_counter()
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def measure(binary: Path, repeats: int) -> tuple[float, float]:
    """The median seconds of a fit of 20 rows, and of loading the libraries, taken in turns."""
    others, own = _paths(binary, SHARED_WITH_OTHERS), _paths(binary, FORMAT_LIBRARIES)
    nothing = [shutil.which("true") or "/bin/true"]
    with tempfile.TemporaryDirectory() as folder:
        data, store = drivers.ROOT / "examples" / "linnerud.csv", Path(folder, "store.db")
        fit: list[str | Path] = [binary, "fit", data, "--target", "Weight,Waist", "--store", store]
        runs = [
            (_seconds(fit), _seconds(nothing, others + own) - _seconds(nothing, others))
            for _ in range(repeats)
        ]
    return statistics.median(run[0] for run in runs), statistics.median(run[1] for run in runs)


def start(*, quick: bool) -> str:
    """The libraries' time to load, as a share of a small fit's time without it."""
    fit, libraries = measure(drivers.program("grouppath", "."), 20 if quick else 200)
    share = libraries / (fit - libraries)
    row = ["linnerud.csv", figure(1000 * fit), figure(1000 * libraries), f"{share:.1%}"]
    text = table(["fit", "command, ms", "libraries, ms", "added"], [row])
    if share > MOST_SHARE:
        raise SystemExit(f"{text}\nThe libraries add more than {MOST_SHARE:.0%}.")
    return text
