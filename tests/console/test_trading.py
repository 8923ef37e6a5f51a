"""The market and its rules, on a venue with listed participants and a manual clock."""

import re

import pytest
from playwright.async_api import expect

from tests.console.console import CALL, PUT, order, quote

pytestmark = pytest.mark.asyncio(loop_scope="module")
NAME = "XYZ 18 Jan 30 50 call"


async def test_an_order_fills_and_every_panel_shows_it(console, venue):
    page = console.page
    await expect(await console.submit("quote", "Send quote", bid="1.00", ask="1.20")).to_have_text(
        "Quoted 1.00 x 1.20."
    )
    await console.click_price(CALL, "ask", "1.20")
    await page.keyboard.type("4")
    await console.press("Enter")

    await expect(page.locator("#order-form output")).to_contain_text(
        f"Buy 4 {NAME} at 1.20: 4 filled at 1.20."
    )
    await expect(console.chain(CALL)).to_have_text(
        ["+4", "", "", "4", "1.20", "1.00", "1.20", "10", "1.00", "1.20", "6"]
    )
    await expect(console.cells("depth", "1.20")).to_have_text(["10", "1.00", "1.20", "6"])
    await expect(console.cells("tape", "1.20")).to_have_text(["15:00:00", "50C", "4", "1.20", ""])
    await expect(page.locator("#chart circle title")).to_have_text(["4 at 1.20"])
    assert [(t["buyer"], t["seller"]) for t in venue.api("GET", "/api/trades")] == [
        ("BROKER", "MM1")
    ]

    await console.rows("own-orders", "filled").click()
    await expect(console.rows("steps", "bought 4 at 1.20 from MM1")).to_contain_text("The book")


async def test_an_open_order_is_cancelled_from_its_explanation(console, venue):
    order(venue, "buy", 3, "0.50", cl_ord_id="A/1 ?#%")
    await console.view("Orders")
    await console.rows("orders", "A/1 ?#%").click()
    await console.click("Cancel order")
    await expect(console.page.locator("#explanation-order")).to_contain_text("cancelled")
    assert venue.api("GET", "/api/orders?status=open") == []


async def test_an_exposure_counts_down_in_market_time(console, venue):
    quote(venue, ask="1.30")
    result = await console.submit("away", "Set away quote", ask="1.20")
    await expect(result).to_have_text(re.compile(r"ABBO is now . x 1\.20"))
    await expect(console.rows("away", "AWAY")).to_contain_text("1.20 (100)")
    result = await console.submit("order", quantity="50", price="1.30")
    await expect(result).to_contain_text("50 exposed")
    await expect(console.page.locator("#chain [data-exposed=call]")).to_have_text("50.00")
    await expect(console.rows("exposures-brief")).to_contain_text(["1,000 ms"])

    await console.view("Rules")
    await console.page.get_by_label("Milliseconds to advance").fill("400")
    await console.click("Advance")
    await expect(console.rows("exposures", "BROKER")).to_contain_text("600 ms")
    exposure_id = venue.api("GET", "/api/exposures")[0]["exposure_id"]
    venue.api("POST", "/api/responses/MM1", exposure_id=exposure_id, price="1.15", quantity=10)
    venue.advance(600)
    await expect(console.rows("exposures", "BROKER")).to_contain_text("ran its time")

    # The 40 that were routed printed elsewhere.
    await console.view("Market")
    await expect(console.rows("own-orders")).to_contain_text(["filled"])
    await expect(console.cells("tape", None)).to_have_text(
        ["15:00:01", "50C", "10", "1.15", "Exposure"]
    )


async def test_a_page_opened_late_finds_earlier_trades_and_a_running_exposure(blank, venue):
    quote(venue, ask="1.30")
    order(venue, "sell", 2, "1.00")
    venue.api("PUT", f"/api/away/AWAY/{CALL}", ask="1.20", ask_size=100)
    order(venue, "buy", 5, "1.30", cl_ord_id="LATE")
    venue.advance(250)
    await blank.visit(f"{venue.url}/#market/{CALL}")
    await expect(blank.rows("tape")).to_contain_text(["1.00"])
    await expect(blank.rows("exposures-brief")).to_contain_text(["750 ms"])
    venue.api("DELETE", "/api/orders/BROKER/LATE")
    await expect(blank.rows("exposures-brief")).to_contain_text(["ended early"])


