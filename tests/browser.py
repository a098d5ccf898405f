"""A real browser for the tests of the pages and the board."""

import os
import shutil
import warnings
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

NO_BROWSER = (
    "The tests of the pages and the board were skipped: they need Chromium or Chrome. Install one "
    "(Debian: apt-get install chromium), or set CHROMIUM to its path."
)
OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
LAPTOP = {"width": 1366, "height": 650}


def chromium_path():
    setting = os.environ.get("CHROMIUM")
    names = [setting] if setting else ["chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    if (path := chromium_path()) is None:
        if os.environ.get("CI") == "true":
            pytest.fail(NO_BROWSER)
        warnings.warn(NO_BROWSER, stacklevel=1)  # pytest keeps a skip's reason to itself
        pytest.skip(NO_BROWSER)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


def next_frame(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
