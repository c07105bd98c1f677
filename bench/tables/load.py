"""Times the loading of a 200 × 50,000 table beside pandas: ./dev python bench/tables/load.py"""

import statistics
import subprocess
import tempfile
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
ROWS, FEATURES, REPEATS = 200, 50_000, 3


def write_table(path: Path, number_format: str, transposed: bool) -> None:
    values = np.random.default_rng(0).normal(size=(ROWS, FEATURES)).tolist()
    table = [["class", *(f"g{j}" for j in range(FEATURES))]]
    table += [[f"c{i % 4}", *(number_format % v for v in row)] for i, row in enumerate(values)]
    with path.open("w") as file:
        file.writelines(
            ",".join(row) + "\n" for row in (zip(*table, strict=True) if transposed else table)
        )


def compare(path: Path, case: str, transposed: bool) -> None:
    command = [str(ROOT / "build/bench/tables/grouppath_bench_load"), str(path), "class"]
    command += ["--transpose"] * transposed
    ours = statistics.median(float(subprocess.check_output(command)) for _ in range(REPEATS))
    theirs = statistics.median(timeit.repeat(lambda: pd.read_csv(path), number=1, repeat=REPEATS))
    size = path.stat().st_size / 1e6
    print(
        f"| {case} | {size:.0f} | {size / ours:.0f} | {size / theirs:.0f} | {theirs / ours:.1f}× |"
    )


def main() -> None:
    configure = [
        "cmake",
        "-S",
        ".",
        "-B",
        "build",
        "-G",
        "Ninja",
        "-DGROUPPATH_BUILD_BENCHMARKS=ON",
    ]
    subprocess.check_output(configure, cwd=ROOT)
    subprocess.check_output(["ninja", "-C", "build", "grouppath_bench_load"], cwd=ROOT)
    print("| table | MB | grouppath, MB/s | pandas.read_csv, MB/s | ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for case, number_format, transposed in [
            ("17 digits", "%.17g", False),
            ("6 digits", "%.6g", False),
            ("6 digits, transposed", "%.6g", True),
        ]:
            write_table(path, number_format, transposed)
            compare(path, case, transposed)


if __name__ == "__main__":
    main()
