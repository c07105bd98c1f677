"""Kinds of input on which other tools have been reported to fail."""

import numpy as np
import pytest
import scipy.io
import scipy.sparse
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

both_families = pytest.mark.parametrize(
    ("make", "target"), [(regression, RESPONSES), (classification, "kind")]
)


def test_one_feature_one_response_and_one_row(cli):
    table = regression(columns=1)[["f1", "y1"]]
    model = cli.fit(table, "y1")
    predicted = cli.predict(table[["f1"]].head(1))
    assert list(predicted) == ["y1"]
    assert_allclose(predicted, link(model, table.head(1)), rtol=1e-12)


def test_two_classes_get_a_column_each(cli):
    table = classification(labels=("no", "yes"))
    cli.fit(table, "kind")
    predicted = cli.predict(table.head(1), "--type", "response")
    assert list(predicted) == ["no", "yes"]
    assert predicted.to_numpy().sum() == pytest.approx(1)


@both_families
def test_constant_columns_stay_out(cli, make, target):
    model = cli.fit(make().assign(zero=0, seven=7), target)
    assert_certified(model)
    assert model["featureNames"][-2:] == ["zero", "seven"]
    assert not coefficients(model)[-2:].any()


@pytest.mark.parametrize("constant", [{"f1": 1.5, "f2": 0}, {"y1": 2.5, "y2": -1.5}])
def test_nothing_to_fit_gives_the_intercept_and_a_warning(cli, constant):
    table = regression(columns=2).assign(**constant)
    cli.fit(table, RESPONSES)
    assert "warning:" in cli.last.stderr and "constant" in cli.last.stderr
    assert_allclose(cli.predict(table).iloc[0], table[["y1", "y2"]].mean())


def test_duplicate_wide_and_separable_data_is_certified(cli):
    table = classification(rows=15, columns=300)
    assert_certified(
        cli.fit(table.assign(copy=table.f1, tell=table.kind == "ant").astype({"tell": int}), "kind")
    )


@both_families
def test_wild_scales_predict_as_tidy_ones_do(cli, make, target):
    tidy = make().round(3)
    wild = tidy.assign(f1=tidy.f1 + 1e9, f2=tidy.f2 * 1e-9, f3=tidy.f3 * 1e9)
    cli.fit(tidy, target, *TIGHT)
    expected = cli.predict(tidy, "--type", "response")
    cli.fit(wild, target, *TIGHT)
    assert_allclose(cli.predict(wild, "--type", "response"), expected, atol=1e-4)


@pytest.mark.parametrize(
    ("column", "value"), [("f2", np.nan), ("f2", np.inf), ("y1", -np.inf), ("w", -1.0)]
)
def test_a_bad_number_is_refused_with_its_place(cli, column, value):
    table = regression().assign(w=1.0)
    table.loc[12, column] = value
    error = cli.refusal("fit", cli.write("t.csv", table), "--target", RESPONSES, "--weights", "w")
    assert "line 14" in error and f'"{column}"' in error
    assert cli.listed("--fits") == []


def test_tables_of_different_lengths_are_refused(cli):
    table = regression()
    cli.write("x.csv", table[["f1", "f2"]])
    cli.write("y.csv", table[["y1", "y2"]].head(59))
    error = cli.refusal("fit", "--x", "x.csv", "--y", "y.csv")
    assert "60" in error and "59" in error


def test_a_huge_linear_predictor_gives_probabilities(cli):
    table = classification()
    cli.fit(table, "kind")
    extreme = table.head(2).assign(f1=[1e4, -1e4])
    assert cli.predict(extreme, "--type", "link").abs().to_numpy().max() > 1000
    assert_allclose(cli.predict(extreme, "--type", "response"), [[0, 0, 1], [1, 0, 0]])


def test_labels_are_kept_as_given(cli):
    table = classification(labels=("10", "2", "-1"))
    cli.fit(table, "kind", "--family", "multinomial")
    extreme = cli.write("new.csv", table.head(2).assign(f1=[-50, 50]))
    assert cli.csv("predict", "m", extreme) == [["kind"], ["10"], ["-1"]]
    assert cli.csv("predict", "m", extreme, "--type", "response")[0] == ["-1", "2", "10"]


@pytest.mark.parametrize(("members", "weight"), [(1, 1), (2, 1), (5, 0)])
def test_a_tiny_class_is_cross_validated_with_a_warning(cli, members, weight):
    table = classification().assign(w=1)
    table.loc[: members - 1, ["kind", "w"]] = ["rare", weight]
    model = cli.fit(table, "kind", "--weights", "w", "--cv", 5, "--n-lambda", 10)
    assert "warning:" in cli.last.stderr and "rare" in cli.last.stderr
    assert np.isfinite(model["crossValidation"]["mean"]).all()


@both_families
def test_whole_weights_are_repeated_rows(cli, make, target):
    table = make()
    weights = np.arange(len(table)) % 4
    repeated = cli.fit(table.loc[table.index.repeat(weights)], target, *TIGHT)
    assert_same_path(cli.fit(table.assign(w=weights), target, "--weights", "w", *TIGHT), repeated)


