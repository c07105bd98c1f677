"""Builds and runs the C++ programs of bench/drivers."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

from .problem import Point, Problem, read_path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
RELEASE = "0.1.0"
FIT = "grouppath_bench_fit"


def install_packages(name: str) -> None:
    """Installs what is missing of a list in tools/packages."""
    script = 'source tools/install.sh && install_packages "$0"'
    subprocess.run(["bash", "-c", script, name], cwd=ROOT, check=True)


@cache
def program(target: str, folder: str = "bench", *options: str) -> Path:
    """Builds a CMake target with these options, and returns its file."""
    configure = ["cmake", "-S", str(ROOT), "-B", str(BUILD), "-G", "Ninja", "--log-level=WARNING"]
    configure += ["-DGROUPPATH_BUILD_BENCHMARKS=ON", *options]
    subprocess.run(configure, check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["cmake", "--build", str(BUILD), "--target", target], check=True, stdout=2)
    return BUILD / folder / target


@cache
def released(target: str) -> Path:
    """Builds a driver from the commit of the last release, and returns its file."""
    command = [str(ROOT / "tools" / "build_release"), RELEASE, target]
    return Path(subprocess.check_output(command, text=True).strip())


def run(target: str | Path, /, *arguments: object, **flags: object) -> dict[str, str]:
    """Runs a driver, by its target or its file, and returns the name=value pairs that it prints."""
    file = target if isinstance(target, Path) else program(target)
    command = [str(file), *(f"--{name}={value}" for name, value in flags.items())]
    output = subprocess.check_output([*command, *map(str, arguments)], text=True)
    return dict(word.split("=") for word in output.split() if "=" in word)


def simd_targets() -> list[str]:
    command = [str(program(FIT)), "--list_targets"]
    return subprocess.check_output(command, text=True).split()


def fit(problem: Problem, **flags: object) -> tuple[dict[str, str], list[Point]]:
    """Fits `problem` with our solver: the driver's figures, and the path."""
    with tempfile.TemporaryDirectory() as folder:
        case, path = Path(folder, "case"), Path(folder, "path")
        problem.write(case)
        figures = run(FIT, case, path=path, **flags)
        return figures, read_path(path, problem.y.shape[1])
