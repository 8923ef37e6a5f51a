"""The tickets for an order and a spread: what they send, and what they must not."""

import pytest
from playwright.async_api import expect

from tests.console.console import CALL, HIGHER, PUT, orders, quote, spread

pytestmark = pytest.mark.asyncio(loop_scope="module")


def quote_the_legs(venue):
    """So "buy the 50 call, sell the 55 call" is derived 0.95 x 1.10."""
    quote(venue, "2.00", "2.10")
    quote(venue, "1.00", "1.05", series=HIGHER)


async def test_another_series_clears_every_price_and_a_blank_one_is_not_sent(console, venue):
    page = console.page
    quote(venue, "9.40", "9.80")
    quote(venue, "0.05", "0.10", series=PUT)
    await console.fill("quote", bid="9.40")
    await console.fill("qcc", price="9.60")
    await console.fill("away", ask="9.80")
    await console.click_price(CALL, "bid", "9.40")
    await expect(page.locator("#order-form [name=price]")).to_have_value("9.40")
    await console.chain(PUT, "delta").click()
    await console.chosen(PUT)
    for form, name in [("order", "price"), ("quote", "bid"), ("qcc", "price"), ("away", "ask")]:
        await expect(page.locator(f"#{form}-form [name={name}]")).to_have_value("")
    await expect(await console.submit("order")).to_contain_text("a limit order needs a price")
    assert orders(venue, "side") == []

    result = await console.submit("order", type="market")
    await expect(result).to_contain_text("at market: 10 filled at 0.05")


async def test_it_says_the_side_the_value_and_how_far_through_the_market(console, venue):
    page, button = console.page, console.page.locator("#order-form .primary")
    worth = page.locator("#order-form .worth")
    quote(venue)
    await console.click_price(CALL, "ask", "1.20")
    await expect(button).to_have_text("Buy 10 at 1.20")
    await expect(worth).to_have_text("You pay up to $1,200.00.")
    buy_colour = await button.evaluate("button => getComputedStyle(button).backgroundColor")
    await console.fill("order", side="sell", quantity="1,000", price="0.85")
    await expect(button).to_have_text("Sell 1,000 at 0.85")
    await expect(button).not_to_have_css("background-color", buy_colour)
    await expect(worth).to_have_text(
        "You receive at least $85,000.00. That is 0.15 below the national bid."
    )


async def test_a_second_enter_or_click_sends_nothing_until_the_ticket_is_changed(console, venue):
    button = console.page.locator("#order-form .primary")
    await console.fill("order", price="1.00")
    await console.press("Enter", "Enter")
    await expect(button).to_have_text("Sent")
    await console.press("Enter")
    await button.dblclick(force=True)
    await console.click("Again")
    await expect(button).to_have_text("Buy 10 at 1.00")
    await console.press("Enter")
    await expect(button).to_have_text("Sent")
    await console.submit("order", price="0.95")
    await expect(console.rows("own-orders", "0.95")).to_be_visible()
    assert orders(venue, "price") == [("0.95",), ("1.00",), ("1.00",)]


async def test_each_instruction_reaches_the_venue(console, venue):
    await console.page.get_by_text("Instructions").click()
    result = await console.submit(
        "order", type="stop-limit", price="1.30", stop_price="1.25", time_in_force="gtd",
        until="2026-01-05 16:00", display_quantity="2", post_only=True, account="A1",
        position_effect="open",
    )  # fmt: skip
    await expect(result).to_contain_text(
        "at 1.30, stop 1.25, showing 2, post only, until 5 Jan 26 16:00:00: 10 waiting"
    )
    await expect(console.page.locator("#order-folded")).to_have_text(
        "showing 2, post only, to open, account A1"
    )
    await console.submit("order", type="stop", until="2026-01-09", post_only=False)
    await expect(result).to_contain_text("at market, stop 1.25, showing 2, through 9 Jan 26")
    await console.submit("order", until="Friday")
    await expect(result).to_contain_text("write the expiry as")

    # The stop price and the expiry are put away, so they are not sent.
    await console.submit(
        "order", type="limit", time_in_force="ioc", display_quantity="", min_quantity="4"
    )
    await expect(result).to_contain_text("at 1.30, minimum 4: cancelled. MINIMUM_UNFILLED")
    await console.submit("order", min_quantity="", all_or_none=True)
    await expect(result).to_contain_text("FOK_UNFILLED")
    assert set(orders(venue, "account", "position_effect")) == {("A1", "open")}


