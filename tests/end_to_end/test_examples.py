"""The programs in examples/, run against a real server by the commands in their README."""

import re
import shutil

import pytest
from command_line import EXAMPLES, ROOT, output_of
from example_output import assert_path_and_predictions


@pytest.mark.parametrize("language", ["go", "node", "java"])
def test_an_example_prints_the_path_and_predicts(language, cli, tmp_path):
    readme = (EXAMPLES / "README.md").read_text()
    command = re.search(rf"^\| `{language}` \| `(.*?)` \|", readme, re.MULTILINE)[1]
    shutil.copytree(ROOT / "proto", tmp_path / "proto")
    folder = shutil.copytree(EXAMPLES / language, tmp_path / "examples" / language)
    server = cli.serve("--store", tmp_path / "served.db")

    command = command.replace("127.0.0.1:50051", server.address)
    assert_path_and_predictions(cli, output_of("sh", "-c", command, cwd=folder))
