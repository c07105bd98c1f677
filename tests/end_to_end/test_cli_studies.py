"""Gaps in the responses, class weights, resampling and stability, against scikit-learn."""

import io
import re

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
    regression,
)
from sklearn import metrics
from sklearn.linear_model import Lasso

FEATURES = ["f1", "f2", "f3", "f4", "f5"]


def with_gaps(table):
    table.loc[::5, "y1"] = table.loc[::7, "y2"] = np.nan
    return table


def unbalanced():
    table = classification(rows=150)
    return table[(table.kind == "ant") | (table.index % 3 == 0)].reset_index(drop=True)


def read(cli, name, **how):
    return pd.read_csv(cli.folder / name, **how)


def words_after(report, first):
    return next(line.split()[1:] for line in report.splitlines() if line.split()[:1] == [first])


def test_each_response_is_fitted_to_the_rows_that_have_it(cli):
    table = with_gaps(regression())
    flags = "--entrywise 1 --no-standardize --lambda 0.2 --tolerance 1e-12"
    model = cli.fit(table, RESPONSES, *flags.split())
    assert len(re.findall("missing", cli.last.stderr)) == 1
    assert_certified(model)
    rows = table[["y1", "y2"]].notna().any(axis=1).sum()
    for m, response in enumerate(["y1", "y2"]):
        own = table.dropna(subset=response)
        lasso = Lasso(0.2 * rows / len(own), tol=1e-12).fit(own[FEATURES], own[response])
        assert_allclose(coefficients(model)[:, m], lasso.coef_, atol=1e-5)


def test_drop_incomplete_still_drops_rows_that_lack_a_response(cli):
    table = with_gaps(regression())
    dropped = cli.fit(table, RESPONSES, "--drop-incomplete", *TIGHT)
    assert "left out 19 of 60 rows" in cli.last.stderr
    assert_same_path(dropped, cli.fit(table.dropna(), RESPONSES, *TIGHT))


@pytest.mark.parametrize(
    ("target", "flags"),
    [("kind", []), ("code", ["--family", "multinomial"]), ("code,f5", ["--family", "multinomial"])],
)
def test_a_missing_class_is_an_error(cli, target, flags):
    table = classification().assign(code=lambda t: t.index % 2 + 0.0, f5=1)
    table.loc[3, ["kind", "code"]] = np.nan
    cli.write("t.csv", table if target == "kind" else table.drop(columns="kind"))
    assert "--drop-incomplete" in cli.refusal("fit", "t.csv", "--target", target, *flags)


def test_a_gap_does_not_hide_that_whole_numbers_may_be_classes(cli):
    table = regression().assign(y1=lambda t: (t.y1 > 1) + 0.0)
    cli.write("t.csv", with_gaps(table).drop(columns="y2"))
    assert "only 2 different whole numbers" in cli.refusal("fit", "t.csv", "--target", "y1")


def test_assess_scores_the_responses_that_are_there(cli):
    cli.fit(regression(), RESPONSES)
    new = with_gaps(regression(seed=1))
    predicted = cli.predict(new)
    for model in ("m", "m.json"):
        report = cli.run("assess", model, "new.csv").stdout
        for response in ("y1", "y2"):
            has = new[response].notna()
            rows, score = words_after(report, response)
            assert int(rows) == has.sum()
            expected = metrics.r2_score(new[response][has], predicted[response][has])
            assert float(score) == pytest.approx(expected, rel=1e-5)
    report = cli.run("assess", "m", cli.write("one.csv", new.assign(y2=np.nan))).stdout
    assert words_after(report, "y2") == ["0", "-"]
    cli.write("none.csv", new.assign(y1=np.nan, y2=np.nan))
    assert "nothing to assess" in cli.refusal("assess", "m", "none.csv")


def test_assess_scores_classes_as_scikit_learn_does(cli):
    cli.fit(classification(), "kind")
    new = unbalanced()
    chances, classes = cli.predict(new, "--type", "response"), cli.predict(new).kind
    report = cli.run("assess", "m", "new.csv").stdout
    measures = " ".join(line.split()[0] for line in report.splitlines()[2:8])
    assert measures == "deviance misclassification mse mae balanced-error auc"
    area = metrics.roc_auc_score(new.kind, chances, multi_class="ovr")
    assert float(words_after(report, "auc")[0]) == pytest.approx(area, rel=1e-5)
    balanced = 1 - metrics.balanced_accuracy_score(new.kind, classes)
    assert float(words_after(report, "balanced-error")[0]) == pytest.approx(balanced, rel=1e-5)
    precision, recall, _, _ = metrics.precision_recall_fscore_support(new.kind, classes)
    printed = [[float(word) for word in words_after(report, name)] for name in chances.columns]
    assert_allclose(printed, np.column_stack([precision, recall]), rtol=1e-5)


