"""Working in the page alone, in headless Chromium: from a table to predictions, and afterwards."""

import io
import json
import re
import shlex
import xml.etree.ElementTree as ElementTree

import numpy as np
import pandas as pd
import pytest
import samples
from http_service import HttpService, make_token
from page_parts import (
    FAILED_REQUEST,
    button,
    chart,
    download,
    downloaded,
    drop,
    names_in_table,
    problem_beside,
    selection_title,
    sign_in,
)
from PIL import Image
from playwright.sync_api import expect

SHORT = ["--n-lambda", 12, "--no-early-stop"]


def tab_to(page, target):
    for _ in range(80):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail("the keyboard does not reach it")


def assert_fits_the_window(page):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_from_a_table_to_predictions_with_a_token_and_names_that_hold_markup(page, cli):
    token = make_token(cli, "lab")
    service = HttpService(cli, "--tokens", "tokens.txt")
    access = ["--server", service.grpc, "--token", token]
    target, labels = '<u>kind</u>, "a"', ("<i>ant</i>", "=bee", "cat")
    train, test = (
        samples.classification(seed=seed, labels=labels).rename(
            columns={"kind": target, "f1": "<b>x</b>"}
        )
        for seed in (0, 1)
    )
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(service.url)
    sign_in(page, token)
    page.get_by_role("link", name="Start from a table").click()
    drop(page, "Table", "<b>bugs.csv", train)
    expect(page.get_by_text("Read as 90 rows × 6 columns, commas, a header")).to_be_visible()
    page.get_by_role("group", name="Columns to predict").get_by_label(target).check()
    page.get_by_label("Cross-validation folds").fill("3")
    page.get_by_text("More options").click()
    page.get_by_label("Points on the path").fill("12")
    assert_fits_the_window(page)
    expect(page.locator("b, i, u")).to_have_count(0)
    button(page, "Start the fit").click()

    expect(page.get_by_role("heading", level=1)).to_have_text("<b>bugs")
    expect(page.locator(".state")).to_have_text("succeeded")
    model = service.json("/v1/models/%3Cb%3Ebugs:read", token=token)
    expected = cli.fit(train, '"<u>kind</u>, ""a"""', "--cv", 3, "--n-lambda", 12, *access)
    assert model["crossValidation"] | {"heldOut": []} == expected["crossValidation"]

    def predicted(*flags):
        return cli.run("predict", "m", cli.write("new.csv", test), *flags, *access).stdout

    drop(page, "New rows", "new.csv", test)
    assert download(page, "Download predictions") == ("new-predictions.csv", predicted())
    page.get_by_label("What to predict").select_option("probabilities")
    expect(page.locator(".sample th")).to_have_count(3)
    page.get_by_role("slider").press("End")
    page.get_by_role("button", name="Again at λ").click()
    flags = ["--type", "response", "--lambda", "last"]
    assert download(page, "Download predictions")[1] == predicted(*flags)

    drop(page, "Held-out rows", "test.csv", test)
    guesses = pd.read_csv(io.StringIO(predicted("--lambda", "last"))).iloc[:, 0].str.lstrip("'")
    cells = [
        f"{actual} predicted as {guess}: {((test[target] == actual) & (guesses == guess)).sum()}"
        for actual in model["responseNames"]
        for guess in model["responseNames"]
    ]
    expect(page.locator(".card .confusion rect")).to_have_text(cells)
    expect(page.locator(".card .gauges")).to_contain_text(f"{(test[target] != guesses).mean():.1%}")
    expect(page.locator("b, i, u")).to_have_count(0)
    for link in "Data sets", "Fits":
        assert_fits_the_window(page)
        page.get_by_role("link", name=link, exact=True).click()
        expect(page.get_by_role("row", name="<b>bugs.csv").first).to_be_visible()
        expect(page.locator("b, i, u")).to_have_count(0)
    assert_fits_the_window(page)


