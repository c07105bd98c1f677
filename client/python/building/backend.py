"""Hatchling's build backend, after which a wheel with the engine gets its libraries."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import hatchling.build

build_editable = hatchling.build.build_editable
build_sdist = hatchling.build.build_sdist
get_requires_for_build_editable = hatchling.build.get_requires_for_build_editable


def _with_libraries(wheel: Path) -> Path:
    folder = wheel.parent / "repaired"
    repair = [sys.executable, "-m", "auditwheel", "repair", "--strip", "--wheel-dir", str(folder)]
    # patchelf is beside this Python, whose environment may not be active.
    path = os.pathsep.join([os.environ.get("PATH", ""), os.path.dirname(sys.executable)])
    required = os.environ.get("GROUPPATH_ENGINE") == "required"
    done = subprocess.run([*repair, str(wheel)], env=os.environ | {"PATH": path}, check=required)
    if done.returncode != 0:
        print("The wheel lacks its libraries, so it works only on this machine.", file=sys.stderr)
        return wheel
    (repaired,) = folder.iterdir()
    return repaired


def build_wheel(
    wheel_directory: str,
    config_settings: dict[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        wheel = Path(scratch, hatchling.build.build_wheel(scratch, config_settings))
        if not wheel.name.endswith("-any.whl"):
            wheel = _with_libraries(wheel)
        shutil.move(wheel, Path(wheel_directory, wheel.name))
        return wheel.name
