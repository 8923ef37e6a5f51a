import pytest

from tests.rules.market import CALL, FOK, IOC, ISO


def send_away(market, *entries):
    """Each entry is a MDEntryType, price, size and venue."""
    rows = ["269={}|270={}|271={}|275={}".format(*entry) for entry in entries]
    market.away.send("W", "|".join([f"55={CALL}|268={len(rows)}", *rows]))


def test_away_quotes_by_fix_replace_that_venues_quote(market):
    send_away(market, (0, "1.00", 10, "CBOE"), (1, "1.20", 10, "CBOE"), (1, "1.20", 5, "ISE"))
    assert market.best("abbo") == "10@1.00 x 15@1.20"
    send_away(market, (1, "1.25", 7, "CBOE"))
    assert market.best("abbo") == "- x 5@1.20"
    send_away(market, (1, "1.20", 0, "ISE"))
    assert market.best("abbo") == "- x 7@1.25"
    market.away.hears_nothing()


def test_fix_and_http_set_the_same_quote_and_it_outlives_the_session(market):
    market.set_away("0.90 x 1.10 (3)")
    send_away(market, (0, "1.00", 10, "CBOE"), (1, "1.20", 10, "CBOE"))
    market.away.drop()
    assert market.best("abbo") == "10@1.00 x 10@1.20"
    market.set_away("- x - (0)")
    assert market.best("abbo") == "- x -"


def test_an_away_quote_must_be_on_the_increment(market):
    send_away(market, (0, "1.01", 10, "CBOE"))
    market.away.hears("35=j|372=W|58=INVALID_INCREMENT: *")
    body = {"bid": "1.01", "bid_size": 10}
    status, answer = market.venue.request("PUT", f"/api/away/CBOE/{CALL}", body)
    assert (status // 100, answer["code"]) == (4, "INVALID_INCREMENT")
    assert market.best("abbo") == "- x -"


def test_the_nbbo_is_the_better_of_home_and_away_side_by_side(market):
    market.mm1.quote("1.05 x 1.30 (10)")
    feed = market.watch(view="264=1|546=2")
    market.set_away("1.00 x 1.20 (7)")
    assert market.best("nbbo") == "10@1.05 x 7@1.20"
    assert feed.news() == ["delete offer 1.30", "new offer 7@1.20"]


@pytest.mark.parametrize(
    ("sender", "order", "outcomes"),
    [
        ("firm", (30, "1.30"), ["10@1.15", "10@1.20", "cancelled 10"]),
        ("firm", (30, "1.20"), ["10@1.15", "10@1.20", "cancelled 10"]),
        ("firm", (30, None), ["10@1.15", "10@1.20", "cancelled 10"]),
        ("firm", (30, "1.15"), ["10@1.15"]),
        ("cust1", (30, "1.30", IOC), ["10@1.15", "10@1.20", "cancelled 10"]),
        ("cust1", (21, "1.30", FOK), ["cancelled 21"]),
        ("cust1", (20, "1.30", FOK), ["10@1.15", "10@1.20"]),
        ("cust1", (35, "1.30", ISO), ["10@1.15", "10@1.20", "10@1.25", "cancelled 5"]),
        ("firm", (35, "1.30", ISO), ["10@1.15", "10@1.20", "10@1.25", "cancelled 5"]),
    ],
)
def test_only_an_iso_trades_through_the_abbo(market, sender, order, outcomes):
    for price in ("1.15", "1.20", "1.25"):
        market.mm1.sell(10, price)
    market.set_away("1.00 x 1.20 (100)")
    getattr(market, sender).buy(*order)
    assert market.exposures() == []
    assert getattr(market, sender).outcomes() == outcomes
    assert market.best("abbo") == "100@1.00 x 100@1.20"


@pytest.mark.parametrize(("price", "code"), [("1.00", "LOCKS_AWAY"), ("0.95", "CROSSES_AWAY")])
def test_a_firm_is_told_why_its_order_cannot_rest(market, price, code):
    market.set_away("1.00 x 1.20 (100)")
    market.firm.sell(5, price)
    market.firm.hears("150=0", f"150=4|39=4|151=0|58={code}: *")


def test_protection_is_for_the_incoming_order_only(market):
    market.cust1.buy(5, "1.25")
    market.set_away("1.00 x 1.20 (100)")
    market.firm.sell(5, "1.25")
    assert market.cust1.outcomes() == ["5@1.25"]


def test_a_crossed_abbo_protects_nothing(market):
    market.mm1.quote("0.90 x 1.30 (10)")
    market.set_away("1.05 x 1.25 (10)", "CBOE")
    market.set_away("0.80 x 1.00 (10)", "ISE")
    market.cust1.buy(15, "1.30")
    assert market.cust1.outcomes() == ["10@1.30"]
    assert (market.exposures(), market.book()) == ([], "5@1.30 10@0.90 x -")


def test_a_locked_abbo_still_protects(market):
    market.mm1.quote("0.90 x 1.30 (10)")
    market.set_away("1.05 x 1.25 (10)", "CBOE")
    market.set_away("0.80 x 1.05 (10)", "ISE")
    market.firm.buy(5, "1.30")
    assert market.firm.outcomes() == ["cancelled 5"]


def test_routing_takes_the_best_price_first_and_names_the_venue(market):
    market.mm1.quote("1.00 x 1.25 (5)")
    market.set_away("- x 1.30 (100)", "ISE")
    market.set_away("- x 1.20 (10)", "CBOE")
    feed = market.watch()
    market.cust1.buy(30, "1.30")
    market.advance(1000)
    market.cust1.hears(
        "150=0",
        "150=F|32=10|31=1.20|851=3|30=CBOE",
        "150=F|32=5|31=1.25|851=2|30=",
        "150=F|32=15|31=1.30|851=3|30=ISE|39=2",
    )
    assert market.best("abbo") == "- x 85@1.30"
    assert feed.trades() == ["5@1.25"]


@pytest.mark.parametrize(
    ("price", "rest", "book"), [("1.00", [], "- x 20@1.00"), (None, ["cancelled 20"], "- x -")]
)
def test_what_routing_cannot_fill_rests_unless_at_market(market, price, rest, book):
    market.set_away("1.00 x - (10)")
    market.cust1.sell(30, price)
    market.advance(1000)
    assert market.cust1.outcomes() == ["10@1.00 CBOE", *rest]
    assert (market.book(), market.best("abbo")) == (book, "- x -")