def test_the_keyboard_alone_fits_two_files_and_predicts(page, cli):
    table = samples.regression()
    cli.write("x.csv", table.drop(columns=["y1", "y2"]))
    cli.write("y.csv", table[["y1", "y2"]])
    page.goto(HttpService(cli).url)

    def press(target, key="Enter"):
        tab_to(page, target)
        page.keyboard.press(key)

    def choose(label, file):
        expect(page.get_by_label(label, exact=True)).to_be_visible()
        with page.expect_file_chooser() as chooser:
            press(page.get_by_label(label, exact=True), "Space")
        chooser.value.set_files(cli.folder / file)

    press(page.get_by_role("link", name="New fit"))
    choose("Table", "x.csv")
    expect(page.get_by_text("The responses are in another file")).to_be_visible()
    press(page.get_by_text("The responses are in another file"))
    choose("Table of responses", "y.csv")
    for response in "y1", "y2":
        press(page.get_by_role("checkbox", name=response), "Space")
    press(button(page, "Start the fit"))
    expect(page.locator(".facts")).to_contain_text("60 rows × 5 features × 2 responses")
    choose("New rows", "x.csv")
    tab_to(page, button(page, "Download predictions"))
    with page.expect_download() as pending:
        page.keyboard.press("Enter")
    assert pending.value.path().read_text() == cli.run("predict", "x", "x.csv").stdout


def test_each_refusal_stands_beside_the_control_that_settles_it(page, cli):
    service = HttpService(cli)
    page.excused = (FAILED_REQUEST,)
    page.goto(service.url + "#/new")
    drop(page, "Table", "book.xlsx", "PK\x03\x04 xl/workbook.xml")
    expect(page.locator(".drop + .problem").first).to_contain_text("workbook")

    rows = [
        f"{1 + k % 7},{100 + 37 * k % 900};{'' if k == 4 else k % 5};{k % 3}" for k in range(30)
    ]
    drop(page, "Table", "trial.csv", "\n".join(["dose;age;grade", *rows]))
    expect(page.get_by_label("Decimal mark")).to_be_focused()
    expect(problem_beside(page, "Decimal mark")).to_contain_text("could be 1100 or 1.1")
    button(page, "Decimal mark: comma").click()
    expect(page.locator(".sample th")).to_contain_text(["dose", "1 missing", "grade"])

    start = button(page, "Start the fit")
    start.click()
    targets = page.get_by_role("group", name="Columns to predict")
    expect(targets.get_by_role("alert")).to_contain_text("Choose at least one column")
    targets.get_by_label("grade").check()
    for text, words in ("half", "not a number"), ("0,5", "with a point as in 0.5"):
        page.get_by_label("Mixing α").fill(text)
        start.click()
        expect(problem_beside(page, "Mixing α")).to_contain_text(words)
    page.get_by_label("Mixing α").fill("2")
    start.click()
    expect(problem_beside(page, "Missing features")).to_contain_text('line 6, column "age"')
    button(page, "Leave out incomplete rows").click()
    expect(problem_beside(page, "The responses are")).to_contain_text("classes or amounts")
    button(page, "The responses are: classes (multinomial)").click()
    expect(problem_beside(page, "Mixing α")).to_contain_text("must be between 0 and 1")
    page.get_by_label("Mixing α").fill("0.5")
    page.get_by_label("Cross-validation folds").fill("99")
    start.click()
    expect(problem_beside(page, "Cross-validation folds")).to_contain_text("number of rows")
    page.get_by_label("Cross-validation folds").fill("")
    start.click()

    expect(page.locator(".facts")).to_contain_text("29 rows × 2 features × 3 classes")
    expect(page.locator(".warning")).to_contain_text("Left out 1 of 30 rows")
    assert len(service.json("/v1/datasets")["datasets"]) == 1
    drop(page, "New rows", "new.csv", "dose,age\n1.5,2\n2.5,\n")
    expect(problem_beside(page, "Leave out incomplete rows")).to_contain_text("missing")
    button(page, "Leave out incomplete rows").click()
    assert len(download(page, "Download predictions")[1].splitlines()) == 2


def test_an_upload_shows_its_progress_and_can_be_stopped(page, cli):
    service = HttpService(cli)
    page.goto(service.url + "#/new")
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    slow = {"offline": False, "latency": 0, "downloadThroughput": -1, "uploadThroughput": 20_000}
    network.send("Network.emulateNetworkConditions", slow)
    drop(page, "Table", "long.csv", "a,y\n" + "1.5,2.5\n" * 500_000)
    expect(page.get_by_text(re.compile(r"Uploaded [\d.]+ kB of 4 MB"))).to_be_visible()
    assert 0 < page.get_by_role("progressbar").evaluate("bar => bar.value") < 1
    button(page, "Stop").click()
    expect(page.get_by_role("progressbar")).to_have_count(0)


