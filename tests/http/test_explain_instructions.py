"""The sentence and the rule for each step that an instruction brings."""

from tests.http.api import CALL

WAITS = (
    "It waits unseen until the series is open and the best bid here, or a later trade here, is at "
    "or above 1.20."
)
SOON = "2026-01-05T15:00:00.500Z"


def told(api, who, name):
    steps = api.get(f"/api/orders/{who}/{name}")["steps"]
    return [f"{step['event']}: {step['text']} [{step['rule']}]" for step in steps]


def test_a_stop_waits_is_replaced_and_is_elected(api):
    api.order("C", "buy", 5, cl_ord_id="a", stop_price="1.20", account="X", position_effect="open")
    api.api(
        "PUT", "/api/orders/C/a", quantity=4, cl_ord_id="b", remove=["account", "position_effect"]
    )
    api.api("PUT", "/api/orders/C/a", price="1.25", cl_ord_id="c")
    assert told(api, "C", "a") == [
        f"accepted: Order a was accepted as 1: buy 5 {CALL} at market (day, customer, stop 1.20, "
        f"account X, position effect open). {WAITS} [Stop orders]",
        f"replaced: Order a was replaced by b: buy 4 {CALL} at market (stop 1.20). It kept its "
        f"place among the stop orders. {WAITS} [Stop orders]",
        f"replaced: Order b was replaced by c: buy 4 {CALL} at 1.25 (stop 1.20). It went to the "
        f"back among the stop orders. {WAITS} [Stop orders]",
        f"waiting: {WAITS} [Stop orders]",
    ]
    api.quote("MM1", "1.20", "1.25")
    assert told(api, "C", "a")[3:] == [
        "elected: Order c was elected. STOP_ELECTED: home bid or traded at 1.20, which reached the "
        "stop price 1.20. It enters as a new limit order at 1.25. [Stop orders]",
        "filled: Order c bought 4 at 1.25 from MM1; 0 left. [The book]",
    ]


def test_reserves_are_shared_after_all_that_is_shown_and_then_refilled(api):
    api.order("FIRM", "sell", 100, "1.20", cl_ord_id="f", display_quantity=10)
    api.order("MM1", "sell", 40, "1.20", display_quantity=10)
    api.order("C", "buy", 32, "1.20", cl_ord_id="c")
    enough = "there was enough to fill everyone at the price"
    shares = [
        f"allocation: At 1.20: FIRM's order showing 10 got 10 ({enough}); MM1's order showing 10 "
        f"got 10 ({enough}). [The book]",
        "allocation: At 1.20, once all that was shown had traded: FIRM's order hiding 90 got 9 "
        "(pro rata, 12 x 90/120 is 9); MM1's order hiding 30 got 3 (pro rata, 12 x 30/120 is 3). "
        "[Reserve orders]",
    ]
    assert told(api, "C", "c")[-2:] == shares
    assert told(api, "FIRM", "f")[2:] == [
        "filled: Order f sold 9 at 1.20 to C, out of its reserve; 81 left. Its share was 9: pro "
        "rata, 12 x 90/120 is 9. [Reserve orders]",
        *shares,
        "refilled: The display of order f was used up, so it shows 10 more from its reserve, with "
        "a new time; 71 still hidden. [Reserve orders]",
        "resting: 81 contracts rest on the book at 1.20, showing 10; there is no bid here. "
        "[The book]",
    ]


def test_a_refill_is_told_only_when_the_display_is_used_up(api):
    api.order("FIRM", "sell", 13, "1.20", cl_ord_id="f", display_quantity=10)
    for quantity in (4, 6, 3):
        api.order("C", "buy", quantity, "1.20")
    steps = told(api, "FIRM", "f")
    assert " ".join(s.partition(":")[0] for s in steps) == "accepted filled filled refilled filled"
    assert "shows 3 more from its reserve, with a new time; 0 still hidden" in steps[3]


def test_a_larger_display_loses_the_place(api):
    api.order("FIRM", "sell", 50, "1.20", cl_ord_id="f", display_quantity=10)
    api.api("PUT", "/api/orders/FIRM/f", quantity=40, display_quantity=5)
    api.api("PUT", "/api/orders/FIRM/f", quantity=30, display_quantity=6)
    _, kept, lost, _ = told(api, "FIRM", "f")
    assert "(showing 5). It kept its place" in kept
    assert "(showing 6). It lost its place" in lost
    assert "with no larger display" in lost


def test_each_cancel_on_arrival_names_its_rule(api):
    api.quote("MM1", "1.00", "1.20", 3)
    ioc = {"time_in_force": "ioc"}
    sizes = "could trade at home. [Minimum quantity and all-or-none]"
    for name, more, ending in [
        ("post-only", {"post_only": True}, "traded with the best offer 1.20. [Post-only orders]"),
        ("minimum", ioc | {"min_quantity": 5}, f"only 3 of the minimum of 5 {sizes}"),
        ("all-or-none", ioc | {"all_or_none": True}, f"only 3 of 9 {sizes}"),
    ]:
        api.order("C", "buy", 9, "1.20", cl_ord_id=name, **more)
        accepted, cancelled = told(api, "C", name)
        assert f"customer, {name}" in accepted
        assert cancelled.endswith(ending)


def test_an_expiry_of_an_exposed_order_and_of_a_quote(api):
    until = "good until 2026-01-05 15:00:00.500 UTC"
    api.quote("MM1", "1.00", "1.30", quote_id="q", valid_until=SOON)
    api.away("1.00", "1.20")
    api.order("C", "buy", 5, "1.20", cl_ord_id="a", expire_time=SOON)
    api.advance(500)
    accepted, _, ended, expired = told(api, "C", "a")
    assert f"(day, customer, {until})" in accepted
    assert "after 500 ms because the order expired." in ended
    assert expired == (
        f"expired: Order a expired with 0 of 5 filled. ORDER_EXPIRED: it was {until}. "
        "[Good till date]"
    )
    removed = told(api, "MM1", "q")
    assert [each.endswith(f"it was {until}. [Good till date]") for each in removed] == [True] * 2


def test_a_duplicate_leaves_the_first_order_alone(api):
    api.order("C", "buy", 10, "1.00", cl_ord_id="a")
    api.api("PUT", "/api/orders/C/a", cl_ord_id="b")
    api.order("FIRM", "sell", 4)
    api.refused("POST", "/api/orders/C", series=CALL, side="sell", quantity=1, cl_ord_id="a")
    assert told(api, "C", "b")[-2] == (
        "rejected: Order a was refused. DUPLICATE_CLORDID: ClOrdID a has been used. The first "
        "order with that id, 1, stays as it was: 4 of 10 filled, and 6 left. [The book]"
    )
