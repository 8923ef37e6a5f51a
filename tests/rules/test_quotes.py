import pytest

from tests.rules.market import CALL, IOC, PENNY, PUT, padded


def test_a_bid_of_100_trades_100_and_never_199(market):
    feed = market.watch()
    market.mm1.quote("1.00 x 1.20 (100)")
    market.mm1.hears(f"35=AI|117=Q1|297=0|55={CALL}|48={padded(CALL)}|22=8")
    assert feed.news() == ["new bid 100@1.00", "new offer 100@1.20"]

    market.cust1.sell(99, "1.00")
    market.mm1.hears("35=8|150=F|11=Q1|54=1|32=99|31=1.00|151=1|851=1")
    assert feed.news() == ["trade 99@1.00", "change bid 1@1.00"]

    market.cust1.sell(100, "1.00", IOC)
    market.mm1.hears("35=8|150=F|11=Q1|54=1|32=1|14=100|151=0")
    assert market.cust1.outcomes() == ["99@1.00", "1@1.00", "cancelled 99"]
    assert feed.news() == ["trade 1@1.00", "delete bid 1.00"]
    assert market.book() == "- x 100@1.20"


def test_a_mass_quotes_fill_names_the_entry(market):
    market.mm1.mass_quote({CALL: "1.00 x 1.20 (10)", PUT: "2.00 x 2.20 (10)"})
    market.cust1.buy(4, "2.20", series=PUT)
    market.mm1.hears("35=b|117=Q1|297=0", f"150=F|11=Q1|526=E2|55={PUT}|54=2|32=4|151=6")


def test_one_bad_entry_does_not_sink_a_mass_quote(market):
    market.mm1.mass_quote({CALL: "1.01 x 1.20 (10)", PUT: "2.00 x 2.20 (10)"})
    market.mm1.hears("35=b|297=0|295=1|299=E1|368=8|58=INVALID_INCREMENT: *")
    assert (market.book(CALL), market.book(PUT)) == ("- x -", "10@2.00 x 10@2.20")


@pytest.mark.parametrize(
    ("quote", "book"),
    [
        ("1.00 x 1.20 (10)", "10@1.00 x 10@1.20"),
        ("0.95 x 1.25 (7)", "7@0.95 x 7@1.25"),
        ("- x 1.20 (10)", "- x 10@1.20"),
        ("1.00 x 1.20 (0)", "- x -"),
    ],
)
def test_a_new_quote_replaces_both_sides(market, quote, book):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.sell(4, "1.00")
    market.mm1.quote(quote)
    assert market.book() == book


@pytest.mark.parametrize(("size", "keeps_time"), [(8, True), (9, True), (10, False)])
def test_a_side_keeps_its_time_if_no_larger_than_what_is_left(market, size, keeps_time):
    market.mm1.quote("1.00 x - (10)")
    market.cust1.sell(1, "1.00")
    market.mm2.quote("1.00 x - (10)")
    market.mm1.quote(f"1.00 x - ({size})")
    market.cust1.sell(1, "1.00")  # all residue, so it goes by time
    assert market.mm2.outcomes() == ([] if keeps_time else ["1@1.00"])


def test_a_quote_that_meets_home_interest_trades_like_an_order(market):
    market.cust1.buy(4, "1.25")
    market.mm1.quote("1.00 x 1.20 (10)")
    market.mm1.hears("35=AI|297=0", "150=F|11=Q1|32=4|31=1.25|151=6|851=2")
    assert market.book() == "10@1.00 x 6@1.20"


@pytest.mark.parametrize(
    ("quote", "told", "book"),
    [
        ("1.20 x 1.40 (10)", "297=14|54=1|58=LOCKS_AWAY: *", "- x 10@1.40"),
        ("1.25 x 1.40 (10)", "297=15|54=1|58=CROSSES_AWAY: *", "- x 10@1.40"),
        ("0.80 x 1.00 (10)", "297=14|54=2|58=LOCKS_AWAY: *", "10@0.80 x -"),
        ("0.80 x 0.95 (10)", "297=15|54=2|58=CROSSES_AWAY: *", "10@0.80 x -"),
    ],
)
def test_a_side_that_would_lock_or_cross_away_is_removed(market, quote, told, book):
    market.set_away("1.00 x 1.20 (10)")
    market.mm1.quote(quote)
    market.mm1.hears("35=AI|297=0", f"35=AI|117=Q1|{told}")
    assert market.book() == book


@pytest.mark.parametrize("quote", ["1.10 x 1.10 (5)", "1.15 x 1.10 (5)"])
def test_a_quote_crossed_with_itself_is_refused_and_leaves_the_last(market, quote):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.mm1.quote(quote)
    market.mm1.hears("297=0", "35=AI|117=Q2|297=5|58=CROSSED_QUOTE: *")
    assert market.book() == "10@1.00 x 10@1.20"


def test_a_maker_quotes_only_its_classes(market):
    market.pnyonly.quote("1.00 x 1.20 (10)")
    market.pnyonly.quote("1.00 x 1.20 (10)", series=PENNY)
    market.pnyonly.hears("297=5|58=NOT_AUTHORIZED: *", "297=0")


def test_quotes_go_when_the_connection_ends_and_orders_stay(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.mm1.buy(3, "0.95")
    feed = market.watch()
    market.mm1.drop()
    assert feed.news() == ["delete bid 1.00", "delete offer 1.20"]
    assert market.book() == "3@0.95 x -"
