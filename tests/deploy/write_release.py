"""Writes the stores and the model files of a release, which every later one must read.

pytest runs this only when it is named. It never replaces the files of a release.
"""

from pathlib import Path

from command_line import BINARY, output_of
from release_fixtures import write_fixtures


def test_write(postgres, tmp_path):
    folder = Path(__file__).with_name("releases") / output_of(BINARY, "--version").split()[1]
    write_fixtures(folder, postgres, tmp_path)
