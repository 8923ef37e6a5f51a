from strikeline_server.core.history import MAX_EVENTS
from tests.http.api import CALL, OTHER
from tests.support.process import VenueProcess


def story(api, who, name):
    return [step["text"] for step in api.get(f"/api/orders/{who}/{name}")["steps"]]


def test_exposed_and_routed(api):
    api.quote("MM1", "1.00", "1.30")
    api.away("1.00", "1.20")
    assert api.order("C", "buy", 50, "1.30", cl_ord_id="a")["order"]["exposed"]
    api.api("POST", "/api/responses/MM1", exposure_id="1", price="1.15", quantity=10)
    api.advance(1000)
    steps = api.get("/api/orders/C/a")["steps"]
    assert [step["text"] for step in steps] == [
        f"Order a was accepted as 3: buy 50 {CALL} at 1.30 (day, customer).",
        "A customer's buy of 50 can trade with the away best offer of 1.20, and the best offer "
        "here is 1.30. So before any routing it is exposed to the makers at 1.20 for 1000 ms, as "
        "exposure 1.",
        "Exposure 1 ended after 1000 ms because its time ran out. It had 1 response, and the "
        "national best price on the other side was 1.20.",
        "Order a bought 10 at 1.15 from MM1 at the end of an exposure; 40 left.",
        "Order a bought 40 at 1.20 from CBOE, routed to that away venue because it had the best "
        "price; 0 left.",
    ]
    assert [(step["time"][17:], step["event"], step["rule"]) for step in steps] == [
        ("00.000Z", "accepted", "The book"),
        ("00.000Z", "exposed", "Exposure (ISE Rule 803)"),
        ("01.000Z", "exposure-ended", "Exposure (ISE Rule 803)"),
        ("01.000Z", "filled", "Exposure (ISE Rule 803)"),
        ("01.000Z", "routed", "Away markets"),
    ]


def test_the_primary_and_do_not_route(api):
    api.away("1.00", "1.20", series=OTHER)
    api.order("C", "sell", 10, None, OTHER, cl_ord_id="a")
    api.order("C", "sell", 11, None, OTHER, cl_ord_id="b", do_not_route=True)
    api.advance(1000)
    assert "and there is no bid here" in story(api, "C", "a")[1]
    assert story(api, "C", "a")[-1] == (
        "Order a sold 10 at 1.00 to MM1, as the primary market maker matched the away price; "
        "0 left."
    )
    assert story(api, "C", "b")[-1] == (
        "Order b was cancelled with 0 of 11 filled. DO_NOT_ROUTE: the order may not be routed to "
        "the away price 1.00."
    )


def test_pro_rata_shares_with_their_numbers(api):
    api.quote("MM1", "1.00", "1.20", 50)
    api.quote("MM2", "1.00", "1.20", 30)
    api.order("C", "sell", 4, "1.20")
    api.order("FIRM", "sell", 20, "1.20", cl_ord_id="f")
    api.order("B", "buy", 11, "1.20", cl_ord_id="b")
    shares = (
        "At 1.20: C's order of 4 got 4 (customers go first, in time order); "
        "MM1's quote of 50 got 4 (pro rata, 7 x 50/100 rounds down to 3, plus 1 of the residue, "
        "by time); MM2's quote of 30 got 2 (pro rata, 7 x 30/100 rounds down to 2); "
        "FIRM's order of 20 got 1 (pro rata, 7 x 20/100 rounds down to 1)."
    )
    assert story(api, "B", "b")[-1] == shares
    assert story(api, "FIRM", "f")[1:] == [
        "Order f sold 1 at 1.20 to B; 19 left. Its share was 1: pro rata, 7 x 20/100 rounds down "
        "to 1.",
        shares,
        "19 contracts rest on the book at 1.20; the best bid here is 1.00.",
    ]


def test_the_opening(api):
    api.api("POST", "/api/classes/XYZ/preopen")
    api.quote("MM1", "1.00", "1.20")
    api.order("B", "buy", 1, "1.15", cl_ord_id="b")
    api.order("S", "sell", 1, "1.05")
    assert story(api, "B", "b")[-1] == (
        "1 contract waits for the series to open; its status is preopen. "
        "It is waiting for the operator to tell XYZ to open."
    )
    api.api("POST", "/api/classes/XYZ/open")
    assert story(api, "B", "b")[1:] == [
        "Order b bought 1 at 1.10 from S in the opening, where all trades print at one price; "
        "0 left. Its share was 1: customers go first, in time order."
    ]


