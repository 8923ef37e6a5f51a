"""Sessions, refused logons, faults and the FIX log."""

import pytest
from playwright.async_api import expect

from tests.console.console import CALL, SETTINGS, quote
from tests.dialects.market import nasdaq_order, order_42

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
    await expect(refusal.locator("td").last).to_contain_text("add it as a [[participant]]")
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
    await console.press("Escape", "1")
    await page.get_by_text("Instructions").click()
    result = await console.submit("order", price="1.00", cl_ord_id=cl_ord_id)
    await expect(result).to_contain_text("DUPLICATE_CLORDID")
    await console.submit("order", cl_ord_id=f"{cl_ord_id}\u202e")
    await expect(result).to_contain_text(f"{cl_ord_id}\\u202e")
    await expect(page.locator("#marked")).to_have_count(0)


async def test_a_request_is_held_and_released_from_the_sessions_row(console, venue):
    wire = venue.logon("BROKER")
    await console.view("Sessions")
    await console.act_on("sessions", "BROKER", "Hold")
    await expect(console.rows("sessions", "BROKER")).to_contain_text("Faults: hold 1")
    wire.order("A", "buy", 1, "1.00", CALL)
    wire.expect("11=A|150=A")
    await console.act_on("sessions", "1 held", "Release")
    await expect(console.page.locator("#fault-form output")).to_contain_text("were applied")
    wire.expect("11=A|150=0")

    result = await console.submit("fault", fault="reject cancel", reject_text="not now")
    await expect(result).to_have_text("BROKER: reject 1 cancel.")
    wire.cancel("B", "A", CALL)
    wire.expect("35=9|58=INJECTED_FAULT: not now")


async def test_a_resend_loop_is_announced_in_any_view_and_cured_from_the_page(console, venue):
    page = console.page
    for tries, number in enumerate((50, 51), 1):
        wire = venue.connect("BROKER", next_out=number)
        wire.logon("")
        wire.close()
        await expect(page.locator("#refused-count")).to_have_text(str(tries))
    await expect(page.locator("#loop")).to_contain_text("BROKER has kept sequence numbers")
    await console.click("Show the cure")
    await expect(console.cells("refused", None)).to_contain_text(
        ["BROKER", "2", "SEQUENCE_MISMATCH", "ResetOnLogon=Y"]
    )
    await expect(page.locator("#loop")).to_be_hidden()

    await console.rows("refused").click()
    result = await console.submit("sequence", "Set numbers", next_in="52", next_out="70")
    await expect(result).to_have_text("BROKER is to send 52, and will get 70.")
    assert venue.connect("BROKER", next_out=52).logon("")[34] == "70"


@pytest.mark.parametrize(
    ("dialect", "title"),
    [("fix42", "FIX 4.2"), ("nasdaq", "FIX 4.2, nasdaq")],
)
async def test_the_other_dialects_are_decoded(blank, venue_pool, dialect, title):
    venue = venue_pool.fresh(f"{SETTINGS}[venue]\nopen_access = true")
    quote(venue)
    wire = venue.logon("FIRM", dialect=dialect)
    wire.send("D", {"fix42": order_42, "nasdaq": nasdaq_order}[dialect]("A"))
    wire.drain()
    venue.api("POST", "/api/trades/1/bust")
    await blank.visit(f"{venue.url}/#log")
    await expect(blank.rows("messages", "A · bust")).to_be_visible()
    await blank.rows("messages", "A · fill · buy 10 at 1.20").click()
    await expect(blank.page.locator("#decoded-dialect")).to_have_text(title)
    await expect(blank.cells("decoded", "LastShares")).to_have_text(["32", "LastShares", "10"])
    await expect(blank.rows("decoded", "unknown")).to_have_count(0)
