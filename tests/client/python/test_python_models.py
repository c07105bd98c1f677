"""Models in files, and the frames that they are given."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from problems import frame, regression

from grouppath import InvalidArgumentError, Model


def test_a_saved_model_is_the_command_lines_file(cli):
    x, y = frame()
    theirs = cli.fit(x.assign(kind=y), "kind", "--n-lambda", 5, "--cv", 3, "--relax")
    ours = cli.folder / "ours.json"
    ours.write_text("old")
    ours.chmod(0o600)
    with ours.open() as reader:
        Model.load(cli.folder / "m.json").save(ours)
        assert reader.read() == "old"
    assert json.loads(ours.read_text()) == theirs
    assert ours.stat().st_mode & 0o777 == 0o600 and not list(cli.folder.glob(".grouppath-*"))


def test_the_path_and_the_strengths_are_those_that_show_prints(cli):
    x, y = frame()
    cli.fit(x.assign(kind=y), "kind", "--n-lambda", 5, "--cv", 3)
    model = Model.load(cli.folder / "m.json")
    assert list(model.path()) == cli.csv("show", "m", "--path")[0]
    rows = [line.split() for line in cli.run("show", "m").stdout.splitlines()]
    shown = {row[0]: float(row[1]) for row in rows if row and row[0] in model.feature_names}
    assert list(shown) == list(model.strengths().index) != []
    assert_allclose(model.strengths(), list(shown.values()), rtol=1e-3)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda file: file["points"][1].update(support=[-1]), r"points\[1\].support"),
        (lambda file: file["points"][1].update(support=[99]), r"points\[1\].support"),
        (lambda file: file["points"][1]["coefficients"].pop(), r"points\[1\].coefficients"),
        (lambda file: file["points"][0].update(intercept=["NaN"] * 3), "finite"),
        (lambda file: file["points"].reverse(), "descend"),
        (lambda file: file.update(family="FAMILY_POISSON"), "family"),
        (lambda file: file.update(formatVersion=2), "newer grouppath"),
        (dict.clear, "lacks points"),
    ],
)
def test_a_damaged_model_file_is_refused(client, tmp_path, damage, message):
    path = tmp_path / "model.json"
    client.fit(*regression(), n_lambda=2).save(path)
    content = json.loads(path.read_text())
    damage(content)
    path.write_text(json.dumps(content))
    with pytest.raises(InvalidArgumentError, match=message):
        Model.load(path)


def test_an_identifier_is_refused_until_it_is_excluded(client):
    x, y = frame()
    messy = x.assign(patient=[f"p{i}" for i in range(len(x))], notes=np.nan)
    with pytest.raises(InvalidArgumentError, match="'patient' has 60 different texts"):
        client.fit(messy, y)
    tight = {"lambda_": 0.05, "tolerance": 1e-12}
    model = client.fit(messy, y, exclude=["patient", 5], **tight)
    expected = client.fit(x.assign(u=0, v=0), y, **tight).predict(x.assign(u=0, v=0), type="link")
    for rows in (x, messy):
        assert_allclose(model.predict(rows, type="link"), expected, atol=1e-5)


def test_an_offset_is_matched_by_name(client):
    x, y = regression()
    offset = pd.DataFrame(y[::-1], columns=["u", "v", "w"])
    model = client.fit(x, y, offset=offset, n_lambda=3)
    expected = model.predict(x, offset=offset.to_numpy())
    shuffled = offset[["w", "u", "v"]]
    assert_array_equal(model.predict(x, offset=shuffled), expected)
    assert_allclose(client.predict(model, x, offset=shuffled), expected, atol=1e-12)
    mse = ((y - expected) ** 2).sum(axis=1).mean()
    assert client.assess_model(model, x, y, offset=shuffled).mse == pytest.approx(mse)


def test_a_bad_value_in_a_late_batch_is_placed_in_the_whole_matrix(client):
    model = client.fit(*regression(), n_lambda=2)
    rows = np.zeros((50_000, 8))
    rows[40_000, 2] = np.inf
    with pytest.raises(InvalidArgumentError, match="row 40001, column 'x3' is inf"):
        client.predict(model, rows)


@pytest.mark.parametrize("repeats", [500, 7000])
def test_data_of_any_size_is_assessed_and_not_kept(client, repeats):
    x, y = regression()
    model = client.fit(x, y, n_lambda=2)
    before = list(client.list_datasets())
    assessed = client.assess_model(model, np.tile(x, (repeats, 1)), np.tile(y, (repeats, 1)))
    assert assessed.mse == pytest.approx(((y - model.predict(x)) ** 2).sum(axis=1).mean())
    assert list(client.list_datasets()) == before
