"""What each release wrote still opens whole, and predicts the same values. So does today's."""

import gzip
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command_line import wait_until
from release_fixtures import write_fixtures
from release_requests import FILE, place_file

import grouppath
from grouppath.v1.fit_pb2 import FIT_STATE_CANCELLED

RELEASES = Path(__file__).with_name("releases")
# These differ between the runs that made the two stores.
OF_ONE_RUN = {"id", "createTime", "datasetId", "seconds", "solveSeconds"}


@pytest.fixture(scope="module", params=[*sorted(one.name for one in RELEASES.iterdir()), "today"])
def release(request, postgres, tmp_path_factory):
    if request.param != "today":
        return RELEASES / request.param
    scratch = tmp_path_factory.mktemp("today")
    write_fixtures(scratch / "release", postgres, scratch)
    return scratch / "release"


def recorded(release):
    return json.loads((release / "predictions.json").read_text())


def model_files(release):
    """Each one's path and content, by the name that the model has in the stores."""
    contents = {file: json.loads(file.read_text()) for file in release.glob("model*.json")}
    return {content["name"]: (file, content) for file, content in contents.items()}


def assert_predicts(cli, release, model, like, within=1e-12):
    cases = [case for case in recorded(release) if case["model"] == like]
    assert cases
    for case in cases:
        rows = release / case.get("rows", "rows.csv")
        actual = cli.predict(rows, *case["flags"].split(), model=model)
        pd.testing.assert_frame_equal(actual, pd.DataFrame(case["values"]), rtol=0, atol=within)


def assert_holds(actual, written, place="model"):
    """Every value that was written is there. A later release may add fields."""
    if isinstance(written, dict):
        for key in written.keys() - OF_ONE_RUN:
            assert_holds(actual[key], written[key], f"{place}.{key}")
    elif isinstance(written, list):
        for one, other in zip(actual, written, strict=True):
            assert_holds(one, other, place)
    else:
        assert actual == written, place


def exported(cli, model):
    return json.loads(cli.run("export", model).stdout)


@pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")
@pytest.mark.parametrize("store", ["sqlite", "postgres"])
def test_a_store(cluster, release, store):
    cli = cluster.cli
    if store == "sqlite":
        cluster.store = cli.folder / "copy.db"
        cluster.store.write_bytes(gzip.decompress((release / "store.sqlite.gz").read_bytes()))
    else:
        dump = gzip.decompress((release / "store.sql.gz").read_bytes()).decode()
        cluster.postgres.restore(cluster.store, dump)
    (cli.folder / "root").mkdir()
    if (release / FILE).exists():
        place_file((release / FILE).read_bytes(), cli.folder / "root")
    # The records of its fits must not expire with the years.
    (replica,) = cluster.add(1, "--keep-fits-days", 100_000, "--data-root", "root")
    client = replica.client
    cli.env["GROUPPATH_SERVER"] = replica.address
    for model in {case["model"] for case in recorded(release)}:
        assert_predicts(cli, release, model, like=model)

    # Today's solver runs these, from the stored requests, tasks and data.
    fits = {fit.name: client.watch_fit(fit.id) for fit in client.list_fits()}
    assert fits.pop("").job.state == FIT_STATE_CANCELLED
    models = {name: fit.result() for name, fit in fits.items()}
    assert_predicts(cli, release, "queued", like="amounts", within=1e-4)
    if "half-done" in models:
        assert_predicts(cli, release, "half-done", like="study", within=1e-4)
        np.testing.assert_allclose(models["half-done"].stability(), models["study"].stability())
    for name, (_, content) in model_files(release).items():
        assert_holds(exported(cli, name), content, name)
        if (stored := models[name]).points[-1].converged:
            refit = client.refit(name, stored.lambdas[-1])
            np.testing.assert_allclose(
                *(m.coefficients("last") for m in (refit, stored)), atol=1e-4
            )
    assert "kept" in {dataset.name for dataset in client.list_datasets()}

    # Its rows come to count against the quota, and can be deleted without a trace.
    unmeasured = """SELECT id FROM datasets WHERE content_id = ''
        UNION SELECT id FROM models WHERE stored_bytes = 0
        UNION SELECT id FROM jobs WHERE stored_bytes = 0 AND state > 3"""
    wait_until(lambda: not cluster.query(unmeasured))
    for fit in list(client.list_fits()):
        client.delete_fit(fit.id)
    assert_predicts(cli, release, "kinds", like="kinds")
    for model in list(client.list_models()):
        client.delete_model(model.id)
    for dataset in list(client.list_datasets()):
        client.delete_dataset(dataset.id)
    wait_until(
        lambda: not cluster.query("SELECT id FROM stored_parts UNION SELECT id FROM contents")
    )


def test_the_model_files(cli, release):
    cli.env["GROUPPATH_SERVER"] = cli.serve().address
    predicted = {case["model"] for case in recorded(release)}
    for name, (file, content) in model_files(release).items():
        cli.run("import", file)
        assert_holds(exported(cli, name), content, name)
        grouppath.Model.load(file).save(cli.folder / "saved.json")
        assert_holds(json.loads((cli.folder / "saved.json").read_text()), content, name)
        for model in [file, name] if name in predicted else []:
            assert_predicts(cli, release, model, like=name)

    expected = next(case for case in recorded(release) if case["flags"] == "--type response")
    rows = pd.read_csv(release / "rows.csv")
    actual = grouppath.Model.load(release / "model.json").predict(rows, type="response")
    np.testing.assert_allclose(actual, pd.DataFrame(expected["values"]), rtol=0, atol=1e-12)
