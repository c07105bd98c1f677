import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])


@pytest.fixture
def page(browser, cli):
    """Fails its test on any complaint in the console, or any request to another server.

    It closes before `cli` stops the servers. A test that provokes a failed request sets `excused`
    to the start of the browser's own words for it.
    """
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.excused = ()
        complaints, urls = [], []
        context.on(
            "console", lambda m: m.type in ("error", "warning") and complaints.append(m.text)
        )
        context.on("weberror", lambda failure: complaints.append(str(failure.error)))
        context.on("request", lambda request: urls.append(request.url))
        yield page
        page.evaluate("0")  # Lets the last messages arrive.
    assert [text for text in complaints if not text.startswith(page.excused)] == []
    assert [url for url in urls if not url.startswith("http://127.0.0.1:")] == []
