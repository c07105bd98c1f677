import os

import pytest
from command_line import BINARY, CommandLine

import grouppath


@pytest.fixture(scope="module", autouse=True)
def environment():
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("GROUPPATH_")]:
            patch.delenv(name)
        patch.setenv("PATH", str(BINARY.parent), prepend=os.pathsep)
        yield


@pytest.fixture
def client():
    with grouppath.Client() as private:
        yield private


@pytest.fixture
def cli(tmp_path):
    command_line = CommandLine(tmp_path)
    yield command_line
    command_line.stop_all()
