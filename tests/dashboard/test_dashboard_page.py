"""The page, in headless Chromium against the real server."""

import csv
import gzip
import io
import re
import shlex
import shutil
import subprocess

import numpy as np
import pytest
import samples
from command_line import BINARY, EXAMPLES, ROOT, wait_until
from http_service import HttpService, creeping_fit, make_token, wide_model
from page_parts import FAILED_REQUEST, chart, download, names_in_table, selection_title, sign_in
from playwright.sync_api import expect

SHORT = ["--n-lambda", 20, "--no-early-stop"]

# The rightmost column of a canvas that has a pixel in the colour of the strongest line.
REACH = """canvas => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let reach = 0;
  for (let k = 0; k < data.length; k += 4) {
    if (data[k + 2] > data[k] + 120) reach = Math.max(reach, (k / 4) % canvas.width);
  }
  return reach;
}"""

SET_HIDDEN = """value => {
  Object.defineProperty(document, "hidden", { value, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
}"""


def points_drawn(page):
    return int(re.search(r"at (\d+) points", chart(page).get_attribute("aria-label"))[1])


def assert_same_csv(one, other):
    one, other = (list(csv.reader(io.StringIO(text))) for text in (one, other))
    assert (one[0], [row[0] for row in one]) == (other[0], [row[0] for row in other])
    numbers = [[list(map(float, row[1:])) for row in table[1:]] for table in (one, other)]
    np.testing.assert_allclose(*numbers, rtol=1e-12)


def expect_point(page, point):
    heading = rf"^{len(point['support'])} selected features? at λ = {point['lambda']:.3g}\b"
    expect(selection_title(page)).to_have_text(re.compile(heading))


def test_the_overview_invites_a_first_fit_then_lists_and_pages_them(page, cli):
    service = HttpService(cli, "--workers", 1)
    page.goto(service.url)
    samples.regression().rename(columns={"y1": "COLUMN"}).to_csv(cli.folder / "data.csv")
    cli.run(*shlex.split(page.locator("pre").inner_text())[1:])
    expect(page.get_by_role("row", name="first")).to_contain_text("succeeded")

    page.get_by_role("link", name="first").focus()
    service.submit(cli.endless_fit(), "endless")
    expect(page.get_by_role("row", name="endless")).to_contain_text("running1 of 3 points")
    expect(page.get_by_role("link", name="first")).to_be_focused()
    for k in range(19):
        service.submit(["fit", "endless.csv", "--target", "y"], f"waiting-{k}")
    expect(page.locator(".gauges dd")).to_have_text(["1 of 1 busy", "19 waiting", "ready"])
    expect(page.locator(".queued")).to_have_count(19)

    page.get_by_role("button", name="Next").click()
    expect(page.locator("tbody a")).to_have_text(["first"])
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("first")


def test_the_plot_grows_survives_a_restart_and_the_fit_can_be_cancelled(page, cli):
    service = HttpService(cli, "--workers", 1)
    service.submit(cli.endless_fit(), "blocker")
    id = service.submit(creeping_fit(cli), "m")
    page.goto(service.url + "#/fits/m")
    expect(page.get_by_text("Waiting for the first point")).to_be_visible()
    expect(page.locator(".state")).to_have_text("queued")

    cli.run("cancel", "blocker")
    early = points_drawn(page)
    wait_until(lambda: points_drawn(page) > early + 1)
    expect(page.locator(".state")).to_have_text("running")
    expect(page.locator(".warning")).to_contain_text("did not converge to the tolerance of 1e−6")
    expect(page.locator(".picker")).to_contain_text("unconverged")
    expect(names_in_table(page)).to_have_count(2)

    page.excused = (FAILED_REQUEST,)
    service.stop()
    expect(page.locator(".trouble")).to_contain_text("Reconnecting")
    with page.expect_response(re.compile(":watchStrengths")) as resumed:
        service = HttpService(cli, http=service.http)
    before = int(resumed.value.request.headers["last-event-id"])
    assert before > early
    wait_until(lambda: points_drawn(page) > before)
    expect(page.locator(".trouble")).to_be_empty()

    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Cancel fit").click()
    expect(page.locator(".state")).to_have_text("cancelled")
    expect(page.get_by_role("button", name="Cancel fit")).to_be_hidden()
    job = service.json(f"/v1/fits/{id}")
    assert job["state"] == "FIT_STATE_CANCELLED"
    assert points_drawn(page) == job["solvedPoints"]
    expect(page.get_by_role("slider")).to_have_value(str(job["solvedPoints"] - 1))


