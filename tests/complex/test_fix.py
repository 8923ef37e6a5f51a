"""Complex orders over FIX 4.4. The first four are the rule's own examples."""

import pytest

from tests.complex.market import A, B, leg_fields, quote_both, spread, spread_fields, trades
from tests.operator.market import quote
from tests.support.feed import feed_lines
from tests.support.messages import market_data_request, mass_quote_fields, now, padded, quote_fields
from tests.support.wire import check_messages

WHOLE = "35=8|442=3|55=XYZ|167=MLEG|48=XYZ-S*"
BY_ROOT = "555=2|600=XYZ|608=OC|611=20300118|612=50|623=1|624=1|564=O|654=L1|600=XYZ|608=OC|611=20300118|612=55|623=1|624=2|564=C|654=L2"  # noqa: E501


def send(wire, *terms):
    wire.send("AB", spread_fields(*terms))
    return wire.drain()


def define(wire, text):
    wire.send("c", f"320=D|321=1|{leg_fields(text)}")
    return wire.expect("35=d|320=D")


def test_it_legs_as_far_as_the_books_go_and_the_rest_rests(venue, customer):
    quote_both(venue)
    _, whole, *_ = check_messages(
        send(customer, "V", 1, 15, "1.10", "+A -B"),
        f"{WHOLE}|150=0|54=1|38=15|44=1.10|151=15|555=2",
        f"{WHOLE}|150=F|39=1|32=10|31=1.10|14=10|151=5|6=1.10|851=2",
        f"442=2|150=F|39=1|55={A}|54=1|32=10|31=2.10|38=15|14=10|151=5|6=2.10|44=",
        f"442=2|150=F|39=1|55={B}|54=2|32=10|31=1.00",
    )
    assert (whole.all(600), whole.all(624), whole.all(637)) == (
        [A, B],
        ["1", "2"],
        ["2.10", "1.00"],
    )


def test_the_flipped_strategy_shares_the_book_and_trades_at_the_resting_price(venue, customer):
    quote_both(venue)
    (first,) = send(customer, "V", 1, 5, "1.02", "+A -B")
    check_messages(
        send(venue.logon("CUST2"), "W", 1, 5, "-1.00", "-A +B"),
        f"150=0|44=-1.00|48={first[48]}",
        "442=3|39=2|54=1|32=5|31=-1.02|6=-1.02",
        f"442=2|55={A}|54=2|31=2.05",
        f"442=2|55={B}|54=1|31=1.03",
    )
    check_messages(customer.drain(), "442=3|31=1.02|851=1", "54=1|31=2.05", "54=2|31=1.03")


def test_a_resting_order_legs_when_a_leg_is_requoted(venue, customer):
    quote_both(venue)
    send(customer, "V", 1, 5, "1.05", "+A -B")
    quote(venue, "MM1", "1.05", "1.10", series=B)
    check_messages(customer.drain(), "442=3|39=2|31=1.05", "32=5|31=2.10", "32=5|31=1.05")


def test_each_entry_of_a_mass_quote_is_matched_before_the_next(venue, customer):
    quote_both(venue)
    send(customer, "V", 1, 5, "1.05", "+A -B")
    entries = quote_fields(B, "1.05", 9, "1.10", 9), quote_fields(A, "2.05", 9, "2.15", 9)
    maker = venue.logon("MM1")
    maker.send("i", mass_quote_fields("Q", ("XYZ", *entries)))
    check_messages(maker.drain(), "35=b", "150=F|31=2.10|442=", "150=F|31=1.05")


def test_only_whole_units_leg(venue, customer):
    quote_both(venue)
    check_messages(
        send(customer, "V", 1, 8, "0.10", "+A -2B")[1:],
        "442=3|32=5|31=0.10|151=3",
        "32=5|31=2.10|38=8",
        "32=10|31=1.00|38=16|14=10|151=6",
    )


@pytest.mark.parametrize(
    ("side", "price", "sides"), [("B", "1.10", "12"), ("C", "0.95", "21"), (2, "0.95", "21")]
)
def test_each_side_comes_back_as_it_was_sent(venue, customer, side, price, sides):
    quote_both(venue)
    reports = send(customer, "V", side, 1, price, "+A -B")
    assert [each[54] for each in reports] == [str(side), str(side), *sides]


