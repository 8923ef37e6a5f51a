"""Cases for the principles of the filings."""

from fractions import Fraction
from types import SimpleNamespace

from strikeline_engine import commands, events
from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.terms import Interest, Phase, SeriesStatus, TradeKind
from tests.engine.harness import JANUARY
from tests.engine.simulation.principles import away, endings, opening, orderly, priority, risk
from tests.engine.simulation.principles.script import BUY, SELL, breaks, exposed_buy

LIMIT = RiskLimit(Fraction(100))
JANUARY_MIDNIGHT = 1_895_029_200_000_000  # 2030-01-19 05:00 UTC


def set_limit(s):
    s.send(commands.SetRisk("MM1", "ABC", commands.RiskChange(LIMIT.percentage, 15_000, False)))


@breaks(priority.no_trade_through_live_interest)
def a_better_bid_is_passed(s, wrong):
    low, high = s.rest("F2", BUY, 5, "1.00"), s.rest("F3", BUY, 5, "1.05")
    s.hit(low, 5, "1.00") if wrong else s.hit(high, 5, "1.05")


@breaks(priority.no_trade_through_live_interest)
def an_exposed_order_is_passed_after_the_away_price_fades(s, wrong):
    bid, exposed = s.rest("F2", BUY, 10, "1.00"), exposed_buy(s)
    s.away("1.00", "1.40")
    if wrong:
        s.hit(bid, 10, "1.00")
    else:
        s.end_exposure(exposed)
        s.hit(exposed, 10, "1.30")


@breaks(priority.no_trade_through_live_interest)
def a_better_response_is_passed(s, wrong):
    exposed = exposed_buy(s)
    keen, other = s.respond("MM1", exposed, 10, "1.15"), s.respond("MM2", exposed, 10, "1.20")
    s.end_exposure(exposed)
    response, price = (other, "1.20") if wrong else (keen, "1.15")
    s.trade(exposed, response, 10, price, TradeKind.EXPOSURE)


@breaks(priority.customers_first_and_by_time)
def a_firm_goes_before_a_later_customer(s, wrong):
    firm, customer = s.rest("F2", BUY, 5, "1.00"), s.rest("C1", BUY, 5, "1.00")
    s.hit(firm if wrong else customer, 5, "1.00")


@breaks(priority.customers_first_and_by_time)
def an_exposed_order_jumps_an_older_customer(s, wrong):
    older, exposed = s.rest("C2", BUY, 10, "1.20"), exposed_buy(s)
    if wrong:
        s.end_exposure(exposed)
        s.trade(exposed, s.arrive("F1", SELL, 10, "1.20"), 10, "1.20", TradeKind.EXPOSURE)
    else:
        s.hit(older, 10, "1.20")


@breaks(priority.customers_first_and_by_time)
def an_exposed_order_loses_its_time(s, wrong):
    exposed = exposed_buy(s)
    s.away("1.00", "1.40")
    later = s.rest("C2", BUY, 10, "1.30")
    s.end_exposure(exposed)
    s.send()
    s.hit(later if wrong else exposed, 10, "1.30")


@breaks(priority.opening_fills_in_priority)
def an_opening_leaves_a_better_limit(s, wrong):
    s.status(SeriesStatus.OPENING)
    low, high = s.rest("C1", BUY, 5, "1.10"), s.rest("F1", BUY, 5, "1.15")
    s.trade(low if wrong else high, s.rest("F2", SELL, 5, "1.10"), 5, "1.10", TradeKind.OPENING)
    s.status(SeriesStatus.OPEN)


@breaks(away.no_route_while_home_is_better)
def a_route_passes_home(s, wrong):
    exposed = exposed_buy(s)
    s.rest("F1", SELL, 10, "1.15" if wrong else "1.25")
    s.end_exposure(exposed)
    s.route(exposed, 10, "1.20")


@breaks(away.no_opening_route_while_home_is_better)
def an_opening_route_passes_home(s, wrong):
    s.status(SeriesStatus.OPENING)
    s.away("1.00", "1.25")
    _, offer = s.quote("MM1", "1.00", 10, "1.20", 10)
    order = s.rest("C1", BUY, 12, "0")
    s.imbalance()
    s.route(order, 12 if wrong else 2, "1.25")
    if not wrong:
        s.trade(order, offer, 10, "1.25", TradeKind.OPENING)
    s.status(SeriesStatus.OPEN)


