from fractions import Fraction

from strikeline_engine.events import Report
from strikeline_engine.prices import Increments
from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.stored.restore import incompatibility, restore
from strikeline_engine.terms import Role
from tests.engine.harness import CALL, JANUARY, JUNE, JUNE_CALL, Venue, one_series, rulebook
from tests.engine.stored import stored_image

JUNE_ONLY = [(JUNE, 500_000, True)]


def maker(percentage):
    return Participant("MM1", Role.MARKET_MAKER, risk=RiskLimit(Fraction(percentage)))


def incompatibility_with(venue, new_rulebook, admits_guests, today):
    image = stored_image(venue.engine.market)
    return incompatibility(image, restore(new_rulebook, image), admits_guests, today)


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


def test_an_unlisted_participants_open_orders_are_incompatible_unless_guests_are_admitted():
    venue = Venue()
    venue.order("GUEST", "buy 5 at 1.00")
    changed = rulebook([Participant("NEW")])
    assert incompatibility_with(venue, changed, True, JANUARY) is None
    assert incompatibility_with(venue, rulebook(), False, JANUARY) is None
    assert incompatibility_with(venue, changed, False, JANUARY) == (
        "participant GUEST has open orders, and the settings do not list it"
    )


def test_a_delisted_series_with_open_orders_is_incompatible_until_it_has_expired():
    venue, delisted = Venue(), rulebook(contracts=JUNE_ONLY)
    venue.order("C1", "buy 5 at 1.00 gtc")
    assert incompatibility_with(venue, delisted, False, JANUARY) == (
        f"{CALL} has open orders, and the settings do not list it"
    )
    assert incompatibility_with(venue, delisted, False, JANUARY.replace(day=19)) is None


def test_an_open_order_off_the_new_increment_is_incompatible():
    venue = Venue(increments=Increments.PENNY)
    venue.order("C1", "buy 5 at 1.01")
    assert incompatibility_with(venue, rulebook(), False, JANUARY) == (
        f"an open order in {CALL} no longer fits: 1.01 is not a multiple of 0.05"
    )
    venue.cancel("C1")
    assert incompatibility_with(venue, rulebook(), False, JANUARY) is None
