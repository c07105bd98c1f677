"""Each flag of `fit` reaches the solver, and does what it says."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from samples import (
    RESPONSES,
    TIGHT,
    assert_certified,
    assert_same_path,
    classification,
    coefficients,
    lambdas,
    link,
    regression,
)
from sklearn.linear_model import ElasticNet, LinearRegression, MultiTaskElasticNet

RAW = ["--no-standardize", "--lambda", 0.3, "--tolerance", 1e-12]


def split(table):
    return table.filter(regex="^f"), table[["y1", "y2"]]


@pytest.mark.parametrize(
    ("flags", "reference"),
    [
        ([], MultiTaskElasticNet(0.3, l1_ratio=1)),
        (["--solver", "blockwise"], MultiTaskElasticNet(0.3, l1_ratio=1)),
        (["--alpha", 0.4], MultiTaskElasticNet(0.3, l1_ratio=0.4)),
        (["--no-intercept"], MultiTaskElasticNet(0.3, l1_ratio=1, fit_intercept=False)),
        (["--entrywise", 1], ElasticNet(0.3, l1_ratio=1)),
        (["--entrywise", 1, "--lower-limit", 0], ElasticNet(0.3, l1_ratio=1, positive=True)),
    ],
)
def test_agrees_with_scikit_learn(cli, flags, reference):
    table = regression().assign(f2=lambda t: 3 * t.f2)
    model = cli.fit(table, RESPONSES, *RAW, *flags)
    reference.set_params(tol=1e-12).fit(*split(table))
    assert_allclose(coefficients(model), reference.coef_.T, atol=1e-5)
    assert_allclose(model["points"][0]["intercept"], reference.intercept_, atol=1e-5)


def test_the_model_file_records_the_options(cli):
    flags = (
        "--family gaussian --solver blockwise --threads 1 --tolerance 1e-8 --max-iterations 9999"
    )
    model = cli.fit(regression(), RESPONSES, *flags.split(), "--lower-limit", "-inf")
    expected = {
        "family": "FAMILY_GAUSSIAN",
        "solver": "SOLVER_BLOCKWISE",
        "threads": 1,
        "tolerance": 1e-8,
        "maxIterations": 9999,
        "lowerLimit": "-Infinity",
    }
    assert {key: model["options"][key] for key in expected} == expected
    assert_certified(model, 1e-8)
    assert model["solveSeconds"] > 0
    assert model["points"][0]["support"] == model["points"][0]["coefficients"] == []


def test_the_grid(cli):
    table = regression()
    assert len(cli.fit(table, RESPONSES)["points"]) < 100
    assert len(cli.fit(table, RESPONSES, "--no-early-stop")["points"]) == 100
    grid = lambdas(cli.fit(table, RESPONSES, "--n-lambda", 3, "--lambda-min-ratio", 0.04))
    assert_allclose(grid / grid[0], [1, 0.2, 0.04])


def test_max_features(cli):
    model = cli.fit(regression(), RESPONSES, "--max-features", 2)
    assert model["points"][-1]["support"] == [0, 1]
    assert "--max-features" in cli.last.stdout


def test_standardize_response(cli):
    table = regression()
    plain = cli.fit(table, RESPONSES, "--standardize-response", *TIGHT)
    scaled = cli.fit(table.assign(y2=table.y2 * 50), RESPONSES, "--standardize-response", *TIGHT)
    assert_allclose(coefficients(scaled) / [1, 50], coefficients(plain), atol=1e-4)


def test_limits(cli):
    model = cli.fit(regression(), RESPONSES, "--lower-limit", -0.5, "--upper-limit", 1.5)
    assert_allclose(coefficients(model)[0], [1.5, -0.5])


def test_exclude_takes_numbers_and_text(cli):
    table = regression().assign(note=[f"row {i}" for i in range(60)])
    model = cli.fit(table, RESPONSES, "--exclude", "f1,note", "--exclude", "f3")
    assert [model["featureNames"][j] for j in model["points"][-1]["support"]] == ["f2", "f4", "f5"]


def test_feature_options(cli):
    options = "feature,group,penalty_factor,lower,upper\nf1,a,,-1,2\nf5,a,,,\nf2,,inf,,\n"
    model = cli.fit(regression(), RESPONSES, "--feature-options", cli.write("o.csv", options))
    assert model["points"][1]["support"] == [0, 4]
    assert_allclose(coefficients(model)[:2], [[2, -1], [0, 0]])


def test_an_offset_is_used_in_the_fit_and_in_prediction(cli):
    table = regression()
    plain = cli.fit(table, RESPONSES, *TIGHT)
    offset = np.random.default_rng(5).normal(size=(60, 2))
    shifted = table.assign(o1=offset[:, 0], o2=offset[:, 1])
    shifted[["y1", "y2"]] += offset
    model = cli.fit(shifted, RESPONSES, "--offset", "o1,o2", *TIGHT)
    assert_same_path(model, plain)
    assert_allclose(cli.predict(shifted), link(model, table) + offset, atol=1e-12)
    swapped = cli.predict(shifted, "--offset", "o2,o1")
    assert_allclose(swapped, link(model, table) + offset[:, ::-1], atol=1e-12)
    assert "o1" in cli.refusal("predict", "m", cli.write("t.csv", table))


def test_counts_are_the_same_as_labels(cli):
    table = classification()
    labelled = cli.fit(table, "kind", *TIGHT)
    counts = table.drop(columns="kind").join(pd.get_dummies(table.kind, dtype=int))
    assert_same_path(cli.fit(counts, "ant,bee,cat", "--family", "multinomial", *TIGHT), labelled)


def test_the_family_follows_the_targets(cli):
    assert cli.fit(classification(), "kind")["family"] == "FAMILY_MULTINOMIAL"
    assert cli.fit(regression(), RESPONSES)["family"] == "FAMILY_GAUSSIAN"
    file = cli.write("t.csv", classification(labels=(1, 2, 3)))
    assert "--family" in cli.refusal("fit", file, "--target", "kind")
    assert cli.fit(file, "kind", "--family", "gaussian")["responseNames"] == ["kind"]
    assert cli.fit(file, "kind", "--family", "multinomial")["responseNames"] == ["1", "2", "3"]


@pytest.mark.parametrize(("measure", "loss"), [("mse", np.square), ("mae", np.abs)])
def test_a_fold_column_gives_the_held_out_error(cli, measure, loss):
    table = regression()
    fold = np.array(["north", "south", "east"])[np.arange(60) % 3]
    flags = ["--fold-column", "site", "--measure", measure]
    model = cli.fit(table.assign(site=fold), RESPONSES, *RAW, *flags)
    errors = []
    for site in set(fold):
        reference = MultiTaskElasticNet(0.3, l1_ratio=1, tol=1e-12).fit(*split(table[fold != site]))
        x, y = split(table[fold == site])
        errors.append(loss(y.to_numpy() - reference.predict(x)).sum(axis=1).mean())
    assert_allclose(model["crossValidation"]["mean"], [np.mean(errors)], rtol=1e-5)
    standard_error = np.std(errors, ddof=1) / np.sqrt(3)
    assert_allclose(model["crossValidation"]["standardError"], [standard_error], rtol=1e-4)


def test_the_seed_decides_the_folds(cli):
    def curve(seed):
        flags = ["--cv", 4, "--seed", seed, "--measure", "misclassification", "--n-lambda", 10]
        return cli.fit(classification(), "kind", *flags)["crossValidation"]

    first = curve(4_000_000_000)
    assert (first["folds"], first["measure"]) == (4, "MEASURE_MISCLASSIFICATION")
    assert first == curve(4_000_000_000) != curve(2)
    assert "fold 4 of 4" in cli.last.stderr


def test_a_relaxed_fit_at_gamma_0_is_least_squares(cli):
    table = regression()
    model = cli.fit(table, RESPONSES, "--relax", "--lambda", 0.8, "--tolerance", 1e-12)
    assert model["points"][0]["support"] == [0, 1]
    x, y = table[["f1", "f2"]], table[["y1", "y2"]]
    expected = LinearRegression().fit(x, y).predict(x)
    assert_allclose(cli.predict(table, "--gamma", 0), expected, atol=1e-4)
    assert "gamma 0" in cli.last.stderr


def test_stored_data_can_be_fitted_again(cli):
    first = cli.fit(regression(), RESPONSES)
    cli.run("fit", "--dataset", first["datasetId"], "--exclude", "f1", "--name", "again")
    assert "f1" not in [row[0] for row in cli.csv("show", "again", "--coefficients")]
    assert [row[:2] for row in cli.listed("--datasets")] == [[first["datasetId"], "train.csv"]]


@pytest.mark.parametrize(
    ("save", "flags"),
    [
        ({"sep": ";", "decimal": ","}, "--delimiter semicolon --decimal comma --format text"),
        ({"encoding": "cp500"}, "--encoding IBM500 --header --no-row-names"),
    ],
)
def test_reading_flags(cli, save, flags):
    table = regression()
    table.to_csv(cli.folder / "t.dat", index=False, **save)
    expected = cli.fit(table, RESPONSES, *TIGHT)
    assert_same_path(cli.fit("t.dat", RESPONSES, *flags.split(), *TIGHT), expected)


def test_flags_for_the_shape_of_a_table(cli):
    table = regression()
    expected = cli.fit(table, RESPONSES, *TIGHT)
    x, y = split(table)
    cli.write("y.csv", y)
    cli.write("turned.csv", x.T.to_csv(header=False, index=False))
    flags = ["--y", "y.csv", "--transpose", "--no-header", *TIGHT]
    cli.write("y.csv", y.to_csv(header=False, index=False))
    assert_same_path(cli.fit("turned.csv", None, *flags), expected)

    gappy = pd.concat([table, table.head(1).assign(f2=np.nan)]).assign(id=range(61))
    cli.write("gappy.csv", "1,2,3,4,5,6,7,8\n" + gappy.to_csv(index=False))
    flags = ["--skip-lines", 1, "--row-names", "id", "--drop-incomplete", *TIGHT]
    assert_same_path(cli.fit("gappy.csv", RESPONSES, *flags), expected)
