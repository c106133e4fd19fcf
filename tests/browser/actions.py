"""What an analyst does, in the words on the page."""

from pathlib import Path


def drop(page, section, path):
    if page.url == "about:blank":
        page.goto(f"/{section.lower()}")
    else:
        page.get_by_role("navigation").get_by_role("link", name=section).click()
    page.get_by_role("heading", name=section, level=1).wait_for()
    page.locator("input[type=file]").set_input_files(path)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, label):
    return page.get_by_role("combobox", name=label, exact=True)


def choose(page, label, option):
    field(page, label).click()
    page.get_by_role("option", name=option, exact=True).click()


def panel(page, title):
    return page.get_by_role("region", name=title, exact=True)


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return Path(download.value.path()).read_bytes()


def paste(control, text):
    control.evaluate(
        """(element, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            element.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        text,
    )


def add(page, label, series):
    field(page, label).click()
    field(page, label).fill(series)
    page.get_by_role("option").first.click()


def pick_several(page, label, options):
    for option in options:
        field(page, label).focus()
        field(page, label).fill(option)
        page.get_by_role("option", name=option, exact=True).click()
    page.keyboard.press("Escape")
