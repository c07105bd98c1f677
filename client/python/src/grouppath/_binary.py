"""Finds the grouppath command."""

import os
import shutil
from pathlib import Path

from grouppath import _engine
from grouppath._errors import BinaryNotFoundError

_BUNDLED = Path(__file__).parent / "bin" / "grouppath"


def find_binary() -> str:
    """The one that came with this package, which is of its release, or else the one on PATH."""
    if _BUNDLED.is_file():
        return str(_BUNDLED)
    if binary := shutil.which("grouppath"):
        return binary
    engine = f"{reason}, and " if (reason := _engine.absence()) else ""
    raise BinaryNotFoundError(
        f"{engine}there is no grouppath on PATH. Install the wheel or the Debian package from "
        "./dev package, or run ./dev build in a checkout and add the build folder to PATH, or name "
        "a running server with server='HOST:PORT' or GROUPPATH_SERVER"
    )


def plain_environment() -> dict[str, str]:
    """This process's, without the settings meant for a shared server, such as its tokens."""
    for_ranks = "GROUPPATH_LAUNCHER", "GROUPPATH_MAX_RANKS", "GROUPPATH_RANK_FOLDER"
    return {k: v for k, v in os.environ.items() if k in for_ranks or not k.startswith("GROUPPATH_")}