def test_a_running_path_leaves_room_and_a_hidden_tab_lets_go(page, cli):
    service = HttpService(cli, "--workers", 1)
    service.submit(cli.endless_fit(), "blocker")
    # It sticks at the fifth of its six points.
    service.submit([*cli.endless_fit()[:-1], "1,0.1,0.01,0.001,1e-11,1e-12"], "m")
    page.goto(service.url + "#/fits/m")
    expect(page.locator(".state")).to_have_text("queued")
    expect(page.locator("canvas")).to_have_count(0)

    cli.run("cancel", "blocker")
    expect(chart(page)).to_have_attribute("aria-label", re.compile("at 4 points"))
    expect(page.locator(".facts")).to_contain_text("4 of 6 points")
    # The axis has room for the two points to come.
    canvas = chart(page, "Support size").locator("canvas")
    area, whole = (
        chart(page, "Support size").locator(".u-over").bounding_box(),
        canvas.bounding_box(),
    )
    share = (canvas.evaluate(REACH) - (area["x"] - whole["x"])) / area["width"]
    assert share == pytest.approx(3 / 5, abs=0.03)

    # A headless browser never hides a tab.
    for hidden, streams in (True, 0), (False, 1):
        page.evaluate(SET_HIDDEN, hidden)
        wait_until(lambda streams=streams: service.watchers() == streams)


def test_choosing_a_lambda_shows_and_downloads_that_model(page, cli):
    model = cli.fit(samples.regression(columns=40), samples.RESPONSES, *SHORT, "--cv", 5)
    points = {point["lambda"]: point for point in model["points"]}
    choice = model["crossValidation"]
    service = HttpService(cli)
    page.goto(service.url + "#/fits/m")
    expect_point(page, points[choice["lambdaOneSe"]])
    expect(chart(page, "5-fold cross-validation")).to_be_visible()

    page.get_by_role("button", name="λ min").press("Enter")
    least = points[choice["lambdaMin"]]
    expect_point(page, least)
    expect(page.locator(".heat-map rect")).to_have_count(2 * len(least["support"]))
    name, text = download(page, "Download CSV")
    assert name == "m-coefficients.csv"
    assert_same_csv(text, cli.run("show", "m", "--lambda", "min", "--coefficients").stdout)
    assert download(page, "Download model") == ("m.json", cli.run("export", "m").stdout)

    area = chart(page).locator(".u-over")
    box = area.bounding_box()
    area.click(position={"x": box["width"] - 3, "y": box["height"] * 0.04})
    expect_point(page, model["points"][-1])
    expect(chart(page).locator(".tooltip")).to_contain_text("f1: ")
    page.get_by_role("slider").press("ArrowLeft")
    point = model["points"][-2]
    expect_point(page, point)

    expect(page).to_have_url(f"{service.url}#/fits/{model['id']}?lambda={point['lambda']!r}")
    page.reload()
    expect_point(page, point)
    strengths = np.linalg.norm(samples.coefficients(model, -2), axis=1) * model["featureScales"]
    ranked = [model["featureNames"][j] for j in np.argsort(-strengths)[: len(point["support"])]]
    expect(names_in_table(page)).to_have_text(ranked[:15])
    page.get_by_role("button", name="Next").click()
    expect(names_in_table(page)).to_have_text(ranked[15:30])
    page.get_by_role("searchbox").fill("F3")
    expect(names_in_table(page)).to_have_text([name for name in ranked if "f3" in name])


