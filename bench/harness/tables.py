"""How fast the command line's reader loads a wide table."""

import statistics
import tempfile
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

from . import drivers
from .report import figure, table

REPEATS = 3


def _write(path: Path, features: int, digits: int, transposed: bool) -> None:
    values = np.random.default_rng(0).normal(size=(200, features)).tolist()
    rows = [["y", *(f"g{j}" for j in range(1, features))]]
    rows += [[f"{value:.{digits}g}" for value in row] for row in values]
    lines = zip(*rows, strict=True) if transposed else rows
    path.write_text("".join(",".join(line) + "\n" for line in lines))


def _rates(path: Path, transposed: bool) -> list[str]:
    """We detect the layout and pack a request. NumPy is told the layout, and skips the names."""
    arguments = [path, "y", *["--transpose"] * transposed]
    runs = [drivers.run("grouppath_bench_load", *arguments) for _ in range(REPEATS)]
    ours = statistics.median(float(run["seconds"]) for run in runs)
    numbers = range(1, 201) if transposed else None
    peers = [
        statistics.median(timeit.repeat(read, number=1, repeat=REPEATS))
        for read in (
            lambda: np.loadtxt(path, delimiter=",", skiprows=int(not transposed), usecols=numbers),
            lambda: pd.read_csv(path, header=None if transposed else 0),
        )
    ]
    size = path.stat().st_size / 1e6
    rates = [figure(size / seconds) for seconds in (ours, *peers)]
    return [figure(size), *rates, f"{min(peers) / ours:.1f}×"]


def load(*, quick: bool) -> str:
    """A 200 by 50,000 CSV file, from the page cache to a fit's data."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for digits, transposed in [(17, False), (6, False), (6, True)]:
            _write(path, 2_000 if quick else 50_000, digits, transposed)
            name = f"{digits} digits" + ", transposed" * transposed
            rows.append([name, *_rates(path, transposed)])
    header = ["table", "MB", "grouppath, MB/s", "numpy.loadtxt", "pandas.read_csv"]
    return table([*header, "speed-up on the faster"], rows)
