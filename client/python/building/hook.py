"""Compiles the engine and the command for the wheel. Where it cannot, the wheel is a client alone.

GROUPPATH_ENGINE=off asks for that, and GROUPPATH_ENGINE=required makes it an error. The build is in
the checkout's build folder, or in GROUPPATH_BUILD_DIR.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from licences import licence_texts

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent.parent
ENGINE = "_grouppath_engine.so"
TARGETS = ["grouppath", "grouppath_engine"]
# Enough of a tool's output to hold its first error.
MOST_REASON = 400


class CannotBuild(Exception):
    pass


def run(step: str, *command: str | Path) -> None:
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode == 0:
        return
    print(done.stdout, file=sys.stderr)
    text = " ".join(done.stdout.split())
    start = max(text.find("CMake Error"), text.find("error:"), 0)
    raise CannotBuild(f"{step} failed: {text[start : start + MOST_REASON]}")


def compile_both() -> Path:
    """Returns the build folder."""
    if sys.platform != "linux":
        raise CannotBuild("it builds only on Linux")
    if not (ROOT / "solver").is_dir():
        raise CannotBuild("it was built from client/python alone, without the C++ sources")
    if missing := [tool for tool in ("cmake", "ninja") if shutil.which(tool) is None]:
        raise CannotBuild(f"there was no {missing[0]} to build it with")
    build = Path(os.environ.get("GROUPPATH_BUILD_DIR") or ROOT / "build").resolve()
    # The folder may have been set up for another Python.
    python = ["-U", "*Python_*", f"-DPython_EXECUTABLE={sys.executable}"]
    configure = ["-G", "Ninja", "--log-level=WARNING", "-DGROUPPATH_BUILD_PYTHON=ON", *python]
    run("CMake", "cmake", "-S", ROOT, "-B", build, *configure)
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    run("compiling", "cmake", "--build", build, "--parallel", jobs, "--target", *TARGETS)
    return build


class EngineHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        mode = os.environ.get("GROUPPATH_ENGINE") or "auto"
        if mode not in ("auto", "off", "required"):
            raise ValueError(f"GROUPPATH_ENGINE is {mode!r}, but must be auto, off or required")
        self.scratch = tempfile.TemporaryDirectory()
        try:
            if mode == "off":
                raise CannotBuild("GROUPPATH_ENGINE was off")
            self.add_engine(compile_both(), build_data, editable=version == "editable")
        except CannotBuild as reason:
            if mode == "required":
                raise
            print(f"Building grouppath as a client, with no engine: {reason}", file=sys.stderr)
            if version != "editable":
                note = Path(self.scratch.name, "no_engine.txt")
                note.write_text(f"{reason}\n", encoding="utf-8")
                build_data["force_include"][str(note)] = "grouppath/no_engine.txt"

    def add_engine(self, build: Path, build_data: dict[str, Any], editable: bool) -> None:
        build_data["pure_python"] = False
        name = ENGINE
        # As in engine/CMakeLists.txt.
        if sys.version_info >= (3, 11):
            platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            build_data["tag"], name = f"cp311-abi3-{platform}", "_grouppath_engine.abi3.so"
        else:
            build_data["infer_tag"] = True
        build_data["force_include"][str(build / "python" / ENGINE)] = name
        # An editable install has no folder of its own for the command.
        if not editable:
            build_data["force_include"][str(build / "grouppath")] = "grouppath/bin/grouppath"
            build_data["shared_scripts"][str(HERE / "command.py")] = "grouppath"
            texts = licence_texts(build, TARGETS, [build / "grouppath", build / "python" / ENGINE])
            for target, text in texts.items():
                copy = Path(self.scratch.name, target.replace("/", "-"))
                shutil.copyfile(text, copy)
                build_data["force_include"][str(copy)] = f"grouppath/licences/{target}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