async def test_a_monitor_fills_up_and_trips(console, venue):
    await console.view("Rules")
    result = await console.submit("risk", "Set limit", percentage="100")
    await expect(result).to_have_text("The limit in XYZ is 100% in 15,000 ms.")
    quote(venue, size=100)
    order(venue, "buy", 90, "1.20")
    await expect(console.cells("risk", "XYZ")).to_have_text(
        ["MM1", "XYZ", "90%", "100%", "15 s fixed", "1"]
    )
    order(venue, "buy", 10, "1.20")
    await expect(console.cells("trips", "MM1")).to_have_text(
        ["15:00:00", "MM1", "XYZ", "100%", "100%", "-100%", "0%", "1"]
    )
    await expect(console.cells("risk", "XYZ").last).to_have_text("0")


async def test_limits_in_contracts_and_reentry(console, venue):
    await console.view("Rules")
    limits = {"percentage": "", "volume": "1,500", "delta": "40", "reentry": "true"}
    result = await console.submit("risk", "Set limit", **limits)
    await expect(result).to_have_text(
        "The limit in XYZ is 1,500 volume or 40 delta in 15,000 ms. "
        "After a trip, the maker must re-enter."
    )
    quote(venue, size=100)
    order(venue, "buy", 35, "1.20")
    order(venue, "sell", 5, "1.00")
    volume, delta = console.cells("risk", "vol"), console.cells("risk", "delta")
    await expect(volume).to_have_text(["MM1", "XYZ", "40", "1,500 vol", "15 s fixed", "1"])
    await expect(delta).to_have_text(["MM1", "XYZ", "30", "40 delta", "15 s fixed", "1"])
    await expect(console.rows("risk")).to_have_count(2)
    order(venue, "buy", 12, "1.20")
    await expect(console.cells("trips", "MM1")).to_have_text(
        ["15:00:00", "MM1", "XYZ", "42", "40 delta", "-42%", "0%", "1"]
    )
    await expect(delta.nth(2)).to_have_text("must re-enter")
    await console.click("Re-enter")
    await expect(result).to_have_text("MM1 may quote in XYZ.")
    await expect(delta.nth(2)).to_have_text("0")
    await console.submit("risk", "Set limit", volume="0", delta="0")
    await expect(result).to_have_text("The monitor is off in XYZ.")


async def test_halt_and_the_openings_imbalance(console, venue):
    await console.click("Halt")
    await expect(console.chain(PUT, "volatility")).to_have_text("halted")
    quote(venue)
    order(venue, "buy", 50)
    await console.click("Open")
    await expect(console.page.locator("#imbalance")).to_have_text(
        "Imbalance, round 1: 40 to buy unfilled at 1.30. Quote range 0.90 to 1.30."
    )
    await console.view("Rules")
    await expect(console.cells("opening", NAME)).to_have_text(
        [NAME, "imbalance", "new interest", "1", "Buy 40", "1.30", "50", "10", "0.90 to 1.30"]
    )
    await expect(console.rows("opening", "18 Jan 30 50 put")).to_contain_text("valid-width quote")

    venue.advance(3000)
    await expect(console.rows("opening", NAME)).to_have_count(0)
    await console.view("Market")
    await expect(console.rows("tape")).to_contain_text(["Opening"])


async def test_a_qcc_is_refused_in_place_and_then_trades(console, venue):
    quote(venue)
    result = await console.submit("qcc", "Send QCC", price="1.35")
    await expect(result).to_have_text(
        "QCC_OUTSIDE_NBBO: 1.35 is above the national best offer 1.20"
    )
    await expect(console.page.locator("#qcc-form [name=price]")).to_have_value("1.35")

    await console.submit("qcc", "Send QCC", price="1.10", stock_quantity="50000")
    await expect(result).to_contain_text("crossed 1,000 at 1.10")
    await expect(console.rows("tape")).to_contain_text(["QCC"])
    await console.view("Rules")
    await expect(console.rows("crosses")).to_contain_text(["Traded", "QCC_OUTSIDE_NBBO"])
    assert venue.api("GET", "/api/qcc")[-1]["stock_quantity"] == "50000"


