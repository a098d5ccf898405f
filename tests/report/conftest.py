import os
import shutil
import warnings

import pytest
from playwright.sync_api import sync_playwright

from distsched.report import render_page

NO_BROWSER = (
    "The page's tests need Chromium or Chrome. Install one (Debian: apt-get install chromium), "
    "or set CHROMIUM to its path."
)
OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@pytest.fixture(scope="module")
def tab():
    """One for all tests, since each takes most of a second to open."""
    setting = os.environ.get("CHROMIUM")
    names = [setting] if setting else ["chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        if os.environ.get("CI") == "true":
            pytest.fail(NO_BROWSER)
        warnings.warn(NO_BROWSER, stacklevel=1)  # pytest keeps a skip's reason to itself
        pytest.skip(NO_BROWSER)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE).new_page(offline=True)


@pytest.fixture
def show(tab, tmp_path):
    """Open a result's page from a file. Any error in it, or request from it, fails the test."""
    file, trouble = tmp_path / "plan.html", []
    listeners = {
        "pageerror": lambda error: trouble.append(error.message),
        "console": lambda message: trouble.append(message.text),
        "request": lambda request: request.url == file.as_uri() or trouble.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size({"width": 1280, "height": 1000})

    def open_page(result):
        file.write_bytes(render_page(result))
        tab.goto(file.as_uri())
        return tab

    yield open_page
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert trouble == []