@breaks(away.routes_go_to_the_best_away_price)
def a_route_passes_a_better_venue(s, wrong):
    exposed = exposed_buy(s)
    s.away("1.00", "1.15" if wrong else "1.25", "AWAY2")
    s.end_exposure(exposed)
    s.route(exposed, 10, "1.20")


@breaks(away.no_trade_through_the_abbo)
def an_order_that_is_no_sweep_trades_through(s, wrong):
    s.away("1.00", "1.20")
    s.hit(s.rest("F2", SELL, 5, "1.25"), 5, "1.25", iso=not wrong)


@breaks(away.nothing_comes_to_rest_locking_the_abbo)
def a_quote_rests_locking_the_away_offer(s, wrong):
    s.away("1.00", "1.20")
    s.quote("MM1", "1.20" if wrong else "1.15", 10, "1.30", 10)


@breaks(opening.range_low_is_not_above_high)
def a_range_is_inverted(s, wrong):
    s.imbalance(low="1.35" if wrong else "1.30")


@breaks(opening.no_imbalance_of_nothing)
def an_imbalance_is_empty(s, wrong):
    s.imbalance(unfilled=0 if wrong else 1)


@breaks(opening.opening_price_is_inside_the_abbo)
def an_opening_prints_through_the_away_offer(s, wrong):
    s.status(SeriesStatus.OPENING)
    s.away("1.00", "1.20")
    buyer, seller = s.rest("C1", BUY, 5, "1.25"), s.rest("C2", SELL, 5, "1.20")
    s.trade(buyer, seller, 5, "1.25" if wrong else "1.20", TradeKind.OPENING)


@breaks(opening.a_quoted_series_opens)
def a_series_with_no_bid_stays_shut(s, wrong):
    s.status(SeriesStatus.OPENING)
    s.send(commands.SetPhase("ABC", Phase.OPEN))
    s.quote("MM1", "0", 0, "0.25" if wrong else "0.30", 10)


@breaks(opening.an_imbalance_ends_within_its_rounds)
def an_imbalance_outlasts_its_rounds(s, wrong):
    s.imbalance()
    s.time += 3_000_000 if wrong else 2_999_999


@breaks(opening.the_schedule_never_ends_a_halt)
def the_schedule_lifts_a_halt(s, wrong):
    s.status(SeriesStatus.HALTED)
    s.send()
    s.status(SeriesStatus.OPENING)
    s.send(commands.SetPhase("ABC", Phase.OPEN, scheduled=wrong))


def close_the_others(s):
    for series in s.rulebook.listing.series[1:]:
        s.say(events.StatusChanged, series=series, status=SeriesStatus.CLOSED, imbalance=None)


@breaks(endings.nothing_trades_after_expiry)
def a_trade_prints_at_midnight(s, wrong):
    buyer, seller = s.rest("F1", BUY, 5, "1.00"), s.rest("F2", SELL, 5, "1.00")
    s.time = JANUARY_MIDNIGHT - (0 if wrong else 1)
    s.trade(buyer, seller, 5, "1.00")
    s.status(SeriesStatus.CLOSED)
    close_the_others(s)


@breaks(endings.nothing_is_accepted_after_expiry)
def an_order_is_taken_after_the_last_close(s, wrong):
    s.status(SeriesStatus.CLOSED)
    close_the_others(s)
    s.send(commands.SetPhase("ABC", Phase.CLOSE, JANUARY if wrong else JANUARY.replace(day=17)))
    s.cancel(s.arrive("C1", BUY, 5, "1.00"))


@breaks(endings.nothing_rests_after_expiry)
def an_order_outlives_its_series(s, wrong):
    order = s.rest("C1", BUY, 5, "1.00")
    s.time = JANUARY_MIDNIGHT
    s.status(SeriesStatus.CLOSED)
    close_the_others(s)
    if not wrong:
        s.cancel(order)


