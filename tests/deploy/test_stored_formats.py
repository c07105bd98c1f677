"""What each release wrote still opens, and predicts the same values."""

import gzip
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command_line import wait_until

import grouppath
from grouppath.v1.fit_pb2 import FIT_STATE_CANCELLED, FIT_STATE_SUCCEEDED

RELEASES = sorted(Path(__file__).with_name("releases").iterdir())
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def recorded(release, model):
    cases = json.loads((release / "predictions.json").read_text())
    found = [(one["flags"], pd.DataFrame(one["values"])) for one in cases if one["model"] == model]
    assert found
    return found


def assert_predicts(cli, release, model, like, within=1e-12):
    for flags, expected in recorded(release, like):
        actual = cli.predict(release / "rows.csv", *flags.split(), model=model)
        pd.testing.assert_frame_equal(actual, expected, rtol=0, atol=within)


@pytest.mark.parametrize("store", ["sqlite", "postgres"])
def test_a_store(cluster, release, store):
    cli = cluster.cli
    if store == "sqlite":
        cluster.store = cli.folder / "copy.db"
        cluster.store.write_bytes(gzip.decompress((release / "store.sqlite.gz").read_bytes()))
    else:
        dump = gzip.decompress((release / "store.sql.gz").read_bytes()).decode()
        cluster.postgres.restore(cluster.store, dump)
    # The records of its fits must not expire with the years.
    (replica,) = cluster.add(1, "--keep-fits-days", 100_000)
    cli.env["GROUPPATH_SERVER"] = replica.address
    for model in ("kinds", "amounts"):
        assert_predicts(cli, release, model, like=model)

    # Today's solver runs these, from the stored request and the stored data.
    cli.run("watch", "queued")
    assert_predicts(cli, release, "queued", like="amounts", within=1e-4)
    stored = replica.client.read_model("kinds")
    refit = replica.client.refit("kinds", stored.lambdas[-1])
    np.testing.assert_allclose(refit.coefficients("last"), stored.coefficients("last"), atol=1e-4)

    assert "kept" in {dataset.name for dataset in replica.client.list_datasets()}
    states = sorted(fit.state for fit in replica.client.list_fits())
    assert states == [FIT_STATE_SUCCEEDED] * 4 + [FIT_STATE_CANCELLED]

    # Its rows come to count against the quota, and can be deleted without a trace.
    unmeasured = """SELECT id FROM datasets WHERE content_id = ''
        UNION SELECT id FROM models WHERE stored_bytes = 0
        UNION SELECT id FROM jobs WHERE stored_bytes = 0 AND state > 3"""
    wait_until(lambda: not cluster.query(unmeasured))
    for fit in list(replica.client.list_fits()):
        replica.client.delete_fit(fit.id)
    assert_predicts(cli, release, "kinds", like="kinds")
    for model in list(replica.client.list_models()):
        replica.client.delete_model(model.id)
    for dataset in list(replica.client.list_datasets()):
        replica.client.delete_dataset(dataset.id)
    wait_until(
        lambda: not cluster.query("SELECT id FROM stored_parts UNION SELECT id FROM contents")
    )


def test_a_model_file(cluster, release):
    file = release / "model.json"
    assert_predicts(cluster.cli, release, file, like="kinds")
    cluster.cli.run("import", file, "--name", "imported")
    assert_predicts(cluster.cli, release, "imported", like="kinds")

    expected = dict(recorded(release, "kinds"))["--type response"]
    actual = grouppath.Model.load(file).predict(pd.read_csv(release / "rows.csv"), type="response")
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-12)