def test_legs_and_labels_come_back_as_they_were_named_and_on_the_drop_copy(venue, customer):
    quote_both(venue)
    copy = venue.logon("COPY")
    own = check_messages(
        send(customer, "V", 1, 2, "1.10", BY_ROOT, "1=ACCT"),
        "150=0|1=ACCT|600=XYZ|608=OC|612=50.00|654=L1",
        "442=3|1=ACCT",
        f"442=2|1=ACCT|55=XYZ|202=50.00|48={padded(A)}|77=O|654=L1",
        "442=2|1=ACCT|202=55.00|77=C|654=L2",
    )
    assert [each[17] for each in own[2:]] == [f"{own[1][17]}.1", f"{own[1][17]}.2"]
    copies = [each for each in copy.drain() if each[448] == "CUST1"]
    assert [each.show(17, 442, 31) for each in copies] == [each.show(17, 442, 31) for each in own]


def test_a_leg_may_be_named_by_its_security_id_alone(customer):
    group = f"555=2|602={padded(A)}|603=8|623=1|624=1|602={padded(B)}|603=8|623=1|624=2"
    check_messages(send(customer, "V", 1, 1, "0", group), f"{WHOLE}|150=0|44=0.00")


def test_replace_status_and_cancel(customer):
    send(customer, "V", 1, 5, "-0.50", "-A +B")
    customer.send("AC", "41=V|" + spread_fields("V2", 1, 4, "-0.45", "+B -A"))
    customer.send("H", "11=V2|55=XYZ|54=1")
    customer.send("AC", "41=V2|" + spread_fields("V3", 1, 4, "0.45", "+A -B"))
    customer.send("G", f"41=V2|11=V4|55={A}|54=1|38=4|40=2|44=1|60={now()}")
    customer.send("F", f"41=V2|11=V5|55=XYZ|167=MLEG|54=1|60={now()}")
    reports = check_messages(
        customer.drain(),
        f"{WHOLE}|150=5|41=V|38=4|44=-0.45",
        f"{WHOLE}|150=I|151=4",
        "35=9|434=2|58=ORDER_MISMATCH*",
        "35=9|434=2|58=ORDER_MISMATCH*",
        f"{WHOLE}|150=4|41=V2|151=0",
    )
    assert reports[2][58].endswith("as sent, the order pays at most 0.45 a unit")


def test_a_strict_client_is_held_to_the_strategy_and_the_side(venue):
    strict = venue.logon("STRICT")
    (accepted,) = send(strict, "V", "B", 5, "1", "+A -B")
    other = define(strict, "+A -C")[48]
    for name, said in enumerate([f"48={other}|54=1", "54=2", f"48={accepted[48]}|54=B"]):
        strict.send("F", f"41=V|11=X{name}|55=XYZ|167=MLEG|{said}|38=5|60={now()}")
    check_messages(strict.drain(), "35=9|58=ORDER_MISMATCH*", "35=9", "150=4")


def test_mass_requests_reach_a_strategy_by_its_id_or_class_and_not_by_a_leg(customer):
    (first,), _ = send(customer, "V", 1, 5, "1", "+A -B"), send(customer, "W", 1, 5, "1", "+A -C")
    customer.send("AF", f"584=S|585=1|55={first[48]}")
    customer.send("q", f"11=M1|530=1|55={A}|60={now()}")
    customer.send("q", f"11=M2|530=1|55=XYZ|48={first[48]}|167=MLEG|60={now()}")
    customer.send("q", f"11=M3|530=2|311=XYZ|60={now()}")
    check_messages(
        customer.drain(),
        "150=I|11=V|911=1",
        "35=r|533=0",
        f"35=r|533=1|48={first[48]}",
        "150=4|11=V",
        "35=r|533=1",
        "150=4|11=W",
    )


def test_pending_and_duplicate_reports_have_the_legs(venue):
    wire = venue.logon("PENDING")
    check_messages(send(wire, "V", 1, 5, "-1", "-A +B"), "150=A|442=3|555=2|44=-1.00", "150=0")
    check_messages(send(wire, "V", 2, 1, "3", "+A -C"), f"{WHOLE}|150=8|39=0|44=-1.00|151=5|624=2")