@breaks(endings.nothing_trades_after_a_cancel)
def a_cancelled_order_trades(s, wrong):
    order = s.rest("C1", BUY, 5, "1.00")
    if wrong:
        s.cancel(order)
    s.hit(order, 5, "1.00")


@breaks(endings.nothing_trades_after_a_cancel)
def an_order_trades_after_a_mass_cancel(s, wrong):
    order = s.rest("C1", BUY, 5, "1.00")
    request = commands.MassCancel("C1", b"", buy=wrong)
    s.say(events.MassCancelled, request_id=1, request=request, count=0, reason=None)
    s.hit(order, 5, "1.00")


@breaks(endings.nothing_trades_after_a_cancel)
def a_response_trades_after_a_quote_cancel(s, wrong):
    exposed = exposed_buy(s)
    response = s.respond("MM1", exposed, 10, "1.20")
    request = commands.CancelQuotes("MM1", b"", [], ["ABC" if wrong else "XYZ"])
    s.say(events.QuotesCancelled, request=request, count=0, reason=None)
    s.end_exposure(exposed)
    s.trade(exposed, response, 10, "1.20", TradeKind.EXPOSURE)


@breaks(endings.nothing_trades_after_a_cancel)
def a_quote_trades_after_a_disconnect(s, wrong):
    bid, _ = s.quote("MM1", "1.00", 10, "1.20", 10)
    s.send(commands.Disconnect("MM1" if wrong else "MM2"))
    s.hit(bid, 5, "1.00")


@breaks(endings.nothing_trades_after_a_cancel)
def a_quote_trades_after_a_trip(s, wrong):
    bid, offer = s.quote("MM1", "1.00", 10, "1.20", 10)
    s.hit(bid, 10, "1.00")
    s.trip("MM1", LIMIT)
    if not wrong:
        _, offer = s.quote("MM1", "1.00", 10, "1.20", 10)
    s.hit(offer, 5, "1.20")


@breaks(risk.no_trip_under_the_limit)
def a_flat_maker_trips(s, wrong):
    set_limit(s)
    bid, offer = s.quote("MM1", "1.00", 100, "1.20", 10)
    if wrong:
        s.hit(bid, 10, "1.00")
    s.hit(offer, 10, "1.20")
    s.trip("MM1", LIMIT)


@breaks(risk.a_maker_over_its_limit_trips)
def a_maker_is_long_171_on_a_bid_of_100(s, wrong):
    set_limit(s)
    bid, offer = s.quote("MM1", "1.00", 100, "1.20", 10)
    s.hit(bid, 90, "1.00")
    s.hit(offer, 9, "1.20")
    bid, _ = s.quote("MM1", "1.00", 100, "1.20", 10)
    s.hit(bid, 90, "1.00")
    if not wrong:
        s.trip("MM1", LIMIT)


@breaks(orderly.an_open_book_is_never_locked)
def the_book_is_locked(s, wrong):
    s.market.rest(s.interest(Interest.ORDER, "F1", BUY, 5, "1.00"))
    s.market.rest(s.interest(Interest.ORDER, "F2", SELL, 5, "1.00" if wrong else "1.05"))


@breaks(orderly.the_book_shows_what_is_live)
def a_cancelled_order_is_still_shown(s, wrong):
    order = s.rest("C1", BUY, 5, "1.00")
    s.market.rest(order)
    if wrong:
        s.cancel(order)
    for _ in range(50):
        s.send()


@breaks(orderly.only_an_open_series_trades)
def a_halted_series_trades(s, wrong):
    order = s.rest("C1", BUY, 5, "1.00")
    if wrong:
        s.status(SeriesStatus.HALTED)
    s.hit(order, 5, "1.00")


@breaks(orderly.a_market_iso_is_never_accepted)
def a_sweep_has_no_limit(s, wrong):
    s.cancel(s.arrive("F1", BUY, 5, "0" if wrong else "1.00", iso=True))


@breaks(orderly.no_prevented_self_trade)
def a_participant_meets_itself(s, wrong):
    s.rulebook.participants["F1"] = SimpleNamespace(prevents_self_trades=wrong)
    s.hit(s.rest("F1", BUY, 5, "1.00"), 5, "1.00", "F1")
