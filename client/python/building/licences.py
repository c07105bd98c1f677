"""Finds the licences of the libraries that go into the wheel, as Debian's packages state them."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path


def _output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def _headers(build: Path, targets: list[str]) -> set[str]:
    """Some libraries are only headers, and so are compiled in."""
    inputs = _output("ninja", "-C", build, "-t", "inputs", *targets).split()
    objects = [name for name in inputs if name.endswith(".o")]
    read = re.findall(r"^ +(/usr/.*)$", _output("ninja", "-C", build, "-t", "deps", *objects), re.M)
    return {os.path.normpath(header) for header in set(read)}


def _libraries(programs: list[Path]) -> set[str]:
    files = {os.path.realpath(file) for file in re.findall(r"=> (/\S+)", _output("ldd", *programs))}
    # dpkg knows a file of /usr/lib by either of its paths.
    return files | {file.removeprefix("/usr") for file in files}


def _packages(files: Iterable[str]) -> set[str]:
    # It fails if any file has no owner, but still lists the others.
    found = subprocess.run(["dpkg-query", "--search", *files], capture_output=True, text=True)
    return set(re.findall(r"^([a-z0-9+.-]+)(?::\w+)?: /", found.stdout, re.M))


def licence_texts(build: Path, targets: list[str], programs: list[Path]) -> dict[str, Path]:
    """By their names in the wheel: each package's copyright file, and the texts that those cite."""
    if shutil.which("dpkg-query") is None:
        print("Without dpkg, the wheel lacks its libraries' licences.", file=sys.stderr)
        return {}
    texts = {}
    for package in sorted(_packages(_headers(build, targets) | _libraries(programs))):
        if not (file := Path("/usr/share/doc", package, "copyright")).is_file():
            print(f"The wheel lacks a licence, since there is no {file}.", file=sys.stderr)
            continue
        texts[f"{package}.txt"] = file
        content = file.read_text(errors="replace")
        for name in re.findall(r"/usr/share/(common-licenses/[\w.-]*\w)", content):
            if (cited := Path("/usr/share", name)).is_file():
                texts[name] = cited
    return texts
