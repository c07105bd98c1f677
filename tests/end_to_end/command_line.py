"""Runs the real binary in a scratch folder, on a store of its own."""

import csv
import io
import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("GROUPPATH_TEST_BINARY", ROOT / "build" / "grouppath"))
EXAMPLES = ROOT / "examples"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return result


def output_of(*command, **how):
    """Runs another program, which must succeed."""
    result = subprocess.run(command, capture_output=True, text=True, **how)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def commit_all(folder):
    """Makes `folder` a git repository with one commit."""
    author = "-c user.name=test -c user.email= -c commit.gpgsign=false"
    for step in ["init --initial-branch main", "add .", f"{author} commit --message test"]:
        output_of("git", *step.split(), cwd=folder)


class CommandLine:
    def __init__(self, folder):
        self.folder = folder
        self.env = {k: v for k, v in os.environ.items() if not k.startswith("GROUPPATH_")}
        self.env.pop("NO_COLOR", None)
        self.env |= {"HOME": str(folder), "XDG_DATA_HOME": "", "TERM": "xterm"}
        self.env |= {"GROUPPATH_STORE": str(folder / "store.db"), "TMPDIR": str(folder)}
        self.processes = []

    def start(self, *args, env=None, under=(), binary=BINARY, **streams):
        """`under` is a program, with its arguments, that runs the binary."""
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(
            [*under, binary, *map(str, args)],
            cwd=self.folder,
            env=self.env | (env or {}),
            encoding="utf-8",
            **pipes | streams,
        )
        self.processes.append(process)
        return process

    def stop_all(self):
        for process in self.processes:
            with process:
                process.kill()

    def run(self, *args, status=0, env=None, text="", binary=BINARY):
        process = self.start(*args, env=env, binary=binary, stdin=subprocess.PIPE)
        out, err = process.communicate(text)
        assert process.returncode == status, err
        return subprocess.CompletedProcess(args, status, out, err)

    def refusal(self, *args, status=2, env=None):
        """The error of a command that must fail, and print no result."""
        result = self.run(*args, status=status, env=env)
        assert result.stdout == ""
        error = result.stderr.splitlines()[-1]
        assert error.startswith("error: ")
        return error

    def serve(self, *args, address="127.0.0.1:0"):
        """Starts a server, and returns its process with its `address`."""
        with open(self.folder / "server.log", "a") as log:
            server = self.start("serve", "--listen", address, "--http", "off", *args, stderr=log)
        line = server.stdout.readline()
        assert line.startswith("grpc "), (self.folder / "server.log").read_text()
        server.address = line.split()[1]
        return server

    def write(self, name, table):
        """Saves a frame, or text as it is."""
        text = table if isinstance(table, str) else table.to_csv(index=False, na_rep="NaN")
        (self.folder / name).write_text(text)
        return name

    def fit(self, table, target, *args):
        """Fits a frame or a file as the model "m", and returns the model file."""
        file = self.write("train.csv", table) if isinstance(table, pd.DataFrame) else table
        source = [file, "--target", target] if target else ["--x", file]
        self.last = self.run("fit", *source, "--name", "m", "--output", "m.json", *args)
        return json.loads((self.folder / "m.json").read_text())

    def predict(self, table, *args, model="m"):
        file = self.write("new.csv", table) if isinstance(table, pd.DataFrame) else table
        self.last = self.run("predict", model, file, *args)
        return pd.read_csv(io.StringIO(self.last.stdout))

    def csv(self, *args):
        return list(csv.reader(io.StringIO(self.run(*args).stdout)))

    def listed(self, *args):
        """The words of each row that `list` prints."""
        return [line.split() for line in self.run("list", *args).stdout.splitlines()[1:]]

    def state(self, fit, *args):
        return next((row[2] for row in self.listed("--fits", *args) if fit in row[:2]), None)

    def endless_fit(self):
        """Arguments for a fit that only a cancel ends.

        The response is the difference of two columns that all but coincide, so that one column at
        a time takes some 1e12 sweeps, however fast each is.
        """
        a, noise = np.random.default_rng(0).normal(size=(2, 200))
        self.write("endless.csv", pd.DataFrame({"a": a, "b": a + 1e-6 * noise, "y": noise}))
        flags = "--target y --solver blockwise --max-iterations 2000000000 --lambda 1,1e-11,1e-12"
        return ["fit", "endless.csv", *flags.split()]
