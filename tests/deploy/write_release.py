"""Writes the stores and the model file of a release, which every later one must read.

pytest runs this only when it is named. It never replaces the files of a release.
"""

import gzip
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from command_line import wait_until
from samples import RESPONSES, classification, regression

SHORT = ["--n-lambda=6", "--lambda-min-ratio=0.05", "--no-early-stop", "--tolerance=1e-12"]
PREDICTIONS = {
    "kinds": [
        "--type response",
        "--type response --lambda min",
        "--type link --lambda 0.05 --gamma 0.5",
        "--type class",
    ],
    "amounts": ["", "--lambda 0.7"],
}


def with_sites(table, seed):
    return table.assign(
        site=np.random.default_rng(seed).choice(["north", "süd", "west"], len(table))
    )


def tables():
    kinds = with_sites(classification(90, 3, seed=1), 1)
    kinds.loc[(kinds.site == "süd") & (kinds.index % 2 == 0), "kind"] = "cat"
    return kinds, regression(30, 3, seed=2), with_sites(regression(8, 3, seed=3), 3)


def fill(cluster):
    """Leaves two named models, a kept data set, a cancelled fit and a queued one."""
    cli = cluster.cli
    kinds, amounts, rows = tables()
    (replica,) = cluster.add(1, "--workers", 1, "--drain-seconds", 3600)
    cli.env["GROUPPATH_SERVER"] = replica.address
    chosen = "--cv", 3, "--relax", "--name", "kinds", "--output", "model.json"
    cli.run("fit", cli.write("kinds.csv", kinds), "--target", "kind", *SHORT, *chosen)
    y = amounts[RESPONSES.split(",")]
    dataset = replica.client.upload_dataset(amounts.drop(columns=y.columns), y, name="kept")
    cli.run("fit", "--dataset", dataset.id, *SHORT, "--name", "amounts")
    predictions = [
        {
            "model": model,
            "flags": flags,
            "values": cli.predict(rows, *flags.split(), model=model).to_dict("list"),
        }
        for model, cases in PREDICTIONS.items()
        for flags in cases
    ]

    endless = cluster.start_endless_fit(replica)
    cli.run("fit", "--dataset", dataset.id, *SHORT, "--name", "queued", "--detach")
    replica.process.terminate()
    wait_until(lambda: not replica.metrics()["grouppath_ready"])
    replica.client.cancel_fit(endless)
    assert replica.process.wait() == 0
    assert sum(entry["message"] == "fit started" for entry in replica.log()) == 3
    return rows, predictions


@pytest.mark.parametrize("store", ["sqlite", "postgres"])
def test_write(cluster, store):
    scratch = cluster.cli.folder
    folder = Path(__file__).with_name("releases") / cluster.cli.run("--version").stdout.split()[1]
    target = folder / {"sqlite": "store.sqlite.gz", "postgres": "store.sql.gz"}[store]
    assert not target.exists()
    folder.mkdir(parents=True, exist_ok=True)
    if store == "postgres":
        fill(cluster)
        # Older versions of psql do not know these two commands.
        dump = re.sub(r"(?m)^\\(un)?restrict .*\n", "", cluster.postgres.dump(cluster.store))
        target.write_bytes(gzip.compress(dump.encode(), mtime=0))
        return

    cluster.store = "store.db"
    rows, predictions = fill(cluster)
    assert not (scratch / "store.db-wal").exists()
    target.write_bytes(gzip.compress((scratch / "store.db").read_bytes(), mtime=0))
    shutil.copy(scratch / "model.json", folder)
    rows.to_csv(folder / "rows.csv", index=False)
    (folder / "predictions.json").write_text(json.dumps(predictions, indent=1) + "\n")
