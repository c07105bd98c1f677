"""What can be done with a model once it is fitted."""

import json
import os
import re

import numpy as np
import pandas as pd
import pytest
from command_line import EXAMPLES
from numpy.testing import assert_allclose
from samples import RESPONSES, TIGHT, classification, coefficients, lambdas, link, regression
from sklearn.metrics import confusion_matrix, log_loss


def measures(report):
    return {k: float(v) for k, v in re.findall(r"^([a-z]+) +([-+.e\d]+)$", report, re.MULTILINE)}


def test_digits_from_file_to_held_out_predictions(cli):
    cli.fit(EXAMPLES / "digits-train.csv", "digit", "--n-lambda", 20, "--lambda-min-ratio", 0.01)
    test = EXAMPLES / "digits-test.csv"
    assert (cli.predict(test).digit == pd.read_csv(test).digit).mean() > 0.88


def test_predict_says_which_lambda_it_used(cli):
    table = regression()
    model = cli.fit(table, RESPONSES)
    assert_allclose(cli.predict(table), link(model, table), atol=1e-12)
    assert f"lambda {lambdas(model)[-1]:g} (the last point" in cli.last.stderr
    assert "--cv" in cli.refusal("predict", "m", "train.csv", "--lambda", "min")

    model = cli.fit(table, RESPONSES, "--cv", 5)
    choice = model["crossValidation"]
    assert choice["lambdaOneSe"] > choice["lambdaMin"]
    for flags, rule, value in [
        ([], "1se", choice["lambdaOneSe"]),
        (["--lambda", "1se"], "1se", choice["lambdaOneSe"]),
        (["--lambda", "min"], "min", choice["lambdaMin"]),
        (["--lambda", "lambda.min"], "min", choice["lambdaMin"]),
    ]:
        index = list(lambdas(model)).index(value)
        assert_allclose(cli.predict(table, *flags), link(model, table, index), atol=1e-12)
        assert f"lambda {value:g} ({rule}," in cli.last.stderr


def test_the_last_lambda_can_be_copied_from_the_report(cli):
    table = regression()
    model = cli.fit(table, RESPONSES, "--lambda", "1,0.123449")
    assert " 0.1234 " in cli.last.stdout
    assert_allclose(cli.predict(table, "--lambda", 0.1234), link(model, table), atol=1e-12)
    cli.refusal("predict", "m", "train.csv", "--lambda", 0.1233)


def test_interpolation_and_exact_refits(cli):
    table = classification()
    direct = cli.fit(table, "kind", "--lambda", "0.1,0.001", "--tolerance", 1e-11)
    model = cli.fit(table, "kind", "--lambda", "0.19,0.01", "--tolerance", 1e-11)
    between = cli.predict(table, "--type", "link", "--lambda", 0.1)
    assert_allclose(between, (link(model, table, 0) + link(model, table, 1)) / 2, atol=1e-12)
    for index, value in enumerate(lambdas(direct)):
        exact = cli.predict(table, "--type", "link", "--lambda", value, "--exact")
        assert_allclose(exact, link(direct, table, index), atol=1e-3)
    assert len(cli.listed()) == 2, "an exact prediction leaves no model"

    cli.run("refit", "m", "--lambda", "0.001,0.1", "--name", "two", "--output", "two.json")
    refit = json.loads((cli.folder / "two.json").read_text())
    assert_allclose(coefficients(refit), coefficients(direct), atol=1e-3)
    assert refit["name"] == "two"


def test_row_names_and_text_columns_come_back(cli):
    table = regression().assign(site=["north", "south", "east"] * 20, dose=[1, 2] * 30)
    table["y1"] += 5 * (table.site == "south")
    table.index = [f"sample {i}" for i in range(60)]
    cli.write("named.csv", table.to_csv())
    model = cli.fit("named.csv", RESPONSES, "--text-columns", "dose")
    assert [column["name"] for column in model["textColumns"]] == ["site", "dose"]

    rows = table.iloc[[0, 0]].assign(site=["south", "north"]).set_axis(["a", "b"])
    predicted = cli.predict(cli.write("new.csv", rows.to_csv()))
    assert list(predicted.iloc[:, 0]) == ["a", "b"]
    assert predicted.y1[0] - predicted.y1[1] == pytest.approx(5, abs=1)
    assert "west" in cli.refusal("predict", "m", cli.write("t.csv", rows.assign(site="west")))


def test_labels_stay_text_in_a_spreadsheet(cli):
    table = classification(labels=("=1+1", 'a,"b"', "c"))
    cli.fit(table, "kind")
    assert cli.csv("predict", "m", "train.csv", "--type", "link")[0] == ["'=1+1", 'a,"b"', "c"]


def test_assess_agrees_with_scikit_learn(cli):
    cli.fit(classification(), "kind", *TIGHT)
    test = classification(seed=1)
    labels = cli.predict(test).kind
    probabilities = cli.predict(test, "--type", "response")
    report = cli.run("assess", "m", "new.csv").stdout
    found = measures(report)
    assert found["misclassification"] == pytest.approx((labels != test.kind).mean(), rel=1e-5)
    assert found["deviance"] == pytest.approx(2 * log_loss(test.kind, probabilities), rel=1e-5)
    matrix = [line.split() for line in report.splitlines()[-4:]]
    assert matrix[0] == ["actual", "ant", "bee", "cat"]
    counts = [[int(count) for count in row[1:]] for row in matrix[1:]]
    assert counts == confusion_matrix(test.kind, labels).tolist()