def test_the_overview_searches_and_sorts_and_fits_are_compared(page, cli):
    table = samples.regression(columns=20)
    models = {}
    for name, flags in ("lasso", []), ("<b>net</b>", ["--alpha", 0.1]), ("few", ["--seed", 4]):
        file = cli.write("field.csv", table)
        cli.run("fit", file, "--target", "y1,y2", "--cv", 3, *SHORT, "--name", name, *flags)
        models[name] = json.loads(cli.run("export", name).stdout)
    cli.fit(samples.classification(), "kind", *SHORT)
    page.goto(HttpService(cli).url)
    names = page.locator("tbody a")
    errors = {name: min(model["crossValidation"]["mean"]) for name, model in models.items()}
    ranked = sorted(errors, key=errors.get)

    expect(page.get_by_role("row", name="lasso")).to_contain_text(
        f"field.csv60 × 20 × 2{errors['lasso']:.3g}deviance"
    )
    for order in ranked, ranked[::-1]:
        button(page, "Held-out error").click()
        expect(names).to_have_text([*order, "m"])
    page.get_by_role("searchbox").fill("MULTINOMIAL train")
    expect(names).to_have_text(["m"])
    page.get_by_role("searchbox").fill("")
    page.get_by_label("Choose lasso").check()
    expect(button(page, "Compare")).to_be_disabled()
    page.get_by_label("Choose <b>net</b>").check()
    page.set_viewport_size({"width": 390, "height": 800})
    button(page, "Compare").click()

    differing = page.get_by_role("region", name="Options that differ").locator("tbody tr")
    expect(differing).to_have_text(["Mixing α10.1"])
    expect(chart(page, "Cross-validation").locator("polyline")).to_have_count(2)
    lasso, net = (
        {
            model["featureNames"][j]
            for point in model["points"]
            for j in point["support"]
            if point["lambda"] == model["crossValidation"]["lambdaOneSe"]
        }
        for model in (models["lasso"], models["<b>net</b>"])
    )
    assert lasso != net
    title = f"{len(lasso & net)} features in every fit, of {len(lasso | net)} in any"
    expect(page.locator(".shared h2")).to_have_text(title)
    assert (
        set(page.locator(".shared tbody th").all_inner_texts()[: len(lasso & net)]) == lasso & net
    )
    expect(page.locator("b, .warning")).to_have_count(0)
    assert_fits_the_window(page)


def test_the_command_and_the_form_both_repeat_a_fit(page, cli):
    service = HttpService(cli)
    flags = "--alpha 0.5 --lower-limit=-1 --no-standardize --relax --cv 3 --measure mae --seed 7"
    flags += " --n-lambda 8 --tolerance 1e-8 --exclude f'5 --solver blockwise"
    table = samples.regression().rename(columns={"f5": "f'5"})
    first = cli.fit(table, samples.RESPONSES, *flags.split(), "--server", service.grpc)
    page.goto(service.url + "#/fits/m")
    expect(page.locator(".options")).to_contain_text("Held-out errormean absolute error")
    cli.run(*shlex.split(page.locator(".command").inner_text())[1:], "--name", "command")
    page.get_by_role("link", name="Fit again with changes").click()
    page.get_by_label("Name of the fit").fill("form")
    page.keyboard.press("Enter")
    expect(page.locator(".state")).to_have_text("succeeded")
    for name in "command", "form":
        again = service.json(f"/v1/models/{name}:read")
        for key in "options", "crossValidation", "datasetId":
            assert again[key] == first[key]

    # No flag gives folds without a file.
    folds = {"crossValidation": {"foldIds": [k % 3 for k in range(60)]}, "nLambda": 5}
    given = service.fit({"datasetId": first["datasetId"], "options": folds})
    page.goto(f"{service.url}#/fits/{given['id']}")
    expect(page.locator(".command")).to_have_text(f"curl -d @request.json {service.url}v1/fits")
    request = json.loads(download(page, "Download request.json")[1])
    assert service.fit(request)["crossValidation"] == given["crossValidation"]


