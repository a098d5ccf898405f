"""A real browser for the tests of the pages and the board."""

import os
import warnings

import pytest

from benchmarks.browser import chromium_path, launched

NO_BROWSER = (
    "The tests of the pages and the board were skipped: they need Chromium or Chrome. Install one "
    "(Debian: apt-get install chromium), or set CHROMIUM to its path."
)


def chromium():
    if (path := chromium_path()) is None:
        if os.environ.get("CI") == "true":
            pytest.fail(NO_BROWSER)
        warnings.warn(NO_BROWSER, stacklevel=1)  # pytest keeps a skip's reason to itself
        pytest.skip(NO_BROWSER)
    return launched(path)