@pytest.mark.parametrize("given", ["balanced", "bee=3,cat=0.5"])
def test_class_weights_are_row_weights(cli, given):
    table = unbalanced()
    weights = {"ant": 1, "bee": 3, "cat": 0.5}
    if given == "balanced":
        weights = 1 / table.kind.value_counts()
    by_class = cli.fit(table, "kind", "--class-weights", given, *TIGHT)
    by_row = cli.fit(table.assign(w=table.kind.map(weights)), "kind", "--weights", "w", *TIGHT)
    assert_same_path(by_class, by_row)


def test_a_class_may_have_an_equals_sign_in_its_name(cli):
    model = cli.fit(classification(labels=("a=b", "c")), "kind", "--class-weights", "a=b=2")
    assert model["options"]["classWeights"]["classes"] == [{"name": "a=b", "weight": 2}]


@pytest.mark.parametrize("measure", ["auc", "balanced-error"])
def test_held_out_predictions_and_the_measure_are_those_of_fits_to_the_folds(cli, measure):
    table = classification().assign(fold=lambda t: t.index % 3)
    table.insert(0, "id", [f"s{i}" for i in table.index])
    flags = "--fold-column", "fold", "--measure", measure, "--held-out", "out.csv"
    outcome = cli.fit(table, "kind", *flags, *TIGHT)["crossValidation"]
    assert ("a larger auc is better" in cli.last.stdout) == (measure == "auc")
    held_out, text = read(cli, "out.csv", index_col=0), (cli.folder / "out.csv").read_text()
    cli.predict(table, "--type", "response")
    firsts = [[line.split(",")[0] for line in t.splitlines()] for t in (text, cli.last.stdout)]
    assert firsts[0] == firsts[1] and text.splitlines()[0] == cli.last.stdout.splitlines()[0]
    later = cli.run("show", "m", "--held-out").stdout
    assert later.splitlines() == [line.partition(",")[2] for line in text.splitlines()]

    areas = []
    for fold, test in table.groupby("fold"):
        training = table[table.fold != fold].drop(columns="fold")
        cli.fit(training, "kind", "--lambda", outcome["lambdaMin"], "--tolerance", 1e-11)
        chances = cli.predict(test, "--type", "response").set_index("id")
        assert_allclose(held_out.loc[chances.index], chances, atol=1e-4)
        areas.append(metrics.roc_auc_score(test.kind, chances, multi_class="ovr"))
    if measure == "auc":
        assert max(outcome["mean"]) == pytest.approx(np.mean(areas))
    else:
        accuracy = metrics.balanced_accuracy_score(table.kind, held_out.idxmax(axis=1))
        assert min(outcome["mean"]) == pytest.approx(1 - accuracy)


def test_held_out_rows_are_numbered_if_some_were_left_out(cli):
    table = with_gaps(regression())
    cli.fit(table, RESPONSES, "--cv", 3, "--held-out", "out.csv", "--drop-incomplete")
    assert list(read(cli, "out.csv").row) == list(table.dropna().index + 1)


def test_alpha_is_chosen_on_the_same_folds(cli):
    table, alphas = regression(columns=20), [0.1, 0.5, 1]
    flags = "--cv", 3, "--cv-repeats", 2, "--seed", 4, *TIGHT
    alone = [cli.fit(table, RESPONSES, "--alpha", alpha, *flags) for alpha in alphas]
    model = cli.fit(table, RESPONSES, "--alpha", "0.1,0.5,1", *flags)
    least = [min(one["crossValidation"]["mean"]) for one in alone]
    assert_allclose([c["best"] for c in model["crossValidation"]["alphaCurves"]], least, rtol=1e-6)
    assert model["options"]["alpha"] == alphas[np.argmin(least)]
    assert_same_path(model, alone[np.argmin(least)])
    report = cli.run("show", "m").stdout
    assert "6 folds in 2 repeats" in report
    assert re.search(rf"^ *{alphas[np.argmin(least)]} +[\d.]+ +chosen$", report, re.MULTILINE)


