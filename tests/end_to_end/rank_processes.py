"""Finds the processes of a test's fits with ranks, and makes a fit that outlasts a rank."""

import json
import os
import signal
from contextlib import suppress
from pathlib import Path

import numpy as np
from command_line import wait_until

import grouppath


def launched(cli):
    """The arguments of each launcher and rank, by process id. They name a folder of the test's."""
    found = {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            words = (process / "cmdline").read_text().split("\0")
            if any(word.startswith(f"{cli.folder}/grouppath-ranks") for word in words):
                found[int(process.name)] = words
    return found


def ranks(cli):
    """Their process ids, in the order of their ranks."""

    def rank(pid):
        return Path(f"/proc/{pid}/environ").read_text().split("PMIX_RANK=")[1].split("\0")[0]

    own = [pid for pid, words in launched(cli).items() if words[0].endswith("grouppath-mpi")]
    return sorted(own, key=rank)


def folders(cli):
    return list(cli.folder.glob("grouppath-ranks*"))


def logged(cli, message):
    entries = map(json.loads, (cli.folder / "server.log").read_text().splitlines())
    return [entry for entry in entries if entry["message"] == message]


def assert_outlasts_the_death_of(victim, cli, server, count):
    """Kills the process that `victim` picks, once a fit on `count` ranks has stored a point."""
    rng = np.random.default_rng(0)
    x = rng.normal(size=(400, 30))
    y = np.argmax(x[:, :3] + rng.gumbel(size=(400, 3)), axis=1)
    options = {"family": "multinomial", "n_lambda": 1000, "early_stop": False, "tolerance": 1e-10}
    with grouppath.Client(server.address) as client:
        expected = client.fit(x, y, **options)
        fit = client.create_fit(x, y, ranks=count, **options)
        wait_until(lambda: client.get_fit(fit.id).solved_points)
        assert len(ranks(cli)) == count
        os.kill(victim(), signal.SIGKILL)
        model = fit.result()

    assert len(logged(cli, "ranks lost")) == 1
    assert [point.index for point in model.message.points] == list(range(1000))
    assert all(point.converged for point in model.message.points)
    np.testing.assert_allclose(model.lambdas, expected.lambdas, rtol=1e-12)
    np.testing.assert_allclose(model.coefficients(), expected.coefficients(), atol=1e-4)
    wait_until(lambda: not launched(cli))
    assert not folders(cli)