@pytest.mark.parametrize(
    ("group", "text"),
    [
        ("+A", "INVALID_STRATEGY: a strategy has 2 to 10 legs, and this has 1"),
        ("555=0", "INVALID_STRATEGY: a strategy has 2 to 10 legs, and this has 0"),
        ("+A -B" * 6, "INVALID_STRATEGY: a strategy has 2 to 10 legs, and this has 12"),
        ("+A -A", f"INVALID_STRATEGY: leg 2, {A}, is the series of leg 1"),
        ("+A -O", "INVALID_STRATEGY: leg 2, ABC300118C00050000, is not in the class of leg 1"),
        ("+2A -4B", f"INVALID_STRATEGY: leg 2, {B}, has the ratio 4, and the ratios are not in"),
        ("+A -4B", f"INVALID_STRATEGY: leg 2, {B}, has the ratio 4, over three times"),
        ("+99A -100B", f"INVALID_STRATEGY: leg 2, {B}, has the ratio 100, which is not"),
        ("+0A -B", f"INVALID_STRATEGY: leg 1, {A}, has the ratio 0"),
        (BY_ROOT.replace("623=1|624=2", "623=1.5|624=2"), "INVALID_STRATEGY: leg 2: the ratio"),
        (
            BY_ROOT.replace("623=1|624=2", "624=2"),
            f"INVALID_STRATEGY: leg 2: {B} needs LegRatioQty",
        ),
        (BY_ROOT.replace("624=2", "624=2|687=9"), "INVALID_STRATEGY: leg 2: LegQty(687)"),
        (BY_ROOT.replace("612=55", "612=56"), "UNKNOWN_SERIES: leg 2: XYZ   300118C00056000"),
        (BY_ROOT.replace("|612=55", ""), "UNKNOWN_SERIES: leg 2: a leg named by its root needs"),
        (
            BY_ROOT.replace("600=XYZ", f"600={A}"),
            "UNKNOWN_SERIES: leg 2: LegStrikePrice(612) does not",
        ),
        (BY_ROOT.replace("608=OC", "608=ES", 1), "UNKNOWN_SERIES: leg 1: LegCFICode(608)"),
        (BY_ROOT.replace("624=2", "624=5"), "UNSUPPORTED: LegSide(624) 5"),
        (BY_ROOT + "|566=1.00", "UNSUPPORTED: LegPrice(566)"),
        (f"48={B.replace('55', '60')}|{BY_ROOT}", "INVALID_STRATEGY: SecurityID(48)"),
    ],
)
def test_a_bad_strategy_is_refused_with_its_leg_and_what_it_would_pay(customer, group, text):
    (refusal,) = check_messages(send(customer, "V", 2, 5, "1.00", group), f"150=8|442=3|58={text}*")
    assert refusal[58].endswith("as sent, the order receives at least 1.00 a unit")


@pytest.mark.parametrize(
    ("quantity", "price", "more", "code"),
    [
        (5, "1.005", "", "INVALID_INCREMENT"),
        (5, "-100000", "", "INVALID_PRICE"),
        (0, "1", "", "INVALID_QUANTITY"),
        (500_001, "1", "", "INVALID_QUANTITY"),
        (5, "1", "59=6", "INVALID_EXPIRY"),
        *[(5, "1", more, "UNSUPPORTED") for more in ("59=2", "18=6", "18=f", "111=1", "99=1")],
        *[(5, "1", more, "UNSUPPORTED") for more in ("59=3|110=2", "18=G", "563=0", "202=50")],
    ],
)
def test_bad_terms_are_refused(customer, quantity, price, more, code):
    check_messages(send(customer, "V", 1, quantity, price, "+A -2B", more), f"150=8|58={code}*")


@pytest.mark.parametrize("price", ["", "44=" + "9" * 25])
def test_a_refusal_makes_up_no_price_for_an_order_that_has_none(customer, price):
    customer.send("AB", spread_fields("V", 1, 5, None, "+A -B", price).replace("40=1", "40=2"))
    refusal = customer.expect("150=8|58=INVALID_PRICE*")
    assert refusal[58].endswith("a seller receives it, so a credit is negative")
    assert refusal.get(44) is None


def test_a_self_trade_is_told_with_the_sign_that_the_order_had(venue):
    guarded = venue.logon("GUARDED")
    send(guarded, "V", 1, 1, "-1.02", "-A +B")
    check_messages(
        send(guarded, "W", 1, 1, "1.02", "+A -B", "59=3"),
        "11=W|150=0",
        "11=V|150=4|58=SELF_TRADE: your own order W would have traded with it at -1.02",
        "11=W|150=4|58=IOC_UNFILLED: 1 unit could not trade at once; the order pays at most 1.02*",
    )


def test_a_single_order_that_carries_legs_is_refused(customer):
    customer.order("V", "buy", 1, "1.00", A, leg_fields("+A -B"))
    customer.expect("150=8|58=UNSUPPORTED: NoLegs(555)*")


def test_a_bust_takes_back_the_whole_step(venue, customer):
    quote_both(venue)
    _, whole, _, leg = send(customer, "V", 1, 15, "1.10", "+A -B")
    venue.api("POST", f"/api/trades/{leg[527]}/bust")
    check_messages(
        customer.drain(),
        f"442=3|150=H|19={whole[17]}|32=10|31=1.10|14=0|38=5|151=5|39=0",
        f"442=2|150=H|19={whole[17]}.1|31=2.10|14=0",
        f"442=2|150=H|19={leg[17]}|31=1.00",
    )
    assert trades(venue) == ["CUST1 buys 0 A at 2.10 from MM1", "MM1 buys 0 B at 1.00 from CUST1"]
    assert {row["quantity"] for row in venue.api("GET", "/api/positions")} == {0}