async def test_a_bad_order_gives_its_reason_and_leaves_nothing(console, venue):
    for quantity, price, reason in [
        ("1", "1.01", "INVALID_INCREMENT: 1.01 is not a multiple of 0.05"),
        ("1.5", "1.00", "the quantity must be a whole number"),
        ("1", "1,20", "the price must be a number"),
    ]:
        result = await console.submit("order", quantity=quantity, price=price)
        await expect(result).to_contain_text(reason)
        await expect(result).to_have_attribute("data-refused", "")
    assert venue.api("GET", "/api/orders") == []


async def test_only_listed_participants_who_may_act_are_offered(console):
    await expect(console.page.locator("#order-form [name=participant] option")).to_have_text(
        ["BROKER", "MM1"]
    )
    await expect(console.page.locator("#quote-form [name=participant] option")).to_have_text(
        ["MM1"]
    )


async def test_trading_from_the_keyboard_alone(console, venue):
    later_put = "XYZ300215P00055000"
    quote(venue, series=later_put)
    await console.press("c", "ArrowRight")
    await console.chosen(PUT)
    await console.press("Home", "ArrowUp")
    await console.chosen("XYZ300118P00045000")
    await console.press("ArrowDown", "ArrowDown", "]")
    await console.chosen(later_put)
    await expect(console.page.locator("#ticket-nbbo")).to_have_text("1.00 x 1.20")

    # In a field, 3 is a quantity and not the third view.
    await console.press("s", "3", "Enter")
    await expect(console.page.locator("#order-form output")).to_contain_text("3 filled at 1.00")
    await console.press("Escape")
    await expect(console.page.locator("#chain")).to_be_focused()
    await console.press(".")
    await expect(console.page.locator("#clock")).to_contain_text("15:00:01.000")

    await console.press("3")
    await expect(console.rows("orders")).to_have_count(1)
    await console.press("l", "Enter")
    await expect(console.rows("steps", "sold 3 at 1.00")).to_be_visible()
    await console.press("Escape")
    await expect(console.rows("orders")).to_be_focused()
    await console.press("?")
    await expect(console.page.get_by_role("dialog", name="Keys")).to_be_visible()


async def test_updates_keep_a_half_filled_form_focus_and_selected_text(console, venue):
    page = console.page
    order(venue, "buy", 1, "0.50", cl_ord_id="FIRST", time_in_force="ioc")
    await console.press("o", "7", "Tab", "1", ".")
    quote(venue)
    await expect(page.locator("#ticket-nbbo")).to_have_text("1.00 x 1.20")
    await console.press("1", "5")
    await expect(page.locator("#order-form [name=price]")).to_have_value("1.15")
    await expect(page.locator("#order-form [name=quantity]")).to_have_value("7")

    first = console.rows("own-orders", "FIRST")
    await first.focus()
    await first.locator("td").nth(1).evaluate("cell => getSelection().selectAllChildren(cell)")
    for number in range(100):
        order(venue, "buy", 1, "0.50", cl_ord_id=f"N{number}")
    await expect(console.rows("own-orders").first).to_contain_text("N99")
    await expect(first).to_be_focused()
    assert (await page.evaluate("getSelection().toString()")).strip() == "FIRST"


async def test_a_stop_order_reads_as_waiting_until_it_is_elected(console, venue):
    order(venue, "buy", 3, None, cl_ord_id="STOP", stop_price="1.00")
    await console.view("Orders")
    await expect(console.rows("orders", "stop waiting")).to_contain_text("stop 1.00, day")
    await console.rows("orders", "STOP").click()
    summary = console.page.locator("#explanation-order")
    await expect(summary).to_contain_text("at market, stop 1.00: 3 waiting for the stop price.")
    quote(venue, bid="1.00", ask="1.20")
    await expect(console.rows("steps", "was elected")).to_contain_text("Stop orders")
    await expect(summary).to_contain_text("3 filled at 1.20.")