def test_a_later_alpha_replaces_an_earlier_one(cli):
    assert cli.fit(regression(), RESPONSES, "--alpha", 1, "--alpha", 0.5)["options"]["alpha"] == 0.5


@pytest.mark.parametrize("names", [["ann", "bo", "cy"], [7, 1.5, -2], ["1", "2", "2b"]])
def test_a_group_is_held_out_whole_and_is_no_feature(cli, names):
    table = regression().assign(family=np.tile(names, 20), fold=np.tile([0, 1, 2], 20))
    flags = "--held-out", "out.csv", *TIGHT
    model = cli.fit(
        table.drop(columns="fold"), RESPONSES, "--cv", 3, "--fold-groups", "family", *flags
    )
    assert model["featureNames"] == FEATURES
    by_group = read(cli, "out.csv")
    cli.fit(table.drop(columns="family"), RESPONSES, "--fold-column", "fold", *flags)
    assert_allclose(by_group, read(cli, "out.csv"), atol=1e-6)


def test_stability_is_reported_and_seeded(cli):
    table = regression(rows=120, columns=30)
    flags = "--stability", 20, "--max-selected", 4
    first = cli.fit(table, RESPONSES, *flags)["stability"]
    assert "20 half-samples that each select up to 4 of 30 features" in cli.last.stdout
    for model in ("m", "m.json"):
        listed = pd.read_csv(io.StringIO(cli.run("show", model, "--stability").stdout))
        assert list(listed.columns) == ["feature", "frequency"]
        assert listed.frequency.is_monotonic_decreasing and list(listed.feature[:2]) == ["f1", "f2"]
        assert (
            list(listed.set_index("feature").frequency[table.columns[:30]]) == first["frequencies"]
        )
    report = cli.run("show", "m").stdout
    assert "The bound assumes" in report
    stable, bound = words_after(report, "0.90")
    assert int(stable) == (listed.frequency >= 0.9).sum()
    assert float(bound) == pytest.approx(4**2 / (0.8 * 30), abs=1e-3)
    assert cli.fit(table, RESPONSES, *flags)["stability"] == first
    assert cli.fit(table, RESPONSES, *flags, "--seed", 1)["stability"] != first


def test_a_detached_fit_keeps_its_held_out_predictions_and_is_watched_calmly(cli):
    cli.write("t.csv", regression())
    fit = ["fit", "t.csv", "--target", RESPONSES, "--cv", 3]
    cli.run(*fit, "--held-out", "out.csv")
    detached = cli.run(*fit, "--stability", 200, "--keep-held-out", "--detach").stdout.strip()
    assert "grouppath serve" not in cli.run("watch", detached).stderr
    assert cli.run("show", detached, "--held-out").stdout == (cli.folder / "out.csv").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--alpha 0.5,1", "add --cv 10"),
        ("--alpha 0.5, --cv 3", "must be a number"),
        ("--alpha 0.5,2 --cv 3", "alpha is 2"),
        ("--cv-repeats 2", "add --cv 10"),
        ("--cv-repeats 0 --cv 3", "repeats"),
        ("--cv-repeats 2 --fold-column f5", "goes with --cv"),
        ("--held-out out.csv", "add --cv 10"),
        ("--held-out out.csv --cv 3 --detach", "--keep-held-out"),
        ("--held-out nowhere/out.csv --cv 3", "cannot write nowhere/out.csv"),
        ("--fold-groups f5", "--cv or --stability"),
        ("--fold-groups nobody --cv 3", "no such column"),
        ("--max-selected 3", "add --stability"),
        ("--stability 1", "at least 2"),
        ("--stability 4 --max-selected 6", "max_selected is 6"),
        ("--measure auc --cv 3", "auc"),
        ("--class-weights balanced", "no classes"),
        ("--class-weights ant", "CLASS=WEIGHT"),
    ],
)
def test_a_study_that_makes_no_sense_is_refused_before_it_is_queued(cli, flags, message):
    cli.write("t.csv", regression())
    assert message in cli.refusal("fit", "t.csv", "--target", RESPONSES, *flags.split())
    assert cli.listed("--fits") == []


def test_show_says_which_flag_a_table_needs(cli):
    cli.fit(regression(), RESPONSES)
    assert "--stability 100" in cli.refusal("show", "m", "--stability")
    assert "--keep-held-out" in cli.refusal("show", "m", "--held-out")
    assert "only one" in cli.refusal("show", "m", "--stability", "--path")