@both_families
def test_sparse_and_dense_files_give_one_path(cli, make, target):
    table = make()
    x = table.filter(regex="^f").clip(lower=0).assign(f4=0.0, f5=3.0)
    cli.write("y.csv", table[target.split(",")])
    scipy.io.mmwrite(cli.folder / "x.mtx", scipy.sparse.coo_matrix(x), precision=17)
    dense = cli.fit(cli.write("x.csv", x), None, "--y", "y.csv", *TIGHT)
    expected = cli.predict("x.csv", "--type", "response")
    assert_same_path(cli.fit("x.mtx", None, "--y", "y.csv", *TIGHT), dense)
    assert_allclose(cli.predict("x.mtx", "--type", "response"), expected, atol=1e-4)


@both_families
def test_unpenalised_features_are_alone_at_a_tight_lambda_max(cli, make, target):
    flags = ["--feature-options", cli.write("o.csv", "feature,penalty_factor\nf3,0\n")]
    first = cli.fit(make(), target, *flags)["points"][0]
    assert first["support"] == [2]
    below = cli.fit(make(), target, *flags, "--lambda", first["lambda"] * 0.99)
    assert below["points"][0]["support"] == [0, 2]


def test_the_first_point_of_a_ridge_path_is_a_true_solution(cli):
    table = regression()
    model = cli.fit(table, RESPONSES, "--alpha", 0, "--no-standardize", "--tolerance", 1e-12)
    assert_certified(model)
    centred = table - table.mean()
    x, y = centred[model["featureNames"]].to_numpy(), centred[["y1", "y2"]].to_numpy()
    ridge = np.linalg.solve(x.T @ x + len(x) * lambdas(model)[0] * np.eye(5), x.T @ y)
    assert_allclose(coefficients(model, 0), ridge, atol=1e-2 * np.abs(ridge).max())


def test_a_given_grid_is_sorted_and_never_cut_short(cli):
    table = regression().assign(y1=lambda t: t.f1, y2=lambda t: t.f2)
    grid = [1e-5, 0.5, 1e-3, 0.5, 1e-4, 0.1, 1e-6, 1e-7]
    model = cli.fit(table, RESPONSES, "--lambda", ",".join(map(str, grid)))
    assert list(lambdas(model)) == sorted(set(grid), reverse=True)
    assert_certified(cli.fit(table, RESPONSES, "--lambda", 1e-5))


def test_a_path_that_stops_early_says_why(cli):
    model = cli.fit(regression().assign(y1=lambda t: t.f1, y2=lambda t: t.f2), RESPONSES)
    assert model["stopReason"] == "STOP_REASON_DEVIANCE_EXPLAINED"
    assert "Stopped early: 99.9%" in cli.last.stdout


def test_prediction_beyond_either_end_of_the_path(cli):
    table = regression()
    model = cli.fit(table, RESPONSES, "--lambda", "2,0.25")
    for command in (["predict", "m", "train.csv"], ["show", "m"]):
        error = cli.refusal(*command, "--lambda", 0.01)
        assert "0.25" in error and "--exact" in error
    above = cli.predict(table, "--lambda", 2 * model["lambdaMax"])
    assert_allclose(above, np.tile(table[["y1", "y2"]].mean(), (len(table), 1)))


def test_prediction_matches_columns_by_name(cli):
    table = regression()
    model = cli.fit(table, RESPONSES)
    shuffled = table[["f5", "y2", "f3", "f1", "f4", "f2"]].assign(extra="text")
    assert_allclose(cli.predict(shuffled), link(model, table), atol=1e-12)
    assert '"f2"' in cli.refusal("predict", "m", cli.write("t.csv", table.drop(columns="f2")))


def test_an_iteration_limit_reaches_the_user(cli):
    table = classification()
    flags = ["--solver", "blockwise", "--max-iterations", 1, "--cv", 3, *TIGHT]
    model = cli.fit(table, "kind", *flags)
    assert model["points"][-1]["converged"] is False and model["points"][-1]["gap"] > 1e-11
    assert "not converged" in cli.last.stdout and "all certified" not in cli.last.stdout
    assert "max_iterations" in cli.last.stderr
    warnings = [line for line in cli.last.stderr.splitlines() if line.startswith("warning:")]
    assert any("fold" in line for line in warnings)
    cli.predict(table, "--lambda", "last")
    assert "did not converge" in cli.last.stderr


def nearly_exact():
    table = regression(rows=200)
    noise = np.random.default_rng(1).normal(scale=0.003, size=(len(table), 2))
    return table.assign(y1=table.f1 + noise[:, 0], y2=table.f2 - table.f3 + noise[:, 1])


def test_cross_validation_goes_on_where_a_plain_path_stops(cli):
    table = nearly_exact()
    plain = cli.fit(table, RESPONSES)
    whole = cli.fit(table, RESPONSES, "--cv", 5, "--no-early-stop")["crossValidation"]
    usual = cli.fit(table, RESPONSES, "--cv", 5)["crossValidation"]
    assert usual == whole
    assert usual["lambdaMin"] < min(lambdas(plain)) / 10


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (["--lambda-min-ratio", 0.1], "--lambda-min-ratio"),
        (["--lambda", "0.5,0.2"], "(--lambda)"),
        (["--max-features", 2], "--max-features"),
    ],
)
def test_the_least_error_at_the_end_of_the_path_names_the_flag_to_change(cli, flags, remedy):
    (warning,) = cli.fit(nearly_exact(), RESPONSES, "--cv", 5, *flags)["warnings"]
    assert "least at the end of the path" in warning
    assert remedy in warning