def test_a_relaxed_fit_shows_the_blend_that_predictions_use(page, cli):
    model = cli.fit(samples.regression(columns=20), samples.RESPONSES, *SHORT, "--cv", 5, "--relax")
    gamma = model["crossValidation"]["gammaOneSe"]
    assert gamma < 1
    page.goto(HttpService(cli).url + "#/fits/m")
    expect(selection_title(page)).to_contain_text(f"γ = {gamma}")
    assert_same_csv(
        download(page, "Download CSV")[1], cli.run("show", "m", "--coefficients").stdout
    )
    page.locator(".picker").get_by_role("combobox").select_option("1")
    expect(selection_title(page)).not_to_contain_text("γ")


def test_names_stay_text_on_the_page_and_in_downloads(page, cli):
    names = ["<b>x</b>", "=1+1", 'a,"b"', "@c;d", "-2"]
    table = samples.classification(labels=("<i>ant</i>", "+bee", "cat"))
    file = cli.write("t.csv", table.set_axis([*names, "kind"], axis=1))
    title = "<u>../a:b</u>"
    cli.run("fit", file, "--target", "kind", "--name", title, *SHORT)
    service = HttpService(cli, "--open", title, env={"BROWSER": "true"})
    page.goto(service.process.stdout.readline().split()[1])
    expect(page.get_by_role("heading", level=1)).to_have_text(title)
    page.get_by_role("link", name="grouppath").click()
    page.get_by_role("link", name=title).click()

    expect(page.get_by_role("heading", level=1)).to_have_text(title)
    expect(names_in_table(page)).to_have_count(5)
    assert sorted(names_in_table(page).all_inner_texts()) == sorted(names)
    assert {"<b>x</b>", "<i>ant</i>"} <= set(page.locator(".heat-map text").all_text_contents())
    area = chart(page).locator(".u-over")
    area.hover(position={"x": area.bounding_box()["width"] - 9, "y": 5})
    expect(chart(page).locator(".tooltip")).to_contain_text("<b>x</b>: ")
    expect(page.locator("b, i, u")).to_have_count(0)
    name, text = download(page, "Download CSV")
    assert name == "_u_a_b_u_-coefficients.csv"
    assert "\n'=1+1," in text
    assert_same_csv(text, cli.run("show", title, "--coefficients").stdout)


def test_signing_in_and_out(page, cli):
    writer, reader = make_token(cli, "lab"), make_token(cli, "lab", "--read-only")
    stranger = make_token(cli, "other")
    service = HttpService(cli, "--tokens", "tokens.txt")
    id = service.submit(cli.endless_fit(), "secret", "--token", writer)

    page.goto(f"{service.url}#/fits/{id}")
    sign_in(page, "wrong")
    expect(page.get_by_role("alert")).to_have_text("The token is not valid.")
    sign_in(page, writer)
    expect(page.get_by_role("button", name="Cancel fit")).to_be_visible()
    page.reload()
    expect(page.get_by_role("heading", level=1)).to_have_text("secret")
    assert page.evaluate("localStorage.length") == 0

    page.get_by_role("button", name="Sign out").click()
    page.get_by_label("Stay signed in").check()
    sign_in(page, reader)
    tab = page.context.new_page()
    tab.goto(page.url)
    expect(tab.locator(".state")).to_have_text("running")
    expect(tab.locator(".account")).to_contain_text("lab (read only)")
    expect(tab.get_by_role("button", name="Cancel fit")).to_be_hidden()
    tab.close()

    page.excused = (FAILED_REQUEST,)
    page.get_by_role("button", name="Sign out").click()
    sign_in(page, stranger)
    expect(page.get_by_role("alert")).to_contain_text("There is no fit")
    page.get_by_role("link", name="See all fits").click()
    expect(page.get_by_text("No fits yet")).to_be_visible()
    tokens = cli.folder / "tokens.txt"
    tokens.write_text(
        "".join(line for line in tokens.read_text().splitlines(True) if "lab" in line)
    )
    expect(page.get_by_role("alert")).to_have_text("Your token is no longer valid.")