async def test_a_spread_is_built_by_clicking_and_pays_the_derived_offer(console, venue):
    page = console.page
    quote_the_legs(venue)
    await page.click("#tab-spread")
    await console.click_price(CALL, "ask", "2.10")
    await console.click_price(HIGHER, "bid", "1.00")
    await expect(page.locator("#derived button:visible b")).to_have_text(
        ["pay 1.10", "pay 1.02", "pay 0.95"]
    )
    await page.get_by_role("button", name="Derived offer (10)").click()
    await expect(page.locator("#spread-value")).to_have_text("You pay up to $1,100.00.")
    await console.press("4", "Enter", "Enter")
    await expect(page.locator("#spread-form output")).to_contain_text(
        "Spread of 4 XYZ 18 Jan 30 +50C −55C to pay 1.10: 4 filled to pay 1.10."  # noqa: RUF001
    )
    await expect(console.chain(CALL, "position")).to_have_text("+4")
    await expect(console.chain(HIGHER, "position")).to_have_text("-4")
    await expect(console.cells("tape", None).last).to_have_text("Spread")
    assert orders(venue, "filled") == [(4,)]


async def test_a_credit_spread_from_the_keys_says_receive_and_is_sent_negative(console, venue):
    page = console.page
    quote_the_legs(venue)
    await console.press("m", "s", "ArrowDown", "b", "m")
    await expect(page.locator("#derived button:visible b")).to_have_text(
        ["receive 0.95", "receive 1.03", "receive 1.10"]
    )
    await expect(page.get_by_role("radio", name="Receive")).to_be_checked()
    await console.fill("spread", way="pay", price="1.00")
    await expect(page.locator("#spread-warning")).to_contain_text("1.95 worse")
    result = await console.submit("spread", way="receive", price="-1.00")
    await expect(result).to_contain_text("no sign")
    await console.submit("spread", price="1.00")
    await expect(result).to_contain_text("to receive 1.00: 10 open.")
    await expect(page.locator("#derived [value=restingBid] b")).to_have_text("receive 1.00")
    assert orders(venue, "side", "price") == [("buy", "-1.00")]

    await console.click("Reverse")
    await expect(page.locator("#spread-form [name=price]")).to_have_value("")
    await expect(page.locator("#derived [value=restingAsk] b")).to_have_text("pay 1.00")
    await expect(page.get_by_role("radio", name="Pay")).to_be_checked()


async def test_legs_that_make_no_strategy_say_why_and_another_class_clears_them(console):
    page = console.page
    await console.press("m", "b", "b", "ArrowDown", "s", "s")
    await expect(page.locator("#spread-note")).to_contain_text("not in lowest terms")
    await console.click("One fewer of 18 Jan 30 50C")
    await expect(page.locator("#derived")).to_be_visible()
    await page.get_by_role("combobox", name="Class").select_option("ABC")
    await expect(page.locator("#legs li")).to_have_count(0)


async def test_a_resting_spread_is_listed_and_opens_in_the_ticket(console, venue):
    quote_the_legs(venue)
    spread(venue, "sell", 5, "1.05")
    await console.view("Orders")
    await expect(console.cells("orders", "BROKER")).to_contain_text(["Spread", "receive 1.05"])
    await console.tab("Spreads")
    await expect(console.cells("strategies", None)).to_contain_text(
        ["1.05 (5)", "0.95 (10)", "1.10 (10)"]
    )
    await console.rows("strategies").click()
    await expect(console.page.locator("#derived [value=restingAsk] b")).to_have_text("pay 1.05")
