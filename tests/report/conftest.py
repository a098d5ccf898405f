import pytest

from distsched.report import render_page
from tests.browser import chromium


@pytest.fixture(scope="module")
def tab():
    """One for all tests, since each takes most of a second to open."""
    with chromium() as browser:
        yield browser.new_page(offline=True)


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

    def open_page(result, render=render_page):
        file.write_bytes(render(result))
        tab.goto(file.as_uri())
        return tab

    yield open_page
    tab.emulate_media(media="null")
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert trouble == []