def test_thousands_of_features_fit_a_narrow_dark_window(page, cli):
    # So many that only some of their strengths are sent.
    wide_model(cli, 7000, 3, 40)
    page.set_viewport_size({"width": 360, "height": 700})
    page.emulate_media(color_scheme="dark")
    page.goto(HttpService(cli).url + "#/fits/wide")

    expect(selection_title(page)).to_contain_text("7,000 selected features")
    assert points_drawn(page) == 40
    expect(page.locator(".heat-map")).to_contain_text("strongest features")
    assert page.evaluate("document.querySelectorAll('*').length") < 1000
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.locator("body")).to_have_css("background-color", "rgb(19, 22, 26)")
    canvas = chart(page, "Support size").locator("canvas")
    dark = canvas.evaluate("canvas => canvas.toDataURL()")
    page.emulate_media(color_scheme="light")
    wait_until(lambda: canvas.evaluate("canvas => canvas.toDataURL()") != dark)
    page.get_by_role("searchbox").fill("6999")
    expect(names_in_table(page)).to_have_count(1)


@pytest.mark.parametrize("lambdas", ["0", "1000", "0.5,0", "0.50001,0.5"])
def test_odd_paths_are_drawn(lambdas, page, cli):
    model = cli.fit(samples.regression(), samples.RESPONSES, "--lambda", lambdas, "--cv", 3)
    page.goto(HttpService(cli).url + "#/fits/m")
    expect(selection_title(page)).to_contain_text("at λ")
    page.get_by_role("slider").press("End")
    last = model["points"][-1]
    expect(names_in_table(page)).to_have_count(len(last["support"]))
    expect(selection_title(page)).to_contain_text(f"λ = {last['lambda']:g}")
    expect(page.locator("canvas")).to_have_count(5)
    expect(page.locator("main")).not_to_contain_text(re.compile("NaN|undefined|Infinity"))


def test_the_demos_last_command_opens_its_fit(page, cli):
    for folder in "tools", "build":
        (cli.folder / folder).mkdir()
    (cli.folder / "examples").symlink_to(EXAMPLES)
    (cli.folder / "build" / "grouppath").symlink_to(BINARY)
    demo = shutil.copy(ROOT / "tools" / "demo", cli.folder / "tools")
    output = subprocess.run([demo], env=cli.env, capture_output=True, text=True, check=True).stderr
    _, binary, command, *flags = output.splitlines()[-1].split()
    assert (binary, command) == ("build/grouppath", "serve")
    program = cli.folder / cli.write("browser", '#!/bin/sh\necho "$1" >link && mv link opened\n')
    program.chmod(0o755)
    service = HttpService(cli, *flags, env={"BROWSER": str(program)})

    link = service.process.stdout.readline().removeprefix("dashboard ")
    wait_until((cli.folder / "opened").exists)
    assert (cli.folder / "opened").read_text() == link
    page.goto(link.strip())
    expect(page.get_by_role("heading", level=1)).to_have_text("digits")
    expect(names_in_table(page)).to_have_count(15)


def test_the_models_of_the_first_release_have_pages(page, cli):
    store = ROOT / "tests/deploy/releases/0.1.0/store.sqlite.gz"
    (cli.folder / "store.db").write_bytes(gzip.decompress(store.read_bytes()))
    service = HttpService(cli)
    for name in "kinds", "amounts":
        model = service.json(f"/v1/models/{name}:read")
        page.goto(f"{service.url}#/models/{name}")
        expect(page.get_by_role("heading", level=1)).to_have_text(name)
        expect(selection_title(page)).to_contain_text("at λ")
        page.get_by_role("slider").press("End")
        expect_point(page, model["points"][-1])
        expect(page.locator("main")).not_to_contain_text(re.compile("NaN|undefined|Infinity"))
