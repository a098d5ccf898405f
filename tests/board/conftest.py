from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.browser import LAPTOP
from distsched.board import serving
from distsched.board.storage.files import InputFiles, PlanFile
from distsched.board.work import worker
from distsched.board.work.desk import Desk
from distsched.formats import ReadOptions
from tests.board.boards import settle, write_plant
from tests.browser import chromium

QUICK = {"engine": "threads", "workers": 1, "iterations": 2, "proof": False}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the plant and its plan. Unsaved work is kept in it too."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setattr(worker, "LOOK_SECONDS", 0.02)
    write_plant(tmp_path)
    return tmp_path


@pytest.fixture
def boards(folder):
    """The boards that are running. Closing this ends them."""
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def start(boards):
    """Start a board in this process, and give its address."""

    def start_board(plan="plan.csv", out=None, source="plant", **search):
        file = PlanFile(plan and Path(plan), out and Path(out))
        desk = Desk(InputFiles(source, ReadOptions()), file, QUICK | search)
        return boards.enter_context(serving(desk))

    return start_board


@pytest.fixture(scope="module")
def tabs():
    """Two for all tests, in windows of their own, since a tab behind another draws slowly."""
    expect.set_options(timeout=20_000)
    with chromium() as browser:
        clipboard = ["clipboard-read", "clipboard-write"]
        yield [browser.new_page(viewport=LAPTOP, permissions=clipboard) for _ in range(2)]


@pytest.fixture
def visit(tabs, boards):
    """Open a board in a tab. A script's error, or a request to elsewhere, fails the test."""
    trouble, addresses = [], []
    listeners = {
        "pageerror": lambda error: trouble.append(error.stack or error.message),
        "request": lambda sent: sent.url.startswith(tuple(addresses)) or trouble.append(sent.url),
    }

    def open_board(address, tab=0, wait=True):
        addresses.append(address)
        tabs[tab].goto(address)
        if wait:
            expect(tabs[tab].locator("#cost")).to_be_visible(timeout=120_000)
            settle(tabs[tab])
        return tabs[tab]

    for page in tabs:
        for event, listener in listeners.items():
            page.on(event, listener)
    yield open_board
    for page in tabs:
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
        if page.url != "about:blank":
            page.goto("about:blank")
    assert trouble == []


@pytest.fixture
def page(start, visit):
    """A tab with the board on the saved plan."""
    return visit(start())
