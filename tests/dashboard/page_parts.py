"""What the tests of the page share."""

FAILED_REQUEST = "Failed to load resource"

DROP = """(zone, [name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def problem_beside(page, label):
    return page.get_by_label(label, exact=True).first.locator("..").get_by_role("alert")


def chart(page, title="Coefficient path"):
    return page.get_by_role("img", name=title)


def names_in_table(page):
    return page.locator(".features tbody th")


def selection_title(page):
    return page.locator(".selection h2")


def downloaded(page, button):
    with page.expect_download() as pending:
        page.get_by_role("button", name=button).first.click()
    return pending.value


def download(page, button):
    file = downloaded(page, button)
    return file.suggested_filename, file.path().read_text()


def drop(page, label, name, table):
    """Drops a frame, or text as it is, on the place with that label."""
    text = table if isinstance(table, str) else table.to_csv(index=False)
    zone = page.get_by_label(label, exact=True).locator("..")
    zone.wait_for()
    zone.evaluate(DROP, [name, text])


def sign_in(page, token):
    page.get_by_label("Token").fill(token)
    page.keyboard.press("Enter")
