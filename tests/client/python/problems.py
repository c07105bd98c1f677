"""Small, seeded data, and another Python that has it."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import grouppath


def regression(rows=60, features=8, responses=3, seed=0):
    random = np.random.default_rng(seed)
    x = random.normal(size=(rows, features))
    y = x[:, :2] @ random.normal(size=(2, responses)) + 0.3 * random.normal(size=(rows, responses))
    return x, y


def frame():
    x, y = regression()
    table = pd.DataFrame(x[:, :3], columns=["a", "b", "c"])
    table.insert(1, "colour", np.where(x[:, 3] + y[:, 0] > 0, "red", "blue"))
    return table, pd.Series(np.array(["p", "q", "r"])[y.argmax(axis=1)], name="kind")


def endless():
    """Keywords for a fit that sends one point, and that then only a cancel ends."""
    a, noise = np.random.default_rng(0).normal(size=(2, 200))
    return {
        "x": np.column_stack([a, a + 1e-6 * noise]),
        "y": noise,
        "solver": "blockwise",
        "max_iterations": 2_000_000_000,
        "lambda_": [1, 1e-11, 1e-12],
    }


def endless_estimator(**parameters):
    """The same for an estimator, with its data."""
    fit = endless()
    parameters |= {"solver": fit["solver"], "max_iter": fit["max_iterations"]}
    return grouppath.GroupPathRegressor(1e-12, **parameters), fit["x"], fit["y"]


def start_python(code, folder, *, first="sys", engine=True, **env):
    """Runs `code` once it has imported the modules `first`, then grouppath and this one."""
    root = Path(__file__).resolve().parents[3]
    paths = [root / "client/python/src", Path(__file__).parent, *[root / "build/python"] * engine]
    return subprocess.Popen(
        [sys.executable, "-c", f"import {first}, grouppath, problems\n{code}"],
        env=os.environ
        | {"PYTHONPATH": os.pathsep.join(map(str, paths)), "TMPDIR": str(folder)}
        | env,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
