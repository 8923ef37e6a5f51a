"""The chain's figures, the chart's past, and a market that changes under the page."""

import re

import pytest
from playwright.async_api import expect

from tests.console.console import CALL, HIGHER, PUT, VIEWS, order, quote, spread

pytestmark = pytest.mark.asyncio(loop_scope="module")

TOO_WIDE = """() => [...document.querySelectorAll("html, header, #class-bar, .scroll")]
    .filter((each) => each.scrollWidth > each.clientWidth)
    .map((each) => each.outerHTML.slice(0, 120))"""
SQUEEZED = """() => [...document.querySelectorAll("th")]
    .filter((each) => each.checkVisibility() && each.scrollWidth > each.clientWidth)
    .map((each) => `${each.closest("table").id} ${each.textContent}`)"""


async def test_the_chain_has_volatility_delta_and_days(console, venue):
    """1,474 days out and at the money, 8.00 is 16% of the spot: N(v / 2 * 4.04 ** 0.5) = 0.58."""
    venue.api("PUT", "/api/underlyings/XYZ", bid="49.99", ask="50.01")
    quote(venue, "7.90", "8.10")
    quote(venue, "7.90", "8.10", series=PUT)
    await expect(console.chain(CALL, "volatility")).to_have_text("20.1")
    await expect(console.chain(CALL, "delta")).to_have_text("0.58")
    await expect(console.chain(PUT, "delta")).to_have_text("-0.42")
    await expect(console.page.locator("#days")).to_have_text("1,474 days")
    await expect(console.page.locator("#chain")).not_to_contain_text("open")


async def test_away_quotes_come_in_the_same_message_as_the_chain(console, venue):
    venue.api("PUT", f"/api/away/CBOE/{CALL}", ask="1.15", ask_size=7)
    await expect(console.chain(CALL, "national-ask")).to_have_text("1.15")
    assert "1.15 (7)" in await console.page.inner_text("#away")


async def test_the_chart_has_quotes_from_before_the_page_opened(blank, venue):
    for bid, ask in (("3.00", "3.20"), ("2.00", "2.20"), ("1.00", "1.20")):
        quote(venue, bid, ask)
        venue.advance(20_000)
    await blank.visit(f"{venue.url}/#market/{CALL}")
    await expect(blank.page.locator("#chart")).to_contain_text("3.00")
    heights = re.findall(r" ([\d.]+)H", await blank.page.get_attribute("#chart .bid", "d"))
    assert len(set(heights)) == 3


async def test_what_is_listed_while_the_page_is_open_appears(console, venue):
    venue.api("POST", "/api/classes/XYZ/series", series=["XYZ300118C00060000"])
    await expect(console.rows("chain")).to_have_count(4)
    await console.chosen(CALL)
    venue.api("POST", "/api/classes", root="NEW", underlying="20")
    await console.page.get_by_role("combobox", name="Class").select_option("NEW")
    await expect(console.page.locator("#ticket-name")).to_contain_text("NEW")


async def test_close_asks_first(console, venue):
    await console.click("Close…")
    await console.press("Enter")
    await console.click("Close…")
    assert venue.api("GET", f"/api/books/{CALL}")["status"] == "open"
    await console.click("Close the class")
    await expect(console.page.locator("#statuses")).to_have_text("12 closed")
    await expect(console.chain(CALL, "volatility")).to_have_text("closed")


async def test_every_view_and_tab_fits_1024_px(console, venue):
    page = console.page
    quote(venue, "120.00", "125.00", size=5000)
    quote(venue, "100.00", "105.00", series=HIGHER)
    order(venue, "buy", 1000, "125.00")
    spread(venue, "sell", 5, "30.00")
    venue.logon("BROKER")
    await page.set_viewport_size({"width": 1024, "height": 700})
    await expect(console.chain(CALL, "position")).to_have_text("+1,000")
    for view in VIEWS:
        await console.view(view)
        for tab in await page.get_by_role("tab").all() or [page.locator("h1")]:
            await tab.click()
            assert await page.evaluate(TOO_WIDE) == [], view
            assert await page.evaluate(SQUEEZED) == [], view
