import os
import shutil
import subprocess

import pytest
from command_line import BINARY, ROOT, output_of


@pytest.fixture(scope="session")
def r_environment():
    kept = {k: v for k, v in os.environ.items() if not k.startswith("GROUPPATH_")}
    return kept | {"PATH": f"{BINARY.parent}{os.pathsep}{kept['PATH']}", "LC_ALL": "C.UTF-8"}


@pytest.fixture(scope="session")
def r_library(tmp_path_factory, r_environment):
    library = tmp_path_factory.mktemp("r-library")
    install = ["R", "CMD", "INSTALL", "--no-docs", f"--library={library}", ROOT / "client" / "r"]
    output_of(*install, env=r_environment)
    return library


@pytest.fixture
def start_r(tmp_path, r_library, r_environment):
    """Starts R on a script, with the package attached, and `x` and `y` at hand."""
    processes = []

    def start(script, **variables):
        file = tmp_path / f"script-{len(processes)}.R"
        prelude = "suppressMessages(library(grouppath)); x <- mtcars[-1]; y <- mtcars$mpg\n"
        file.write_text(prelude + script + "\n")
        process = subprocess.Popen(
            [shutil.which("Rscript"), file],
            cwd=tmp_path,
            env=r_environment | {"R_LIBS": str(r_library), "TMPDIR": str(tmp_path)} | variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        processes.append(process)
        return process

    yield start
    for process in processes:
        with process:
            process.kill()


@pytest.fixture
def run_r(start_r):
    def run(script, **variables):
        process = start_r(script, **variables)
        out, errors = process.communicate()
        assert process.returncode == 0, out + errors
        return out

    return run
