"""Builds and runs the C++ programs of bench/drivers."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

from .problem import Point, Problem, read_path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"


@cache
def program(target: str, folder: str = "bench") -> Path:
    """Builds a CMake target, and returns its file."""
    configure = ["cmake", "-S", str(ROOT), "-B", str(BUILD), "-G", "Ninja", "--log-level=WARNING"]
    configure.append("-DGROUPPATH_BUILD_BENCHMARKS=ON")
    subprocess.run(configure, check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["cmake", "--build", str(BUILD), "--target", target], check=True, stdout=2)
    return BUILD / folder / target


def run(target: str, /, *arguments: object, **flags: object) -> dict[str, str]:
    """Runs a driver, and returns the name=value pairs that it prints."""
    command = [str(program(target)), *(f"--{name}={value}" for name, value in flags.items())]
    output = subprocess.check_output([*command, *map(str, arguments)], text=True)
    return dict(word.split("=") for word in output.split() if "=" in word)


def simd_targets() -> list[str]:
    command = [str(program("grouppath_bench_fit")), "--list_targets"]
    return subprocess.check_output(command, text=True).split()


def fit(problem: Problem, **flags: object) -> tuple[dict[str, str], list[Point]]:
    """Fits `problem` with our solver: the driver's figures, and the path."""
    with tempfile.TemporaryDirectory() as folder:
        case, path = Path(folder, "case"), Path(folder, "path")
        problem.write(case)
        figures = run("grouppath_bench_fit", case, path=path, **flags)
        return figures, read_path(path, problem.y.shape[1])