def test_the_bust_of_a_finished_order_names_each_leg_as_its_fill_did(venue, customer):
    quote_both(venue)
    _, _, *legs = send(customer, "V", 1, 5, "1.10", BY_ROOT)
    venue.api("POST", "/api/trades/1/bust")
    _, *busts = check_messages(customer.drain(), "442=3|150=H|39=4|14=0", "150=H", "150=H")
    names = (55, 48, 202, 541, 54, 31)
    assert [each.show(*names) for each in busts] == [each.show(*names) for each in legs]
    (listed,) = venue.api("GET", f"/api/orders?participant=CUST1&symbol={B}")
    assert listed["status"] == "cancelled"


def test_a_definition_gives_one_id_and_the_strategys_own_legs(customer):
    first, flipped = define(customer, "-B +A"), define(customer, "+B -A")
    assert (first[323], flipped[323], flipped[48]) == ("1", "2", first[48])
    assert (flipped.all(600), flipped.all(624)) == ([A, B], ["1", "2"])
    customer.send("c", f"320=E|321=0|55={first[48]}")
    customer.send("c", f"320=F|321=0|55={A}")
    customer.send("c", f"320=G|321=1|{leg_fields('+A -4B')}")
    customer.send("c", "320=H|321=0|55=XYZ-S0123456789ABCDEF")
    check_messages(
        customer.drain(),
        "35=d|323=1|555=2",
        "35=d|323=1|202=50.00",
        "35=d|323=5|58=INVALID_STRATEGY*",
        "35=d|323=6|58=UNKNOWN_SERIES*",
    )


def test_the_feed_shows_a_strategys_book_and_marks_its_legs_trades(venue):
    quote_both(venue)
    feed, legs = venue.logon("FEED", feed=True), venue.logon("LEGS", feed=True)
    spread(venue, "CUST1", "buy", 3, "-1.08", "-A +B")
    strategy = define(feed, "+A -B")[48]
    feed.send("V", market_data_request(strategy))
    legs.send("V", market_data_request("XYZ", types="2"))
    check_messages(feed.drain(), f"35=W|48={strategy}|167=MLEG|268=1|269=1|270=1.08|271=3")
    legs.drain()
    spread(venue, "CUST2", "buy", 5, "1.08", "+A -B")
    assert feed_lines(feed.drain()) == ["trade 1.08 (3)", "new bid 1.08 (2)", "delete offer 1.08"]
    assert feed_lines(legs.drain()) == ["trade 2.08 (3) COMPLEX", "trade 1.00 (3) COMPLEX"]
    venue.api("POST", "/api/reset", keep_sessions=True)
    assert feed_lines(feed.drain()) == ["delete bid 1.08"]


def test_a_full_refresh_follows_a_strategy_through_a_price_of_nothing(venue):
    feed = venue.logon("FEED", feed=True)
    feed.send("V", market_data_request(define(feed, "+A -2B")[48], more="265=0"))
    feed.expect("35=W|268=0")
    spread(venue, "CUST1", "buy", 3, "0", "+A -2B")
    check_messages(feed.drain(), "35=W|269=0|270=0.00|271=3")


def test_a_full_refresh_drops_a_last_trade_that_is_busted(venue):
    quote_both(venue)
    feed = venue.logon("FEED", feed=True)
    feed.send("V", market_data_request(define(feed, "+A -B")[48], more="265=0"))
    feed.expect("35=W|268=0")
    for units in (1, 2):
        spread(venue, "CUST1", "buy", units, None, "+A -B")
        feed.expect(f"35=W|269=2|270=1.10|271={units}")
    venue.api("POST", "/api/trades/1/bust")
    assert feed.drain() == []
    venue.api("POST", "/api/trades/3/bust")
    check_messages(feed.drain(), "35=W|268=0")


def test_the_feed_refuses_an_unknown_strategy_and_a_national_view(venue):
    feed = venue.logon("FEED", feed=True)
    strategy = define(feed, "+A -B")[48]
    feed.send("V", market_data_request("XYZ-S0123456789ABCDEF"))
    feed.send("V", market_data_request(strategy, more="546=2"))
    check_messages(feed.drain(), "35=Y|281=0", "35=Y|58=UNSUPPORTED: a strategy has no NBBO")


def test_each_missing_leg_is_listed_by_a_venue_that_lists_by_itself(start_venue):
    wire = start_venue("--auto-list", "--no-sim", "--clock", "manual").logon("CUST1")
    group = BY_ROOT.replace("XYZ", "NEW")
    wire.send("AB", spread_fields("V", 1, 1, "1", group).replace("55=XYZ", "55=NEW"))
    wire.expect("150=0|48=NEW-S*")
