from fractions import Fraction

import msgspec

from strikeline_engine import state
from strikeline_engine.events import Report
from strikeline_engine.prices import Increments
from strikeline_engine.reference.rulebook import Participant, RiskLimit
from strikeline_engine.terms import Capacity, Role
from tests.engine.harness import CALL, JANUARY, JUNE, JUNE_CALL, Venue, one_series, rulebook

JUNE_ONLY = [(JUNE, 500_000, True)]


def maker(percentage):
    return Participant("MM1", Role.MARKET_MAKER, risk=RiskLimit(Fraction(percentage)))


def test_queues_keep_their_order():
    venue = Venue()
    venue.order("F2", "sell 5 at 1.20")
    venue.order("C2", "sell 1 at 1.20")
    venue.quote("MM1", "1.00 x 1.20 (5)")
    venue.order("C1", "sell 1 at 1.20")
    venue.restore()
    assert venue.order("C3", "buy 5 at 1.20") == [
        "C3 accepted",
        "C3 buys 1 at 1.20 from C2",
        "C3 buys 1 at 1.20 from C1",
        "C3 buys 2 at 1.20 from F2",
        "C3 buys 1 at 1.20 from MM1",
    ]


def test_ids_go_on_and_spent_clordids_stay_spent():
    venue = Venue()
    venue.order("GUEST", "buy 1 at 1.00 ioc", name="A")
    venue.restore()
    assert venue.order("GUEST", "buy 1 at 1.00", name="A") == ["A rejected: DUPLICATE_CLORDID"]
    venue.order("GUEST", "buy 1 at 1.00")
    assert (venue.last(Report).order_id, venue.last(Report).exec_id) == (2, 4)


def test_the_risk_count_and_the_size_as_quoted_survive():
    venue = Venue()
    venue.risk("MM1")
    venue.quote("MM1", "1.00 x 1.20 (3)")
    venue.order("C1", "sell 2 at 1.00")
    venue.restore()
    lines = venue.order("C2", "sell 1 at 1.00")
    assert lines[-1] == "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR"


def test_an_exposure_keeps_its_responses_and_its_deadline():
    venue = Venue()
    venue.away("1.00 x 1.20 (100)")
    venue.order("C1", "buy 10 at 1.20 do-not-route")
    venue.respond("MM1", "- x 1.15 (4)")
    venue.wait(999)
    venue.restore()
    assert venue.wait(1) == [
        "exposure 1 ends: timer",
        "C1 buys 4 at 1.15 from MM1 (exposure)",
        "C1 cancelled: DO_NOT_ROUTE",
    ]


def test_responses_are_withdrawn_in_the_same_order_with_or_without_a_restore():
    venues = [Venue(), Venue()]
    for venue in venues:
        venue.away("1.00 x 1.20 (100)")
        venue.order("C1", "buy 10 at 1.20")
        venue.order("C2", "buy 10 at 1.20")
        venue.respond("MM1", "- x 1.15 (4)", exposure=2)
        venue.respond("MM1", "- x 1.15 (4)", exposure=1)
    venues[0].restore()
    expired = [f"MM1 response to {number} expired: DISCONNECTED" for number in (1, 2)]
    assert [venue.disconnect("MM1") for venue in venues] == [expired, expired]


def test_an_imbalance_keeps_its_round():
    venue = one_series(start_open=False)
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.order("C1", "buy 50 at market")
    venue.phase("open")
    venue.wait(1_500)
    venue.restore()
    assert venue.wait(500) == ["round 3: 40 to buy at 1.30, range 0.90 to 1.30"]


def test_the_digest_tells_different_results_apart():
    digests = []
    for size in (5, 5, 6):
        venue = Venue()
        venue.order("C1", f"buy {size} at 1.00")
        venue.restore()
        digests.append(venue.engine.market.digest)
    assert digests[0] == digests[1] != digests[2]


def test_a_rulebook_survives_storage():
    limit = RiskLimit(Fraction(241, 2), 500, True)
    odd = Participant("ODD", Role.MARKET_MAKER, Capacity.FIRM, ["ABC"], True, True, limit)
    settings = {
        "increments": Increments.PENNY, "primary": "ODD", "primary_matches_up_to": 7,
        "oqr": ((0, 100), (10_000, 200)), "valid_width": ((0, 300),),
    }  # fmt: skip
    timing = {"exposure_ms": 10, "imbalance_ms": 20, "imbalance_rounds": 4}
    before = rulebook([odd], timing=timing, start_open=False, **settings)
    stored = msgspec.msgpack.decode(msgspec.msgpack.encode(state.dump_rulebook(before)))
    after = state.restore_rulebook(stored)
    assert (after.participants, after.start_open) == (before.participants, False)
    assert {name: getattr(after, name) for name in timing} == timing
    assert {name: getattr(after.listing.classes["ABC"], name) for name in settings} == settings
    assert (str(after.listing.series), after.listing.elsewhere) == (
        str(before.listing.series),
        ["FAR"],
    )


def test_orders_follow_their_series_into_a_new_listing():
    venue = Venue()
    venue.order("C1", "buy 5 at 1.00 gtc", CALL)
    venue.order("C2", "buy 5 at 1.00 gtc", JUNE_CALL)
    venue.order("C3", "buy 5 at 1.00 ioc", JUNE_CALL)
    venue.restore(rulebook(contracts=JUNE_ONLY))
    assert venue.top(JUNE_CALL) == "1.00 (5) x -"
    assert venue.engine.find_order("C3", b"C3").book.series.symbol == JUNE_CALL
    assert venue.engine.find_order("C1", b"C1") is None


def test_a_limit_follows_new_settings_unless_the_maker_set_its_own():
    venue = Venue(participants=[maker(100)])
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.risk("MM1", 150, root="XYZ")
    venue.restore(rulebook([maker(200)]))
    makers = venue.engine.market.accounts["MM1"].makers
    assert [makers[root].monitor.limit.percentage for root in ("ABC", "XYZ")] == [200, 150]


def test_an_unlisted_participants_open_orders_are_a_misfit_unless_guests_are_admitted():
    venue = Venue()
    venue.order("GUEST", "buy 5 at 1.00")
    assert state.incompatibility(venue.engine, rulebook(), True, JANUARY) is None
    assert state.incompatibility(venue.engine, rulebook(), False, JANUARY) == (
        "participant GUEST has open orders, and the settings do not list it"
    )


def test_a_delisted_series_with_open_orders_is_a_misfit_until_it_has_expired():
    venue, delisted = Venue(), rulebook(contracts=JUNE_ONLY)
    venue.order("C1", "buy 5 at 1.00 gtc")
    assert state.incompatibility(venue.engine, delisted, False, JANUARY) == (
        f"{CALL} has open orders, and the settings do not list it"
    )
    assert state.incompatibility(venue.engine, delisted, False, JANUARY.replace(day=19)) is None


def test_an_open_order_off_the_new_increment_is_a_misfit():
    venue = Venue(increments=Increments.PENNY)
    venue.order("C1", "buy 5 at 1.01")
    assert state.incompatibility(venue.engine, rulebook(), False, JANUARY) == (
        f"an open order in {CALL} no longer fits: 1.01 is not a multiple of 0.05"
    )
    venue.cancel("C1")
    assert state.incompatibility(venue.engine, rulebook(), False, JANUARY) is None
