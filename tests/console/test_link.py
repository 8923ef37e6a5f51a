"""The page as a whole: other venues, reset, losing the venue, and what it costs the venue."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.async_api import expect

from tests.console.console import CALL, SETTINGS, VIEWS, Console, order, quote

pytestmark = pytest.mark.asyncio(loop_scope="module")

UNNAMED = """() => [...document.querySelectorAll("input, select, button")]
    .filter((each) => !(each.labels.length || each.ariaLabel || each.matches("button:not(:empty)")))
    .map((each) => each.outerHTML)"""
SET_HIDDEN = """(hidden) => {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""


async def test_the_demo_venue_on_a_real_clock(blank, start_venue):
    page = blank.page
    await blank.visit(start_venue().url)
    await expect(page.get_by_role("button", name="Advance")).to_be_hidden()
    await expect(page.locator("#clock")).not_to_have_text(await page.inner_text("#clock"))
    await expect(blank.rows("chain")).to_have_count(5)
    result = await blank.submit("order", participant="ANYONE", quantity="1", type="market")
    await expect(result).to_contain_text("Buy 1 XYZ")
    await expect(blank.rows("own-orders")).to_contain_text(["filled"])
    for view in VIEWS:
        await blank.view(view)
        assert await page.evaluate("document.documentElement.scrollWidth") == 1280
    assert await page.evaluate(UNNAMED) == []


@pytest.mark.parametrize("keep_sessions", [False, True])
async def test_reset_empties_what_was_shown(console, venue, keep_sessions):
    venue.logon("COPY")
    quote(venue)
    order(venue, "buy", 1, "1.20")
    venue.advance(5000)
    await expect(console.rows("tape")).to_have_count(1)
    await expect(console.rows("own-orders")).to_have_count(1)
    await console.click("Reset…")
    await console.click("Keep going")
    assert len(venue.api("GET", "/api/trades")) == 1

    await console.click("Reset…")
    await console.submit("reset", keep_sessions=keep_sessions)
    await expect(console.page.locator("#clock")).to_contain_text("15:00:00.000")
    assert [each["state"] for each in venue.api("GET", "/api/sessions") if each["peer"]] == [
        "active"
    ] * keep_sessions
    await expect(console.rows("tape")).to_have_count(0)
    await expect(console.rows("own-orders")).to_have_count(0)
    quote(venue, "2.00", "2.20")
    await expect(console.page.locator("#ticket-nbbo")).to_have_text("2.00 x 2.20")


async def test_a_refused_reset_says_why(blank, start_venue, tmp_path):
    await blank.visit(start_venue("--data", tmp_path / "data", settings=SETTINGS).url)
    await blank.click("Reset…")
    await blank.click("Reset")
    await expect(blank.page.locator("#reset-form output")).to_contain_text("RESET_REFUSED")


async def test_it_says_when_the_venue_is_lost_and_comes_back(blank, start_venue):
    page = blank.page
    first = start_venue(settings=SETTINGS)
    quote(first)
    order(first, "buy", 1, "1.20")
    await blank.visit(f"{first.url}/#market/{CALL}")
    await expect(blank.rows("tape")).to_have_count(1)
    first.close()
    await expect(page.get_by_role("alert")).to_contain_text("Lost the venue")
    result = await blank.submit("order", price="0.85")
    await expect(result).to_contain_text("did not answer")

    second = start_venue("--http-port", first.http_port, settings=SETTINGS)
    quote(second, "2.00", "2.20")
    await expect(page.locator("#ticket-nbbo")).to_have_text("2.00 x 2.20")
    await expect(page.get_by_role("alert")).to_be_hidden()
    await expect(blank.rows("tape")).to_have_count(0)
    await expect(page.locator("#order-form [name=price]")).to_have_value("0.85")
    await expect(page.locator("#order-form .primary")).to_be_focused()


async def test_a_token_in_the_address_is_enough(blank, start_venue):
    token = "a-token-for-this-test-only"
    venue = start_venue(settings=SETTINGS, env={"STRIKELINE_TOKEN": token})
    assert venue.request("GET", "/api/venue")[0] == 401
    await blank.visit(f"{venue.url}/?token={token}")
    await blank.chosen(CALL)
    await expect(await blank.submit("order", price="1.00")).to_contain_text("10 open")
    assert token not in blank.page.url


async def test_a_large_venue_is_followed_one_chain_at_a_time(blank, start_venue):
    strikes = list(range(10, 90))
    venue = start_venue(settings=SETTINGS.replace("[45, 50, 55]", str(strikes)))
    await blank.visit(f"{venue.url}/#market/{CALL}")
    await expect(blank.chain(CALL).first).to_be_in_viewport()
    await blank.press("]")
    quote(venue, series="XYZ300215C00050000")
    await expect(blank.page.locator("#ticket-nbbo")).to_have_text("1.00 x 1.20")
    query = parse_qs(urlsplit(blank.sockets[-1].url).query)
    assert {symbol[:9] for symbol in query["symbols"][0].split(",")} == {"XYZ300215"}
    assert int(query["interval_ms"][0]) > 0

    await blank.page.get_by_role("combobox", name="Class").select_option("ABC")
    await blank.chosen("ABC300118C00100000")
    await expect(blank.page.locator("#depth-status")).to_have_text("open")


async def test_it_asks_only_for_the_view_in_sight_and_for_nothing_while_hidden(browser, venue):
    page = await browser.new_page()  # in a window of its own, which the fake clock takes over
    blank = Console(page)
    await page.clock.install()
    await blank.visit(f"{venue.url}/#sessions")
    await expect(blank.rows("sessions")).to_have_count(3)
    asked = {urlsplit(url).path for url in blank.requests}
    assert asked.isdisjoint({"/api/risk", "/api/orders", "/api/messages", "/api/trades"})

    async with blank.sockets[-1].expect_event("close"):
        await page.evaluate(SET_HIDDEN, True)
    blank.requests.clear()
    await page.clock.run_for(60_000)
    # Requests are reported in order, so any that the minute brought come before this one.
    await page.evaluate("fetch('/healthz').then(() => {})")
    assert blank.requests == [f"{venue.url}/healthz"]

    await page.evaluate(SET_HIDDEN, False)
    await blank.is_live()
    await page.close()
    assert blank.errors == []


async def test_the_theme_follows_the_system_until_it_is_chosen(console):
    page, body = console.page, console.page.locator("body")
    light, dark = re.compile(r"rgb\(2\d\d,"), re.compile(r"rgb\(\d\d?,")
    await expect(body).to_have_css("background-color", light)
    await page.emulate_media(color_scheme="dark")
    await expect(body).to_have_css("background-color", dark)
    await console.click("Theme: system")
    await page.reload()
    await expect(body).to_have_css("background-color", light)
    await console.chosen(CALL)
