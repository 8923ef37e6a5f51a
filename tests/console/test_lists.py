"""Orders, fills, positions and quotes, and what a trader or the operator does from their rows."""

import re

import pytest
from playwright.async_api import expect

from tests.console.console import CALL, PUT, order, orders, quote, spread

pytestmark = pytest.mark.asyncio(loop_scope="module")
NAME = "XYZ 18 Jan 30 50 call"


async def test_an_order_has_its_time_and_is_amended_and_cancelled_from_its_row(console, venue):
    venue.advance(5000)
    order(venue, "buy", 8, "0.50", cl_ord_id="A", display_quantity=2, expire_date="2026-01-09")
    await expect(console.cells("own-orders", None).first).to_have_text("15:00:05")
    await expect(console.chain(CALL, "bid")).to_have_class(re.compile("mine"))
    await console.act_on("own-orders", NAME, "Amend")
    result = await console.submit("amend", price="0.51")
    await expect(result).to_contain_text("INVALID_INCREMENT")
    await console.submit("amend", price="0.55", quantity="6", display_quantity="")
    await expect(console.page.locator("#row-result")).to_contain_text(
        f"Buy 6 {NAME} at 0.55, through 9 Jan 26: 6 open."
    )
    await console.act_on("own-orders", "0.55", "Cancel")
    await expect(console.rows("own-orders")).to_contain_text(["cancelled"])
    await expect(console.rows("own-orders").get_by_role("button")).to_have_count(0)


async def test_a_sold_spread_is_amended_and_cancelled_from_the_keys(console, venue):
    spread(venue, "sell", 5, "1.05")
    await expect(console.rows("own-orders")).to_contain_text(["receive 1.05"])
    await console.press("l", "e")
    await console.page.keyboard.type("1.15\n")
    await expect(console.rows("own-orders")).to_contain_text(["receive 1.15"])
    assert orders(venue, "side", "price") == [("sell", "1.15")]
    await console.press("Delete")
    await expect(console.rows("own-orders")).to_contain_text(["cancelled"])


async def test_no_row_moves_under_a_pointer_that_is_on_its_button(console, venue):
    order(venue, "buy", 1, "0.50", cl_ord_id="AIMED")
    await console.rows("own-orders").get_by_role("button", name="Cancel").hover()
    order(venue, "buy", 1, "0.45", cl_ord_id="LATER")
    venue.api("PUT", "/api/orders/BROKER/AIMED", price="0.55")
    await expect(console.rows("own-orders", "0.55")).to_be_visible()
    await console.page.mouse.down()
    await console.page.mouse.up()
    await expect(console.rows("own-orders")).to_contain_text(["open", "cancelled"])
    assert orders(venue, "price", "leaves") == [("0.45", 1), ("0.55", 0)]


async def test_cancel_all_asks_and_takes_only_ones_own(console, venue):
    order(venue, "buy", 1, "0.50")
    spread(venue, "buy", 1, "0.50")
    venue.api("POST", "/api/orders/MM1", series=PUT, side="buy", quantity=1, price="0.50")
    await console.click("Cancel all…")
    await console.press("Enter")
    await console.click("Cancel all…")
    assert orders(venue, "leaves") == [(1,)] * 3
    await console.click("Cancel all orders")
    await expect(console.page.locator("#row-result")).to_have_text("Orders cancelled: 2.")
    assert orders(venue, "participant", "leaves") == [("MM1", 1), ("BROKER", 0), ("BROKER", 0)]


async def test_the_operators_cancel_reaches_the_owner_unasked(console, venue):
    wire, text = venue.logon("BROKER"), "<b>by the desk</b>"
    wire.order("<i>A</i>", "buy", 1, "1.00", CALL)
    wire.expect("150=0")
    await console.view("Orders")
    await console.act_on("orders", "BROKER", "Operator…")
    await expect(console.page.locator("#question-title")).to_contain_text("<i>A</i>")
    await console.submit("question", text=text)
    await expect(console.rows("orders")).to_contain_text(["cancelled"])
    wire.expect(f"150=4|11=<i>A</i>|41=|58=CANCELLED_BY_VENUE: {text}")


async def test_positions_show_their_profit_and_fill_the_ticket_to_flatten(console, venue):
    page = console.page
    quote(venue, series=PUT)
    order(venue, "buy", 4, "1.20", series=PUT)
    quote(venue, "1.50", "1.70", series=PUT)
    order(venue, "sell", 1, "1.50", series=PUT)
    await console.press("p")
    await expect(console.cells("own-positions", None)).to_have_text(
        ["XYZ 18 Jan 30 50 put", "+3", "1.20", "1.60", "+$120.00", "+$30.00", "+$150.00", "Flatten"]
    )
    await expect(page.locator("#own-profit")).to_have_text("Profit +$150.00")
    await expect(console.chain(PUT, "bid")).to_have_text("1.50")
    await console.act_on("own-positions", None, "Flatten")
    await console.chosen(PUT)
    await expect(page.locator("#order-form .primary")).to_have_text("Sell 3 at 1.50")

    await console.view("Orders")
    await console.tab("Positions")
    await expect(console.cells("positions", "MM1")).to_contain_text(["-3", "-$150.00"])


async def test_ones_own_quotes_are_listed_marked_amended_and_pulled(console, venue):
    quote(venue)
    quote(venue, "2.00", "2.20", series=PUT)
    order(venue, "buy", 4, "1.20")
    await console.tab("Quotes")
    await expect(console.cells("own-quotes", NAME)).to_contain_text(["10", "1.00", "1.20", "6"])
    await expect(console.page.locator("#depth .mine")).to_have_text(["1.00", "1.20"])
    await console.act_on("own-quotes", "put", "Amend")
    await console.page.keyboard.type("2.05\n")
    await expect(console.chain(PUT, "bid")).to_have_text("2.05")
    await console.act_on("own-quotes", "call", "Pull")
    await expect(console.chain(CALL, "bid")).not_to_have_text("1.00")
    await console.click("Pull all")
    await expect(console.rows("own-quotes")).to_have_count(0)


async def test_a_correction_and_a_bust_show_on_the_tape_the_chart_and_the_lists(console, venue):
    page = console.page
    quote(venue)
    order(venue, "buy", 4, "1.20")
    await console.rows("tape").click()
    await expect(await console.submit("correct", quantity="5")).to_contain_text("INVALID_QUANTITY")
    await console.submit("correct", price="1.15", quantity="3")
    await expect(console.cells("tape", None)).to_contain_text(["3", "1.15", "Corrected"])
    await expect(page.locator("#chart circle title")).to_have_text(["3 at 1.15"])
    await console.tab("Fills")
    await expect(console.cells("own-fills", None)).to_contain_text(
        ["Buy", "$345.00", "MM1", "Corrected from 4 at 1.20"]
    )

    await console.view("Orders")
    await console.tab("Trades")
    await console.act_on("trades", "BROKER", "Bust")
    await console.click("Bust the trade")
    await expect(console.rows("trades")).to_contain_text(["Busted"])
    await console.view("Market")
    await expect(console.cells("tape", None)).to_contain_text(["4", "1.15", "Busted"])
    await expect(page.locator("#chart circle")).to_have_count(0)
    await expect(console.chain(CALL, "position")).to_have_text("")
