"""Sessions, refused logons, faults and the FIX log."""

import pytest
from playwright.async_api import expect

from tests.console.console import CALL, quote

pytestmark = pytest.mark.asyncio(loop_scope="module")


async def test_a_session_shows_its_numbers_and_takes_faults(console, venue):
    wire = venue.logon("BROKER")
    await console.view("Sessions")
    await expect(console.cells("sessions", "BROKER")).to_contain_text(
        ["BROKER", "orders", "order-entry", "logged on", "2", "2", "127.0.0.1"]
    )
    await console.rows("sessions", "BROKER").click()
    await expect(await console.submit("fault", "Inject", fault="reject")).to_have_text(
        "BROKER: reject 1."
    )
    await expect(console.rows("sessions", "BROKER")).to_contain_text("Faults: reject 1")
    wire.order("A", "buy", 1, "1.00", CALL)
    wire.expect("35=8|11=A|150=8")

    result = await console.submit("fault", "Inject", fault="disconnect")
    await expect(console.rows("sessions", "BROKER")).to_contain_text("a disconnect was injected")
    assert wire.read() is None
    await console.click("Inject")
    await expect(result).to_have_text("NOT_LOGGED_ON: BROKER is not logged on")


async def test_a_refused_logon_gives_its_reason_and_decodes(console, venue):
    wire = venue.connect("STRANGER")
    wire.send("A", "98=0|108=30|554=hunter2")
    assert wire.read() is None
    await console.view("Sessions")
    refusal = console.rows("refused", "STRANGER is not a listed participant")
    await refusal.click()
    await expect(console.cells("decoded", "HeartBtInt")).to_have_text(["108", "HeartBtInt", "30"])
    await expect(console.page.locator("body")).not_to_contain_text("hunter2")


async def test_the_log_is_searched_decoded_and_followed(console, venue):
    quote(venue)
    wire = venue.logon("BROKER")
    wire.order("NEEDLE", "buy", 2, "1.20", CALL)
    wire.order("HAY", "buy", 1, "0.50", CALL)
    wire.drain()
    await console.press("/")
    await expect(console.rows("messages", "HAY")).to_have_count(2)
    await console.page.keyboard.type("11=needle")
    await expect(console.rows("messages").locator("td:last-child")).to_have_text(
        ["NEEDLE · trade · buy 2 at 1.20", "NEEDLE · new · buy 2 at 1.20", "NEEDLE · buy 2 at 1.20"]
    )

    await console.press("ArrowDown")
    await expect(console.cells("decoded", "ExecType")).to_have_text(
        ["150", "ExecType", "F · trade"]
    )
    await console.press("End")
    await expect(console.page.locator("#decoded-title")).to_have_text("NewOrderSingle")

    wire.order("NEEDLE-2", "buy", 1, "0.50", CALL)
    await expect(console.rows("messages")).to_have_count(5)
    await expect(console.rows("messages").last).to_be_focused()
    await console.click("Explain order")
    await expect(console.rows("steps", "bought 2 at 1.20 from MM1")).to_be_visible()


async def test_markup_in_a_cl_ord_id_and_a_text_shows_as_text(console, venue):
    page = console.page
    cl_ord_id, text = '<u id="marked">A&amp;B</u>', '<img id="marked" src="/x"><b>bold</b>'
    wire = venue.logon("BROKER")
    wire.order(cl_ord_id, "buy", 1, "1.00", CALL, f"58={text}")
    wire.expect("35=8|150=0")

    await console.view("FIX log")
    await console.rows("messages", text).click()
    await expect(console.cells("decoded", "ClOrdID").last).to_have_text(cl_ord_id)
    await expect(console.cells("decoded", text)).to_have_text(["58", "Text", text])
    await expect(page.locator("#decoded-raw")).to_contain_text(f"58={text}|")

    await console.view("Orders")
    await console.rows("orders", cl_ord_id).click()
    await expect(page.locator("#explanation-title")).to_contain_text(cl_ord_id)
    await expect(console.rows("steps").first).to_contain_text(cl_ord_id)
    await console.press("Escape")
    result = await console.submit("order", "Send order", price="1.00", cl_ord_id=cl_ord_id)
    await expect(result).to_contain_text("DUPLICATE_CLORDID")
    await console.submit("order", "Send order", cl_ord_id=f"{cl_ord_id}\u202e")
    await expect(result).to_contain_text(f"{cl_ord_id}\\u202e")
    await expect(page.locator("#marked")).to_have_count(0)