def test_a_qcc_traded_and_one_refused(api):
    api.order("FIRM", "sell", 1, "1.20")
    cross = {"series": CALL, "quantity": 1000}
    api.api("POST", "/api/crosses/FIRM", **cross, price="1.10", cross_id="x")
    api.refused("POST", "/api/crosses/FIRM", **cross, price="1.35", cross_id="y")
    assert story(api, "FIRM", "x-S")[1:] == [
        "Order x-S sold 1000 at 1.10 to FIRM in a QCC; 0 left.",
        "QCC x from HTTP, with the NBBO at none x 1.20, traded whole: it has at least 1000 "
        "contracts, 1.10 is at or inside the NBBO, and no customer order is at that price.",
    ]
    refused = api.get("/api/orders/FIRM/y-B")
    assert refused["order"] is None
    assert [(step["rule"], step["text"]) for step in refused["steps"]] == [
        (
            "Qualified contingent cross (Phlx Rule 1080(o))",
            "Order y-B was refused. QCC_OUTSIDE_NBBO: 1.35 is above the national best offer 1.20.",
        )
    ]


def test_refused_over_fix_and_unknown(api):
    client = api.logon("C")
    client.order("a", "buy", 1, "1.01", CALL)
    client.expect("150=8")
    assert story(api, "C", "a") == [
        "Order a was refused. INVALID_INCREMENT: 1.01 is not a multiple of 0.05."
    ]
    assert api.refused("GET", "/api/orders/FIRM/a") == (404, "UNKNOWN_ORDER")


def test_replaced_and_cancelled(api):
    api.order("C", "buy", 5, "1.00", cl_ord_id="a")
    api.api("PUT", "/api/orders/C/a", quantity=1, cl_ord_id="b")
    assert (
        story(api, "C", "a")[-1] == "1 contract rests on the book at 1.00; there is no offer here."
    )
    api.api("PUT", "/api/orders/C/b", price="1.05", cl_ord_id="c")
    api.api("DELETE", "/api/orders/C/c")
    assert story(api, "C", "a") == story(api, "C", "c")
    assert story(api, "C", "a")[1:] == [
        f"Order a was replaced by b: buy 1 {CALL} at 1.00. It kept its place, having only lowered "
        "its size at the same price.",
        f"Order b was replaced by c: buy 1 {CALL} at 1.05. It lost its place, and is handled as a "
        "new order.",
        "Order c was cancelled by its owner with 0 of 1 filled.",
    ]


def test_replaced_down_to_its_fills_and_expired(api):
    api.order("C", "buy", 5, "1.00", cl_ord_id="a")
    api.order("C", "buy", 5, "0.50", cl_ord_id="z")
    api.order("FIRM", "sell", 1)
    api.api("PUT", "/api/orders/C/a", quantity=1)
    api.api("POST", "/api/classes/XYZ/close")
    assert story(api, "C", "a")[-1].endswith("It ends, since 1 contract had traded already.")
    assert story(api, "C", "z")[-1] == (
        "Order z expired with 0 of 5 filled. MARKET_CLOSED: XYZ has closed."
    )


def test_a_quote_with_the_same_id_is_no_part_of_the_order(api):
    api.order("MM1", "buy", 1, "0.50", cl_ord_id="1")
    api.quote("MM1", "1.00", "1.20", quote_id="1")
    api.order("C", "buy", 1)
    steps = api.get("/api/orders/MM1/1")["steps"]
    assert [step["event"] for step in steps] == ["accepted", "resting"]


def test_aged_out(api):
    api.order("C", "buy", 2, "0.50", OTHER, cl_ord_id="old")
    for number in range(100):
        api.quote(f"M{number}", "1.00", "1.20", 1000)
    # Each sale makes two reports a maker: too many to check against the schema.
    for _ in range(MAX_EVENTS // 200):
        sale = {"series": CALL, "ask": "1.00", "ask_size": 100}
        assert VenueProcess.request(api, "POST", "/api/quotes/S", sale)[0] == 200
    answer = api.get("/api/orders/C/old")
    assert (answer["complete"], answer["order"]["leaves"]) == (False, 2)
    assert [step["event"] for step in answer["steps"]] == ["aged-out", "resting"]
