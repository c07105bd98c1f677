"""The command line and Python agree on which values are missing."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from compact_samples import FLAGS, OPTIONS, fit_files, plink_calls, responses
from numpy.testing import assert_allclose
from samples import RESPONSES, classification, regression

import grouppath

pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")

TARGETS = ["y1", "y2"]


@pytest.fixture
def client(cli):
    with grouppath.Client(cli.serve().address) as connected:
        yield connected


def fit(cli, table, target, *flags):
    cli.fit(table, target, *FLAGS, *flags)
    return grouppath.Model.load(cli.folder / "m.json")


def test_python_takes_a_models_spellings_for_missing_values(cli, client):
    gaps = regression().assign(site=["a", None, "b"] * 20, ward=pd.array([7, 8, 9, None] * 15))
    gaps.loc[::7, "f1"] = gaps.loc[1::8, "f2"] = gaps.loc[2::9, "y1"] = np.nan
    marked = gaps.astype({"f2": object})
    marked = marked.fillna({"f1": -999, "f2": "ND", "y1": -999, "site": "ND", "ward": -999})
    # The spelling 1 must leave the indicators alone.
    flags = ["--na=-999.0,ND,1", "--impute", "mean", "--text-columns", "ward"]
    model = fit(cli, marked, RESPONSES, *flags)
    expected = model.predict(gaps)
    assert_allclose(cli.predict(marked), expected, atol=1e-9)
    read = pd.read_csv(cli.folder / "train.csv")
    before = read.copy()
    categories = read.astype({"site": "category", "ward": "category"})
    for x in read, marked, categories, marked.drop(columns=TARGETS).to_numpy():
        assert_allclose(model.predict(x), expected, atol=1e-9)
        assert_allclose(client.predict("m", x), expected, atol=1e-9)
    mse = client.assess_model("m", gaps, gaps[TARGETS]).mse
    for y in read, read[TARGETS].to_numpy():
        assert client.assess_model("m", read, y).mse == pytest.approx(mse)
    pd.testing.assert_frame_equal(read, before)


@pytest.mark.parametrize("form", [pd.DataFrame, np.array, scipy.sparse.csc_array])
def test_a_marked_number_is_filled_or_else_refused(cli, form):
    table = regression()
    table.loc[2::7, "f2"] = -999
    x = table.drop(columns=TARGETS)
    model = fit(cli, table, RESPONSES, "--na=-999", "--impute", "median")
    filled = x.replace(-999, x.f2[x.f2 != -999].median())
    assert_allclose(model.predict(form(x)), model.predict(filled), atol=1e-12)
    model = fit(cli, table, RESPONSES, "--na=-999", "--drop-incomplete")
    with pytest.raises(grouppath.InvalidArgumentError, match="row 3, column 'f2' is -999, which"):
        model.predict(form(x))


def test_a_marked_class_is_not_scored(cli, client):
    table = classification()
    table.loc[4, "kind"] = "ND"
    fit(cli, table, "kind", "--na", "ND", "--drop-incomplete")
    with pytest.raises(grouppath.InvalidArgumentError, match="y is missing at row 5"):
        client.assess_model("m", table, table.kind)


def test_a_genotype_is_never_a_mark_and_takes_the_models_fill(cli):
    calls = plink_calls(cli.folder)
    cli.write("y.csv", responses(calls.fillna(calls.mean())).reset_index())
    model = fit_files(cli, "g.raw", "--na", "2", "--impute", "median")
    printed = cli.predict("g.raw").iloc[:, 1:]
    assert "mean" not in cli.last.stderr
    filled = calls.fillna(calls.median()).set_axis(model.feature_names, axis=1)
    assert_allclose(printed, model.predict(filled), atol=1e-9)


@pytest.mark.parametrize(
    ("other", "options"),
    [("AS", {}), ("AS", {"impute": "mean"}), (None, {"impute": "mean"})],
)
def test_a_level_that_looks_missing_keeps_its_own_coefficients(cli, client, other, options):
    table = regression().assign(region=["EU", "NA", other] * 20)
    table.y1 += 5 * (table.region == "NA")
    model = client.fit(table.drop(columns=TARGETS), table[TARGETS], **OPTIONS, **options)
    model.save(cli.folder / "p.json")
    for rows in table, table[table.region == "NA"]:
        assert_allclose(cli.predict(rows, model="p.json"), model.predict(rows), atol=1e-9)
    if not options:
        cli.write("gap.csv", table.assign(region=["NA", ""] * 30))
        assert "line 3" in cli.refusal("predict", "p.json", "gap.csv")


def test_the_level_of_missing_values_comes_with_their_count(cli):
    cli.fit(regression().assign(site=["a", None, "b"] * 20), RESPONSES, "--impute", "mean", *FLAGS)
    assert '"site": the level "(missing)" stands for 20 missing values' in cli.last.stderr