def test_assess_takes_two_tables_and_weights(cli):
    model = cli.fit(regression(), RESPONSES)
    test = regression(seed=1).assign(w=np.arange(60))
    cli.write("x.csv", test[model["featureNames"]])
    cli.write("y.csv", test[["y2", "w", "y1"]])
    found = measures(
        cli.run("assess", "m", "--x", "x.csv", "--y", "y.csv", "--weights", "w").stdout
    )
    errors = test[["y1", "y2"]].to_numpy() - link(model, test)
    assert found["mse"] == pytest.approx(np.average((errors**2).sum(1), weights=test.w), rel=1e-5)
    assert found["mae"] == pytest.approx(np.average(abs(errors).sum(1), weights=test.w), rel=1e-5)
    assert "misclassification" not in found


def test_show_ranks_features_whatever_their_units(cli):
    table = regression().assign(f1=lambda t: 1000 * t.f1)
    model = cli.fit(table, RESPONSES, "--cv", 5, *TIGHT)
    report = cli.run("show", "m", "--lambda", "last").stdout
    ranked = re.findall(r"^(f\d) +(\S+)", report, re.MULTILINE)
    assert [name for name, _ in ranked[:2]] == ["f1", "f2"]
    strength = np.linalg.norm(coefficients(model)[0]) * table.f1.std(ddof=0)
    assert float(ranked[0][1]) == pytest.approx(strength, rel=1e-3)
    for rule, key in [("min", "lambdaMin"), ("1se", "lambdaOneSe")]:
        shown = re.search(rf"^{rule} +(\S+)", report, re.MULTILINE)[1]
        assert float(shown) == pytest.approx(model["crossValidation"][key], rel=1e-3)


def test_show_prints_exact_numbers_as_csv(cli):
    model = cli.fit(regression(), RESPONSES, "--cv", 3, *TIGHT)
    header, *rows = cli.csv("show", "m", "--path")
    path = dict(zip(header, zip(*rows, strict=True), strict=True))
    assert list(map(float, path["lambda"])) == list(lambdas(model))
    assert list(map(float, path["cv_mean"])) == model["crossValidation"]["mean"]

    header, intercept, *rows = cli.csv("show", "m", "--coefficients", "--lambda", "last")
    last = model["points"][-1]
    assert header == ["feature", "y1", "y2"]
    assert list(map(float, intercept[1:])) == last["intercept"]
    assert [float(value) for row in rows for value in row[1:]] == last["coefficients"]


def test_a_model_survives_export_and_import(cli):
    table = classification(rows=30, columns=40)
    model = cli.fit(table, "kind", "--cv", 3, "--relax", "--upper-limit", "inf", "--n-lambda", 10)
    exported = cli.run("export", "m").stdout
    assert json.loads(exported) == model
    assert '"NaN"' in exported and '"Infinity"' in exported
    expected = cli.run("predict", "m", "train.csv", "--type", "response").stdout

    cli.env["GROUPPATH_STORE"] = "other.db"
    new_id = cli.run("import", "-", "--name", "copy", text=exported).stdout.strip()
    cli.run("export", new_id, "--output", "copy.json")
    copy = json.loads((cli.folder / "copy.json").read_text())
    changed = {"id": new_id, "name": "copy", "datasetId": "", "createTime": copy["createTime"]}
    assert copy == model | changed
    assert cli.run("predict", "copy", "train.csv", "--type", "response").stdout == expected
    assert "import" in cli.refusal("refit", "copy", "--lambda", 0.1)
    assert "import" in cli.refusal("show", "copy", "--lambda", 0.1, "--exact")


def test_a_model_file_works_in_place_of_a_model_with_nowhere_to_write(cli):
    cli.fit(regression(), RESPONSES)
    elsewhere = {"GROUPPATH_STORE": "unused.db", "TMPDIR": "/dev/null/tmp"}
    for command in (["predict", "train.csv"], ["assess", "train.csv"], ["show", "--coefficients"]):
        from_file = cli.run(command[0], "m.json", *command[1:], env=elsewhere)
        assert from_file.stdout == cli.run(command[0], "m", *command[1:]).stdout
    assert not [*cli.folder.glob("unused.db"), *cli.folder.glob("grouppath-*")]


def test_output_replaces_a_file_whole_and_keeps_links_and_permissions(cli):
    cli.fit(regression(), RESPONSES)
    real = cli.folder / "real.json"
    real.write_text("old")
    real.chmod(0o600)
    (cli.folder / "link.json").symlink_to(real)
    with real.open() as reader:
        cli.run("export", "m", "--output", "link.json")
        assert reader.read() == "old"
    assert real.read_text() == cli.run("export", "m", "--output", "/dev/stdout").stdout
    assert (cli.folder / "link.json").is_symlink() and os.stat(real).st_mode & 0o777 == 0o600


def test_a_name_moves_and_delete_takes_the_data_along(cli):
    old = cli.fit(regression(), RESPONSES)
    new = cli.fit(classification(), "kind")
    assert [row[:2] for row in cli.listed()] == [[new["id"], "m"], [old["id"], "-"]]
    cli.run("delete", "m")
    assert "grouppath list" in cli.refusal("show", "m")
    assert [row[0] for row in cli.listed("--datasets")] == [old["datasetId"]]
    cli.run("delete", "--dataset", old["datasetId"])
    assert cli.listed("--datasets") == []
    assert [row[0] for row in cli.listed()] == [old["id"]]
