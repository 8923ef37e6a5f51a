import hashlib
from datetime import date
from decimal import Decimal

import pytest

from strikeline_server.reporting.pricing import black_scholes
from tests.server.simulated import CALL, book, chain, home, makers_trades_with_each_other, order
from tests.support.process import VenueProcess


@pytest.fixture(scope="module")
def shared_demo():
    with VenueProcess("--clock", "manual") as venue:
        yield venue


@pytest.fixture
def demo(shared_demo):
    shared_demo.api("POST", "/api/reset")
    yield shared_demo
    shared_demo.hang_up()


def test_black_scholes():
    # At the money with no interest, a call is worth S(2N(v/2) - 1), and N(0.1) is 0.539828.
    assert black_scholes(100, 100, 1, 0.2, True) == pytest.approx(7.9656, abs=1e-4)
    call, put = (black_scholes(100, 90, 0.5, 0.3, kind) for kind in (True, False))
    assert call - put == pytest.approx(10)
    assert put > 0


@pytest.mark.parametrize(
    ("root", "spot", "volatility"), [("XYZ", 50, 0.3), ("ABC", 120, 0.25), ("ZZZ", 20, 0.5)]
)
def test_the_whole_chain_is_quoted_around_its_value(demo, root, spot, volatility):
    for each in chain(demo, root):
        years = ((date.fromisoformat(each["expiration"]) - date(2026, 1, 5)).days + 0.25) / 365
        value = black_scholes(
            spot, float(each["strike"]), years, volatility, each["type"] == "call"
        )
        bid, ask = home(each)
        assert value < ask <= bid + Decimal("0.70")
        assert bid < value or bid <= Decimal("0.05")


def fingerprint(venue):
    """Of every trade so far, and of XYZ's quotes as they stand."""
    fields = ("time", "series", "kind", "quantity", "price", "buyer", "seller", "buy_order_id")
    seen = [[each[name] for name in fields] for each in venue.api("GET", "/api/trades?limit=5000")]
    for each in chain(venue):
        seen += [(level["price"], level["size"]) for level in each["bids"] + each["asks"]]
        seen += [(name, *sorted(top.items())) for name, top in sorted(each["away"].items())]
    return hashlib.sha256(repr(seen).encode()).hexdigest()[:16]


def test_the_default_settings_give_the_market_that_seeded_tests_depend_on(demo, simulate):
    """Users' tests hold these very trades and quotes, so the figures must never be updated."""
    wild = simulate("orders_per_second = 60\nquote_size = 4", option_class="volatility = 3")
    for venue in (demo, wild):
        venue.advance(10_000)
    assert (fingerprint(demo), fingerprint(wild)) == ("413363c62554c1b7", "d4cbf09ebdd16d23")


def test_a_newcomers_first_order_fills_and_the_feed_moves_on_the_real_clock(start_venue):
    venue = start_venue()
    series = next(each for each in chain(venue) if each["strike"] == "50.00")["series"]
    client, feed = venue.logon("NEWCOMER"), venue.logon("NEWCOMER", feed=True)
    client.order("a", "buy", 1, None, series)
    while (report := client.read()).get(150) in (None, "0"):
        pass
    assert report.show(150, 39) == "150=F|39=2"
    feed.send("V", "262=m|263=1|264=1|267=2|269=0|269=1|146=1|55=ZZZ")
    while (message := feed.read())[35] in "WfR":
        pass
    assert message[35] == "X"


def test_the_demo_stays_orderly(demo):
    logged, spots, away_better = len(demo.log()), set(), 0
    for _ in range(4):
        demo.advance(30_000)
        spots.add(demo.api("GET", "/api/classes")[0]["underlying"]["bid"])
        for each in chain(demo):
            for top in (each["abbo"], each["nbbo"]):
                assert Decimal(top["bid"] or 0) < Decimal(top["ask"])
            away_better += (Decimal(each["nbbo"]["bid"]), Decimal(each["nbbo"]["ask"])) != home(
                each
            )
    assert len(spots) > 1
    assert all(45 < float(spot) < 55 for spot in spots)
    assert 0 < away_better < 40
    assert {"regular", "exposure"} <= {trade["kind"] for trade in demo.api("GET", "/api/trades")}
    assert makers_trades_with_each_other(demo) == []
    assert "warning" not in demo.log()[logged:]


def test_in_a_wild_market_makers_trip_but_never_meet_and_are_never_refused(simulate):
    venue = simulate("orders_per_second = 60\nquote_size = 4", option_class="volatility = 3")
    venue.advance(60_000)
    assert len(venue.api("GET", "/api/trips")) > 10
    assert makers_trades_with_each_other(venue) == []
    assert "warning" not in venue.log()


def test_makers_answer_an_exposure(simulate):
    venue = simulate("orders_per_second = 0\nresponse_rate = 1\naway_venues = 0")
    price = str(home(book(venue))[1] - Decimal("0.10"))
    venue.api("PUT", f"/api/away/CBOE/{CALL}", ask=price, ask_size=100)
    assert order(venue, "buy", 1, price)["exposed"]
    venue.advance(700)
    assert venue.api("GET", "/api/exposures")[0]["responses"] == 2
    venue.advance(300)
    (trade,) = venue.api("GET", "/api/trades")
    assert (trade["kind"], trade["seller"][:6]) == ("exposure", "SIM-MM")


def test_a_maker_requotes_half_a_second_after_a_trip(simulate):
    venue = simulate("orders_per_second = 0\nmakers = 1\naway_venues = 0\nrequote_ms = 60000")
    before = home(book(venue))
    venue.api("PUT", "/api/risk/SIM-MM1/XYZ", percentage=100)
    order(venue, "buy", 1000, time_in_force="ioc")
    venue.advance(499)
    assert book(venue)["bids"] == []
    venue.advance(1)
    assert home(book(venue)) == before


def test_the_customer_rate_and_that_their_orders_do_not_pile_up(simulate):
    venue = simulate("orders_per_second = 10")
    venue.advance(100_000)
    assert 900 < len(venue.api("GET", "/api/orders?participant=SIM-CUSTOMER&limit=5000")) < 1100
    assert len(venue.api("GET", "/api/orders?status=open")) < 60


def test_it_opens_from_preopen_and_outlives_a_halt_and_a_close(simulate):
    venue = simulate("orders_per_second = 10", venue='start = "preopen"')

    def trades_after(phase):
        venue.api("POST", f"/api/classes/XYZ/{phase}")
        count = len(venue.api("GET", "/api/trades"))
        venue.advance(5000)
        statuses = {each["status"] for each in chain(venue)}
        return statuses, len(venue.api("GET", "/api/trades")) > count

    phases = ("preopen", "open", "halt", "open", "close", "open")
    assert [trades_after(phase) for phase in phases] == [
        ({"preopen"}, False), ({"open"}, True), ({"halted"}, False), ({"open"}, True),
        ({"closed"}, False), ({"open"}, True),
    ]  # fmt: skip
    assert "warning" not in venue.log()


def test_no_sim_leaves_the_books_empty(start_venue):
    venue = start_venue("--clock", "manual", "--no-sim")
    venue.advance(10_000)
    assert book(venue)["nbbo"] == {"bid": None, "bid_size": 0, "ask": None, "ask_size": 0}
    assert venue.api("GET", "/api/trades") == []
