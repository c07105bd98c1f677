"""Runs clang-tidy, and remembers by content which files passed, whatever checkout they were in."""

import functools
import hashlib
import json
import re
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

# The build is configured for GCC, whose flags Clang need not all know. GCC also reports the use of
# deprecated names, which Clang would find inside GCC's own library.
COMMAND = [
    "clang-tidy-22",
    "--quiet",
    "--extra-arg=-Wno-unknown-warning-option",
    "--extra-arg=-Wno-ignored-optimization-argument",
    "--extra-arg=-Wno-deprecated-declarations",
]
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)


@dataclass(frozen=True)
class Unit:
    """A source file, how it is compiled, and the project's files that go into it."""

    source: Path
    command: str
    inputs: frozenset[Path]


@functools.cache
def included_names(file: Path) -> list[str]:
    return INCLUDE.findall(file.read_text())


def find_inputs(source: Path, folders: list[Path]) -> frozenset[Path]:
    """`source` and all that it may include from `folders`, whatever the preprocessor decides."""
    found = {source}
    pending = [source]
    while pending:
        file = pending.pop()
        for name in included_names(file):
            for folder in [file.parent, *folders]:
                if (folder / name).is_file() and (header := (folder / name).resolve()) not in found:
                    found.add(header)
                    pending.append(header)
    return frozenset(found)


def configure(root: Path, build: Path) -> list[Unit]:
    """Configures every target, generates the headers that they need, and lists their sources."""
    parts = ("TESTS", "BENCHMARKS", "MPI", "PYTHON")
    options = [f"-DGROUPPATH_BUILD_{part}=ON" for part in parts]
    options += ["-DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON", "-DCMAKE_UNITY_BUILD=OFF"]
    subprocess.check_output(["cmake", "-S", root, "-B", build, "-G", "Ninja", *options])
    targets = subprocess.check_output(["ninja", "-C", build, "-t", "targets", "all"], text=True)
    generated = re.findall(r"^([^/].*\.(?:h|inc)): CUSTOM_COMMAND$", targets, re.MULTILINE)
    subprocess.check_output(["ninja", "-C", build, *generated])

    units = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        if source.is_relative_to(build):
            continue
        flags = "\0".join(shlex.split(entry["command"]))
        named = [Path(name) for name in re.findall("\0(?:-I|-isystem\0)([^\0]+)", flags)]
        folders = [folder for folder in named if folder.is_relative_to(root)]
        units[source] = Unit(source, flags, find_inputs(source, folders))
    return list(units.values())


def fingerprint(root: Path, unit: Unit, version: str) -> str:
    settings = [folder / ".clang-tidy" for folder in unit.source.parents]
    settings = [file for file in settings if file.is_relative_to(root) and file.is_file()]
    digest = hashlib.sha256(repr([version, COMMAND, unit.command.replace(str(root), "")]).encode())
    for file in sorted([*unit.inputs, *settings]):
        digest.update(f"\0{file.relative_to(root)}\0".encode() + file.read_bytes())
    return digest.hexdigest()


def check(root: Path, files: list[Path], cache: Path, jobs: int) -> bool:
    """Checks each source in `files`, and each header through a source that includes it."""
    build = root / "build" / "lint"
    units = configure(root, build)
    paths = [root / file for file in files]
    chosen = [unit for unit in units if unit.source in paths]
    for path in paths:
        if not any(path in unit.inputs for unit in chosen):
            users = [unit for unit in units if path in unit.inputs]
            if users:
                chosen.append(min(users, key=lambda unit: len(unit.inputs)))
            else:
                print(f"{path.relative_to(root)} is in no target, so clang-tidy skips it")

    version = subprocess.check_output([COMMAND[0], "--version"], text=True).splitlines()[0]
    cache.mkdir(parents=True, exist_ok=True)

    def passes(unit: Unit) -> bool:
        mark = cache / fingerprint(root, unit, version)
        if mark.exists():
            return True
        result = subprocess.run(
            [*COMMAND, "-p", build, unit.source], capture_output=True, text=True, errors="replace"
        )
        if result.returncode != 0:
            print(result.stdout + result.stderr, end="", flush=True)
            return False
        # A file that was edited meanwhile may not be the one that passed.
        if mark.name == fingerprint(root, unit, version):
            mark.touch()
        return True

    with ThreadPoolExecutor(jobs) as pool:
        return all(list(pool.map(passes, chosen)))
