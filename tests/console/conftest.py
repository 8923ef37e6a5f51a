"""The system's Chromium, on an event loop that runs only while a test of its module does."""

import os
import shutil
from urllib.parse import urlsplit

import pytest
import pytest_asyncio
from playwright.async_api import async_playwright, expect

from tests.console.console import CALL, SETTINGS, Console
from tests.support.process import PATIENCE_S, VenueProcess

QUIET = [
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--no-first-run", "--disable-quic",
]  # fmt: skip


@pytest.fixture(scope="session")
def chromium():
    named = os.environ.get("CHROMIUM")
    names = [named] if named else ["chromium", "chromium-browser", "google-chrome"]
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"no browser: found none of {', '.join(names)}; set CHROMIUM to the path of one")
    return found


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser(chromium):
    expect.set_options(timeout=PATIENCE_S * 1000)
    async with async_playwright() as playwright:
        launched = await playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        await launched.close()


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def window(browser):
    """Tests take a tab each, since a new window costs more than most tests do."""
    context = await browser.new_context(viewport={"width": 1280, "height": 720})
    await context.new_page()
    return context


@pytest.fixture(scope="module")
def shared_venue(chromium, tmp_path_factory):
    path = tmp_path_factory.mktemp("console") / "settings.toml"
    path.write_text(SETTINGS)
    with VenueProcess("--config", path, "--clock", "manual") as venue:
        yield venue


@pytest.fixture
def venue(shared_venue):
    shared_venue.api("POST", "/api/reset")
    yield shared_venue
    shared_venue.hang_up()


@pytest_asyncio.fixture(loop_scope="module")
async def blank(window):
    """A page that has gone nowhere yet. Every test fails on a page error or a second origin."""
    page = await window.new_page()
    console = Console(page)
    yield console
    await page.close()
    assert console.errors == []
    urls = [*console.requests, *(socket.url for socket in console.sockets)]
    assert len({urlsplit(url).netloc for url in urls}) <= 1, urls


@pytest_asyncio.fixture(loop_scope="module")
async def console(venue, blank):
    await blank.visit(f"{venue.url}/#market/{CALL}")
    return blank
