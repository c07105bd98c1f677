"""Help, errors, exit statuses and what a terminal shows."""

import contextlib
import os
import pty
import re
import runpy
import shlex
import subprocess

import pytest
from command_line import BINARY, EXAMPLES, ROOT
from samples import RESPONSES, classification, regression

FIT = "fit t.csv --target y1,y2"


def commands(cli):
    listing = cli.run("--help").stdout.split("Commands:")[1].split("\n\n")[0]
    return re.findall(r"^  (\w+)", listing, re.MULTILINE)


def on_terminal(cli, *args, env=None):
    ours, theirs = pty.openpty()
    process = cli.start(*args, stdout=theirs, stderr=theirs, env=env)
    os.close(theirs)
    screen = b""
    with contextlib.suppress(OSError):  # How Linux says that the other side has closed.
        while chunk := os.read(ours, 65536):
            screen += chunk
    os.close(ours)
    assert process.wait() == 0
    return screen.decode()


def test_every_help_has_an_example_with_real_flags(cli):
    assert {"fit", "predict", "serve"} < set(commands(cli))
    for command in commands(cli):
        flags, examples = re.split("Examples?:", cli.run(command, "--help").stdout)
        assert f"grouppath {command}" in examples
        for line in re.findall(rf"^  grouppath {command} (.*)", examples, re.MULTILINE):
            for word in shlex.split(line):
                assert not word.startswith("-") or re.search(rf"[ ,]{word}\b", flags)


def run_tutorial(cli, page):
    commands = re.findall(r"^\$ (.*)", (ROOT / "docs" / page).read_text(), re.MULTILINE)
    assert len(commands) > 6
    (cli.folder / "examples").symlink_to(EXAMPLES)
    (cli.folder / "build").mkdir()
    (cli.folder / "build/grouppath").symlink_to(BINARY)
    script = ["bash", "-euxo", "pipefail", "-c", "\n".join(commands)]
    result = subprocess.run(script, cwd=cli.folder, env=cli.env, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result


def test_every_command_of_the_tutorial_runs(cli):
    assert "warning" not in run_tutorial(cli, "tutorial.md").stderr


def test_the_second_tutorial_finds_the_markers_that_it_says(cli):
    simulation = runpy.run_path(str(ROOT / "tools/simulate_study.py"))
    assert (
        simulation["simulate"]().to_csv(index=False, na_rep="NA")
        == (EXAMPLES / "study.csv").read_text()
    )
    run_tutorial(cli, "tutorial-study.md")
    listed = cli.csv("show", "study", "--stability", "--store", "build/study.db")[1:]
    stable = {name for name, share in listed if float(share) >= 0.9 and name.startswith("marker")}
    assert stable == {"marker_07", "marker_19", "marker_33"}


def test_the_manual_has_every_flag(cli):
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    for command in set(commands(cli)) - {"serve", "token"}:
        for flag in re.findall(r"^  (?:-\w,)?(--[\w-]+)", cli.run(command, "-h").stdout, re.M):
            assert re.search(rf"{flag}(?![\w-])", manual), flag


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "give a command"),
        ("predcit", "did you mean predict?"),
        ("--store x list", "flags go after the command"),
        ("fit", "DATA --target COL"),
        ("fit t.csv", "--target"),
        ("fit missing.csv --target y1", "missing.csv"),
        ("fit t.csv --target y3", '"y3"'),
        ("fit t.csv --target y1 y2", "commas and no spaces"),
        (f"{FIT} --x t.csv", "not both"),
        (f"{FIT} --dataset 1", "--dataset"),
        (f"{FIT} --nlambda 5", "did you mean --n-lambda?"),
        (f"{FIT} --lambda.min.ratio=0.1", "did you mean --lambda-min-ratio?"),
        (f"{FIT} --nfolds 5", "did you mean --cv?"),
        (f"{FIT} --alpha", "--alpha"),
        (f"{FIT} --alpha half", '--alpha is "half", but must be a number'),
        (f"{FIT} --alpha 1.5", "alpha is 1.5, but must be between 0 and 1"),
        (f"{FIT} --alpha nan", "alpha"),
        (f"{FIT} --lambda 1,,2", "numbers with commas"),
        (f"{FIT} --lambda -1", "lambda"),
        (f"{FIT} --lambda 1 --n-lambda 5", "--n-lambda"),
        (f"{FIT} --n-lambda 2.5", "whole number"),
        (f"{FIT} --n-lambda 99999999999", "at most 2147483647"),
        (f"{FIT} --n-lambda 0", "n_lambda"),
        (f"{FIT} --family poisson", "gaussian or multinomial"),
        (f"{FIT} --cv 1", "folds"),
        (f"{FIT} --cv 3 --fold-column f1", "not both"),
        (f"{FIT} --measure mse", "--cv"),
        (f"{FIT} --cv 3 --measure misclassification", "gaussian"),
        (f"{FIT} --cv 3 --seed -1", "--seed is -1"),
        (f"{FIT} --lower-limit 1", "lower"),
        (f"{FIT} --name ''", "--name is empty"),
        (f"{FIT} --name \udcff", "not UTF-8"),
        (f"{FIT} --output nowhere/m.json", "cannot write nowhere/m.json"),
        (f"{FIT} --output m.json --detach", "watch"),
        (f"{FIT} --alpha 2 --detach", "alpha"),
        (f"{FIT} --server localhost", "HOST:PORT"),
        (f"{FIT} --server localhost:1 --store s.db", "not both"),
        ("predict", "MODEL is required"),
        ("predict t.csv", "MODEL DATA"),
        ("predict nothing t.csv", "nothing"),
        ("show nothing.json", "no model file nothing.json"),
        ("watch nothing", "nothing"),
        ("cancel nothing", "nothing"),
        ("export nothing", "nothing"),
        ("delete", "MODEL"),
        ("import t.csv", "not a grouppath model file"),
        ("import missing.json", "cannot read missing.json"),
    ],
)
def test_bad_usage_is_status_2_with_the_cause_and_stores_nothing(cli, line, message):
    cli.write("t.csv", regression(rows=10))
    assert message in cli.refusal(*shlex.split(line))
    if (cli.folder / "store.db").exists():
        assert cli.listed("--fits") == cli.listed("--datasets") == []


