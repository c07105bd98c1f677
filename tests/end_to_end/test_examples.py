"""The programs in examples/, run against a real server by the commands in their README."""

import re
import shutil
import subprocess

import pytest
from command_line import EXAMPLES, ROOT


@pytest.mark.parametrize("language", ["go", "node", "java"])
def test_an_example_prints_the_path_and_predicts(language, cli, tmp_path):
    readme = (EXAMPLES / "README.md").read_text()
    command = re.search(rf"^\| `{language}` \| `(.*?)` \|", readme, re.MULTILINE)[1]
    shutil.copytree(ROOT / "proto", tmp_path / "proto")
    folder = shutil.copytree(EXAMPLES / language, tmp_path / "examples" / language)
    server = cli.serve("--store", tmp_path / "served.db")

    command = command.replace("127.0.0.1:50051", server.address)
    result = subprocess.run(command, shell=True, cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr

    table = "a,b,y\n1,5,red\n2,4,red\n5,1,green\n4,2,green\n5,5,blue\n4,6,blue\n"
    expected = cli.fit(cli.write("t.csv", table), "y", "--n-lambda", 10, "--lambda-min-ratio", 0.05)
    points = re.findall(r"lambda (\S+)  features (\d+)  gap (\S+)", result.stdout)
    assert [(float(value), int(features)) for value, features, _ in points] == [
        (round(point["lambda"], 6), len(point.get("support", []))) for point in expected["points"]
    ]
    assert all(float(gap) <= 1e-6 for *_, gap in points)
    assert re.findall(r"predicted (\w+)", result.stdout) == ["red", "blue"]
