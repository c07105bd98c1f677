"""Resampling in the page: its options, its progress, and what it finds."""

import io
import re
import shlex

import numpy as np
import pandas as pd
import samples
from http_service import HttpService
from page_parts import FAILED_REQUEST, button, chart, download, drop, problem_beside
from playwright.sync_api import expect


def section(page, title):
    return page.get_by_role("region", name=title, exact=True)


def fill(page, **values):
    for label, text in values.items():
        page.get_by_label(label, exact=True).fill(text)


def test_a_study_is_set_up_in_the_form_and_shown_on_its_page(page, cli):
    table = samples.classification(columns=30, labels=("<i>ant</i>", "bee", "c,at"))
    table = table.rename(columns={"f1": "<b>x</b>"}).assign(patient=np.arange(90) // 2)
    service = HttpService(cli)
    page.excused = (FAILED_REQUEST,)
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(service.url + "#/new")
    drop(page, "Table", "m.csv", table)
    page.get_by_role("group", name="Columns to predict").get_by_label("kind").check()
    page.get_by_text("More options").click()
    page.get_by_label("Held-out error").select_option("AUC")
    right = {
        "Cross-validation folds": "3",
        "Mixing α": "1, 0.2, 0.6",
        "Repeats": "2",
        "Random seed": "5",
        "Points on the path": "8",
        "Column of groups": "patient",
        "Class weights": '"c,at=2", bee = 0.5',
        "Half-samples": "10",
        "Features in each half-sample": "4",
    }
    fill(page, **right)
    for label, text, words in [
        ("Cross-validation folds", "", "needs folds"),
        ("Mixing α", "1,1", "twice"),
        ("Mixing α", "0,1", "ridge selects all"),
        ("Repeats", "0", "must be from 1"),
        ("Column of groups", "nobody", "nobody"),
        ("Class weights", "rare", "neither balanced nor a weight"),
        ("Class weights", "wasp=2", "no such class"),
        ("Half-samples", "1", "at least 2"),
        ("Features in each half-sample", "99", "must be"),
    ]:
        fill(page, **{label: text})
        button(page, "Start the fit").click()
        expect(problem_beside(page, label)).to_contain_text(words)
        fill(page, **{label: right[label]})
    button(page, "Start the fit").click()

    expect(page.locator(".state")).to_have_text("succeeded")
    model = service.json("/v1/models/m:read")
    options, choice, names = model["options"], model["crossValidation"], model["responseNames"]
    assert options["foldGroups"] == table.patient.tolist()
    assert options["stability"] == {"halfSamples": 10, "seed": 5, "maxSelected": 4}
    assert options["classWeights"]["classes"] == [
        {"name": "c,at", "weight": 2},
        {"name": "bee", "weight": 0.5},
    ]
    expect(chart(page, "3-fold cross-validation, repeated 2 times")).to_be_visible()
    expect(page.locator(".options")).to_contain_text("Rows that stay together45 groups")

    guesses = np.array(names)[np.reshape(choice["heldOut"], (90, 3)).argmax(axis=1)]
    expect(section(page, "Held-out predictions").locator("rect")).to_have_text(
        [
            f"{actual} predicted as {guess}: {((table.kind == actual) & (guesses == guess)).sum()}"
            for actual in names
            for guess in names
        ]
    )

    bests = {curve["alpha"]: curve["best"] for curve in choice["alphaCurves"]}
    expect(section(page, "Choice of α")).to_contain_text(
        f"α = {max(bests, key=bests.get)} had the largest held-out AUC"
    )
    expect(chart(page, "Cross-validation at each α").locator("polyline")).to_have_count(3)
    expect(chart(page, "The best of each α").locator("circle")).to_have_text(
        [f"α = {alpha}: {bests[alpha]:.4g}" for alpha in (0.2, 0.6, 1)]
    )

    frequencies = pd.Series(model["stability"]["frequencies"], model["featureNames"])
    frequencies = frequencies[frequencies > 0].sort_values(ascending=False, kind="stable")
    stability = section(page, "Stability selection")
    expect(stability.locator("rect")).to_have_text(
        [f"{name}: {share:.0%}" for name, share in frequencies[:20].items()]
    )
    bound = model["stability"]["bounds"][0]
    expect(stability.locator("tbody tr").first.locator("th, td")).to_have_text(
        ["60%", str(bound["selected"]), f"{bound['falseSelections']:.3g}"]
    )
    expect(stability).to_contain_text("The bound holds if")
    saved = pd.read_csv(io.StringIO(download(page, "Download frequencies")[1]))
    assert list(saved.itertuples(index=False, name=None)) == list(frequencies.items())
    assert "var(" not in download(page, "Save as a figure: Selection frequencies")[1]
    expect(page.locator("b, i")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    page.get_by_role("link", name="Fit again with changes").click()
    page.get_by_label("Name of the fit").fill("again")
    page.keyboard.press("Enter")
    expect(page.locator(".state")).to_have_text("succeeded")
    assert service.json("/v1/models/again:read")["options"] == options
    page.get_by_role("link", name="Fits", exact=True).click()
    expect(page.get_by_role("row", name="again")).to_contain_text(f"{max(choice['mean']):.3g}AUC")


def test_the_command_repeats_a_study(page, cli):
    service = HttpService(cli)
    text = samples.classification(columns=10).to_csv(index=False)
    folds = {"folds": 3, "repeats": 2, "seed": 4, "alphas": [0.5, 1], "heldOut": True}
    options = {
        "nLambda": 6,
        "crossValidation": folds | {"measure": "MEASURE_BALANCED_ERROR"},
        "stability": {"halfSamples": 6, "seed": 4},
        "classWeights": {"classes": [{"name": "ant", "weight": 2}]},
        "impute": "IMPUTATION_MEDIAN",
    }
    dataset = service.post("/v1/datasets?target=kind", text)["id"]
    first = service.fit({"datasetId": dataset, "name": "m", "options": options})
    page.goto(service.url + "#/fits/m")
    cli.run(*shlex.split(page.locator(".command").inner_text())[1:], "--name", "command")
    again = service.json("/v1/models/command:read")
    for key in "options", "crossValidation", "stability":
        assert again[key] == first[key]


def test_a_fit_without_held_out_predictions_or_data_says_what_to_do(page, cli):
    service = HttpService(cli)
    model = cli.fit(samples.regression(), samples.RESPONSES, "--cv", 3, "--n-lambda", 6)
    page.goto(service.url + "#/fits/m")
    page.get_by_role("link", name="Fit it again, and keep them").click()
    button(page, "Start the fit").click()
    held_out = section(page, "Held-out predictions")
    expect(held_out.locator("circle")).to_have_count(2 * 60)

    page.excused = (FAILED_REQUEST,)
    service.json(f"/v1/datasets/{model['datasetId']}", method="DELETE")
    page.reload()
    expect(held_out).to_contain_text("The data set has been deleted")


def test_progress_counts_the_tasks_and_the_time_left(page, cli):
    service = HttpService(cli, "--workers", 1)
    cli.endless_fit()
    dataset = service.post("/v1/datasets?target=y", (cli.folder / "endless.csv").read_text())["id"]
    # Each of the many folds uses up its sweeps, which takes a moment.
    options = {
        "solver": "SOLVER_BLOCKWISE",
        "maxIterations": 200_000,
        "lambda": [1, 1e-11, 1e-12],
        "crossValidation": {"folds": 100, "alphas": [1, 0.999999], "heldOut": True},
    }
    service.post("/v1/fits", {"datasetId": dataset, "name": "m", "options": options})
    page.goto(service.url + "#/fits/m")
    expect(page.get_by_text("Choosing α among 2 values")).to_be_visible()
    progress = re.compile(r"0 of 3 points, ([1-9]\d*) of 300 tasks, about .+ left")
    expect(page.locator(".progress")).to_have_text(progress)
    early = progress.search(page.locator(".progress").inner_text())[1]
    expect(page.locator(".progress")).not_to_contain_text(f" {early} of 300")
    page.get_by_role("link", name="Fits", exact=True).click()
    expect(page.locator(".progress")).to_have_text(progress)


def test_a_table_with_missing_responses_is_fitted_and_tested(page, cli):
    table = samples.regression()
    table.loc[::6, "y2"] = np.nan
    service = HttpService(cli)
    page.goto(service.url + "#/new")
    drop(page, "Table", "gaps.csv", table)
    for response in "y1", "y2":
        page.get_by_role("group", name="Columns to predict").get_by_label(response).check()
    button(page, "Start the fit").click()
    expect(page.locator(".facts")).to_contain_text("60 rows")
    expect(section(page, "Held-out predictions").locator("circle")).to_have_count(60 + 50)
    expected = cli.fit(table, samples.RESPONSES, "--cv", 10)["crossValidation"]["mean"]
    assert service.json("/v1/models/gaps:read")["crossValidation"]["mean"] == expected

    drop(page, "Held-out rows", "test.csv", table[:12])
    expect(page.locator(".card circle")).to_have_count(12 + 10)
    expect(page.locator("main")).not_to_contain_text("NaN")


def test_missing_features_are_refused_beside_the_control_that_fills_them(page, cli):
    table = samples.regression().assign(site=["north", "south", None] * 20)
    table.loc[::7, "f1"] = np.nan
    service = HttpService(cli)
    page.excused = (FAILED_REQUEST,)
    page.goto(service.url + "#/new")
    drop(page, "Table", "gaps.csv", table)
    page.get_by_role("group", name="Columns to predict").get_by_label("y1").check()
    button(page, "Start the fit").click()
    expect(problem_beside(page, "Missing features")).to_contain_text('line 2, column "f1"')
    button(page, "Missing features: take the mean").click()
    expect(section(page, "Held-out predictions").locator("circle")).to_have_count(60)
    expected = cli.fit(table, "y1", "--cv", 10, "--impute", "mean")["crossValidation"]["mean"]
    assert service.json("/v1/models/gaps:read")["crossValidation"]["mean"] == expected

    drop(page, "New rows", "new.csv", table[:9])
    predicted = cli.run("predict", "m", cli.write("new.csv", table[:9])).stdout
    assert download(page, "Download predictions")[1] == predicted
    drop(page, "Held-out rows", "new.csv", table[:9])
    expect(page.locator(".card circle")).to_have_count(9)
    expect(page.locator("main")).not_to_contain_text("NaN")

    # Stored data keeps its gaps, so every fit on it has to say what fills them.
    page.get_by_role("link", name="Data sets").click()
    page.get_by_role("row", name="gaps.csv").get_by_role("link", name="New fit").click()
    button(page, "Start the fit").click()
    expect(problem_beside(page, "Missing features")).to_contain_text("set “Missing features”")
    page.get_by_label("Missing features").select_option("take the median")
    button(page, "Start the fit").click()
    expect(page.locator(".options")).to_contain_text("Missing featurestake the median")