def test_a_damaged_model_file_is_refused(cli):
    cli.fit(regression(), RESPONSES)
    text = (cli.folder / "m.json").read_text()
    for damaged in (text[:-100], text.replace('"support":[0]', '"support":[99]')):
        assert "bad.json" in cli.refusal("show", cli.write("bad.json", damaged))
        cli.refusal("import", "bad.json")


def test_a_column_name_may_hold_a_comma(cli):
    table = regression().rename(columns={"y1": "mass, kg"})
    assert cli.fit(table, '"mass, kg",y2')["responseNames"] == ["mass, kg", "y2"]


def test_the_default_store_is_in_the_home_folder(cli):
    cli.env.pop("GROUPPATH_STORE")
    cli.run("fit", "-", "--target", RESPONSES, text=regression().to_csv(index=False))
    assert len(cli.listed("--store", ".local/share/grouppath/store.db")) == 1


def test_a_pipe_gets_a_plain_line_for_each_point(cli):
    model = cli.fit(regression(), RESPONSES, "--no-early-stop")
    assert not re.search("[\x1b\r█]", cli.last.stdout + cli.last.stderr)
    numbers = re.findall(r"^ *(\d+) .*%", cli.last.stdout, re.MULTILINE)
    assert numbers == [str(i) for i in range(1, 101)]
    assert model["id"] in cli.last.stdout and "train.csv" in cli.last.stderr


def test_a_terminal_gets_a_bar_a_short_table_and_no_control_codes_from_data(cli):
    table = classification(labels=("a", "b", "\x1b[2Jc")).rename(columns={"f1": "\x1b[2Jf"})
    cli.write("t.csv", table)
    screen = on_terminal(cli, "fit", "t.csv", "--target", "kind", "--no-early-stop", "--name", "m")
    assert "█▏ 100/100" in screen and screen.count("%") == 11
    for command in (["show", "m"], ["predict", "m", "t.csv"], ["assess", "m", "t.csv"]):
        screen += on_terminal(cli, *command)
    assert "\\x1b[2Jf" in screen and "\x1b[2J" not in screen
    assert "\x1b" not in on_terminal(cli, "show", "m", env={"NO_COLOR": "1"})
    assert on_terminal(cli, "show", "m", "--all").count("%") == 100


def test_a_reader_that_leaves_does_not_lose_the_fit(cli):
    cli.write("t.csv", regression())
    reader, writer = os.pipe()
    os.close(reader)
    process = cli.start(*FIT.split(), "--name", "m", stdout=writer)
    os.close(writer)
    assert "error" not in process.communicate()[1]
    assert cli.state("m") == "succeeded"


def test_a_full_disk_is_status_1(cli):
    cli.fit(regression(), RESPONSES)
    with open("/dev/full", "w") as full:
        process = cli.start("predict", "m", "train.csv", stdout=full)
    assert "No space left" in process.communicate()[1] and process.returncode == 1