def test_an_imported_model_has_a_page_and_its_charts_can_be_saved(page, cli):
    model = cli.fit(samples.regression(), samples.RESPONSES, *SHORT, "--cv", 3, "--relax")
    cli.run("delete", "m")
    page.emulate_media(color_scheme="dark")
    page.goto(HttpService(cli).url)
    with page.expect_file_chooser() as chooser:
        button(page, "Import a model").click()
    chooser.value.set_files(cli.folder / "m.json")
    expect(page.locator(".state")).to_have_text("imported")
    expect(selection_title(page)).to_contain_text(
        f"λ = {model['crossValidation']['lambdaOneSe']:.3g}"
    )
    expect(page.locator(".command")).to_contain_text("fit DATA --target y1,y2")
    curves, key = chart(page, "3-fold cross-validation"), page.get_by_text("γ = 0.25", exact=True)
    assert key.bounding_box()["y"] >= curves.bounding_box()["y"] + curves.bounding_box()["height"]

    test = samples.regression(rows=25, seed=1)
    page.get_by_role("slider").press("End")
    page.locator(".picker").get_by_role("combobox").select_option("1")
    drop(page, "Held-out rows", "test.csv", test)
    error = np.mean((samples.link(model, test)[:, 0] - test.y1) ** 2)
    scatter = chart(page, f"y1: R² {1 - error / test.y1.var(ddof=0):.3g}, RMSE {error**0.5:.3g}")
    expect(scatter.locator("circle")).to_have_count(25)

    figure = downloaded(page, "Save as a figure: Coefficient path")
    assert figure.suggested_filename == "m_Coefficient_path.png"
    pixels = np.asarray(Image.open(figure.path()).convert("RGB"))
    assert pixels.shape[1] > 1900 and (pixels[0, 0] == 255).all()
    # The strongest line, in one of the light palette's colours, crosses the top right quarter.
    colours = pixels[:600, 1000:].astype(int) @ [1 << 16, 1 << 8, 1]
    assert np.isin(colours, [0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00]).sum() > 500
    text = download(page, "Save as a figure: y1")[1]
    dots = ElementTree.fromstring(text).findall(".//{*}circle")
    assert [dot.get("fill") for dot in dots] == ["rgb(0,114,178)"] * 25
    assert "var(" not in text + download(page, "Save as a figure: Heat map")[1]


def test_a_model_outlives_its_fits_record_and_deleting_asks_first(page, cli):
    writer, reader = make_token(cli, "lab"), make_token(cli, "lab", "--read-only")
    service = HttpService(cli, "--tokens", "tokens.txt")
    text = samples.regression().to_csv(index=False)
    dataset = service.post("/v1/datasets?target=y1&name=field", text, token=writer)["id"]
    for name in "old", "new":
        service.fit({"datasetId": dataset, "name": name, "options": {"nLambda": 5}}, token=writer)
    service.json("/v1/fits/old", method="DELETE", token=writer)

    def stored(kind):
        return [item["name"] for item in service.json(f"/v1/{kind}", token=reader)[kind]]

    page.excused = (FAILED_REQUEST,)
    page.goto(service.url + "#/fits/old")
    sign_in(page, reader)
    expect(names_in_table(page).first).to_have_text("f1")
    for link in "Data sets", "Fits":
        expect(
            page.get_by_text(re.compile("^(Delete|New fit|Fit again)")).locator("visible=true")
        ).to_have_count(0)
        page.get_by_role("link", name=link, exact=True).click()
        expect(page.get_by_role("row", name="field").first).to_be_visible()
    button(page, "Sign out").click()
    sign_in(page, writer)

    page.get_by_role("link", name="old").click()
    expect(selection_title(page)).to_contain_text("at λ")
    page.once("dialog", lambda dialog: dialog.dismiss())
    button(page, "Delete").click()
    assert stored("models") == ["new", "old"]
    page.on("dialog", lambda dialog: dialog.accept())
    button(page, "Delete").click()
    expect(page.locator(".list tbody a")).to_have_text(["new"])
    page.get_by_role("link", name="Data sets").click()
    page.get_by_role("row", name="field").get_by_role("button", name="Delete").click()
    expect(page.get_by_text("No data sets yet")).to_be_visible()
    page.get_by_role("link", name="Fits", exact=True).click()
    page.get_by_label("Choose new").check()
    button(page, "Delete").click()
    expect(page.get_by_text("No fits yet")).to_be_visible()
    assert stored("models") == stored("fits") == stored("datasets") == []


def test_the_overview_finds_a_model_beyond_the_servers_first_pages(page, cli):
    model = cli.fit(samples.regression(), "y1", "--n-lambda", 2)
    service = HttpService(cli)
    page.goto(service.url)
    expect(page.locator("tbody a")).to_have_text(["m"])
    for k in range(510):
        service.post(f"/v1/models:import?name=copy-{k}", model)
    expect(page.locator(".pager")).to_contain_text("1–20 of 511")
    page.reload()
    button(page, "Name").click()
    expect(page.locator("tbody a")).to_have_text([f"copy-{k}" for k in range(20)])
