"""Cases for the principles of expiries, stops, minimums, post-only orders and reserves."""

from datetime import date
from types import SimpleNamespace

from strikeline_engine import commands, events
from strikeline_engine.instructions import Labels
from strikeline_engine.reasons import Code
from strikeline_engine.terms import Phase, SeriesStatus, TimeInForce, TradeKind
from tests.engine.simulation.principles import (
    conditions,
    endings,
    good_till,
    orderly,
    priority,
    reserve,
    stops,
)
from tests.engine.simulation.principles.interest import midnight_ending
from tests.engine.simulation.principles.script import BUY, SELL, breaks, exposed_buy

IOC, GTC, GTD = TimeInForce.IOC, TimeInForce.GTC, TimeInForce.GTD
A_DAY = date(2030, 1, 16)


def close(s, day=A_DAY):
    s.status(SeriesStatus.CLOSED)
    s.send(commands.SetPhase("ABC", Phase.CLOSE, day))


def print_at(s, price, kind=TradeKind.REGULAR):
    s.trade(s.arrive("F3", BUY, 1, price), s.arrive("F4", SELL, 1, price), 1, price, kind)


@breaks(good_till.nothing_trades_past_its_time)
def an_order_trades_at_its_expiry(s, wrong):
    order = s.rest("F2", BUY, 5, "1.00", expire_time_us=s.time + 10)
    s.time += 10 if wrong else 9
    s.hit(order, 5, "1.00")


@breaks(good_till.nothing_trades_past_its_time)
def a_lapsed_response_trades(s, wrong):
    exposed = exposed_buy(s)
    response = s.respond("MM1", exposed, 10, "1.20", valid_until_us=s.time + 10)
    s.time += 10 if wrong else 9
    s.end_exposure(exposed)
    s.trade(exposed, response, 10, "1.20", TradeKind.EXPOSURE)


@breaks(good_till.nothing_is_accepted_past_its_time)
def an_order_is_taken_at_its_expiry(s, wrong):
    s.cancel(s.arrive("F1", BUY, 5, "1.00", expire_time_us=s.time + (0 if wrong else 1)))


@breaks(good_till.nothing_is_accepted_past_its_time)
def an_order_is_taken_after_the_close_of_its_date(s, wrong):
    close(s, A_DAY if wrong else A_DAY.replace(day=15))
    s.status(SeriesStatus.PREOPEN)
    s.cancel(s.arrive("F1", BUY, 5, "1.00", GTD, expire_date=A_DAY))


@breaks(good_till.nothing_outlives_its_time)
def a_quote_outlives_its_time(s, wrong):
    s.quote("MM1", "1.00", 10, "1.20", 10, valid_until_us=s.time + 10)
    s.time += 10 if wrong else 9


@breaks(good_till.nothing_outlives_its_time)
def a_stop_outlives_the_midnight_of_its_date(s, wrong):
    s.rest("F1", BUY, 5, "1.00", time_in_force=GTD, expire_date=A_DAY, stop_price=20_000)
    s.time = midnight_ending(A_DAY) - (0 if wrong else 1)


@breaks(good_till.nothing_outlives_its_time)
def an_order_outlives_the_close_of_its_date(s, wrong):
    s.rest("F1", BUY, 5, "1.00", time_in_force=GTC, expire_date=A_DAY)
    close(s, A_DAY if wrong else A_DAY.replace(day=15))


@breaks(good_till.nothing_outlives_its_time)
def an_expiry_lengthens_a_day_order(s, wrong):
    lasts = TimeInForce.DAY if wrong else GTD
    s.rest("F1", BUY, 5, "1.00", time_in_force=lasts, expire_time_us=s.time + 10**12)
    close(s)


@breaks(good_till.nothing_expires_early)
def the_close_expires_an_order_that_is_good_for_longer(s, wrong):
    lasts = GTD if wrong else TimeInForce.DAY
    s.expire(s.rest("F1", BUY, 5, "1.00", time_in_force=lasts, expire_time_us=s.time + 10**12))
    close(s)


@breaks(stops.a_waiting_stop_never_trades)
def a_stop_trades_unelected(s, wrong):
    s.hit(s.rest("F2", BUY, 5, "1.00", stop_price=20_000 if wrong else 0), 5, "1.00")


@breaks(stops.no_stop_waits_once_it_is_due)
def a_trade_elects_nothing(s, wrong):
    s.stop("C1", BUY, "1.10")
    print_at(s, "1.10" if wrong else "1.05")


@breaks(stops.no_stop_waits_once_it_is_due)
def the_best_offer_elects_nothing(s, wrong):
    s.quote("MM1", "1.00", 10, "1.20", 10)
    s.stop("C1", SELL, "1.20" if wrong else "1.15")


@breaks(stops.no_stop_is_elected_without_cause)
def a_cross_elects(s, wrong):
    stop = s.stop("C1", BUY, "1.10")
    print_at(s, "1.10", TradeKind.QCC if wrong else TradeKind.REGULAR)
    s.elect(stop)


@breaks(stops.no_stop_is_elected_without_cause)
def an_earlier_trade_elects(s, wrong):
    print_at(s, "1.10")
    stop = s.stop("C1", BUY, "1.10")
    if not wrong:
        print_at(s, "1.10")
    s.elect(stop)


@breaks(stops.no_stop_is_elected_without_cause)
def a_bid_elects_during_a_halt(s, wrong):
    stop = s.stop("C1", BUY, "1.10")
    if wrong:
        s.status(SeriesStatus.HALTED)
    s.arrive("F1", BUY, 5, "1.10")
    s.elect(stop)


@breaks(stops.stops_enter_oldest_first)
def the_nearer_stop_enters_before_the_older(s, wrong):
    both = [s.stop("F1", BUY, "1.10"), s.stop("C1", BUY, "1.05")]
    print_at(s, "1.10")
    for stop in reversed(both) if wrong else both:
        s.elect(stop)


@breaks(conditions.no_condition_is_accepted_that_cannot_be_kept)
def a_day_order_has_a_minimum(s, wrong):
    s.rest("F1", BUY, 5, "1.00", min_quantity=2 if wrong else 1)


@breaks(conditions.no_condition_is_accepted_that_cannot_be_kept)
def a_post_only_order_joins_a_halt(s, wrong):
    s.status(SeriesStatus.HALTED)
    s.rest("F1", BUY, 5, "1.00", post_only=wrong)


@breaks(conditions.a_minimum_trades_or_nothing_does)
def three_trade_of_a_minimum_of_five(s, wrong):
    offer = s.rest("F2", SELL, 3, "1.00")
    order = s.arrive("F1", BUY, 10, "1.00", IOC, min_quantity=5 if wrong else 3)
    s.trade(order, offer, 3, "1.00")
    s.cancel(order, Code.IOC_UNFILLED)


@breaks(conditions.no_minimum_fails_that_could_be_met)
def hidden_size_is_left_out_of_an_all_or_none(s, wrong):
    s.rest("F2", SELL, 10 if wrong else 9, "1.00", display_quantity=2)
    s.cancel(s.arrive("F1", BUY, 10, "1.00", IOC, all_or_none=True), Code.FOK_UNFILLED)


@breaks(conditions.no_minimum_fails_that_could_be_met)
def a_minimum_shuns_its_own_offer_unasked(s, wrong):
    s.rulebook.participants["F1"] = SimpleNamespace(prevents_self_trades=not wrong)
    s.rest("F1", SELL, 10, "1.00")
    s.cancel(s.arrive("F1", BUY, 10, "1.00", IOC, min_quantity=5), Code.MINIMUM_UNFILLED)


@breaks(conditions.a_post_only_order_never_takes)
def a_post_only_order_lifts_an_offer(s, wrong):
    offer = s.rest("F2", SELL, 5, "1.00", post_only=True)
    s.trade(s.arrive("F1", BUY, 5, "1.00", post_only=wrong), offer, 5, "1.00")


@breaks(conditions.a_post_only_order_never_takes)
def a_post_only_order_meets_an_exposure(s, wrong):
    exposed = exposed_buy(s)
    arrival = s.arrive("F1", SELL, 10, "1.20", post_only=wrong)
    s.end_exposure(exposed)
    s.trade(exposed, arrival, 10, "1.20", TradeKind.EXPOSURE)


@breaks(conditions.a_post_only_order_never_takes)
def an_opening_routes_a_post_only_order(s, wrong):
    order = s.rest("C1", BUY, 5, "1.30", post_only=wrong)
    s.status(SeriesStatus.OPENING)
    s.away("1.00", "1.20")
    s.route(order, 5, "1.20")


@breaks(conditions.a_post_only_order_is_never_exposed)
def a_post_only_order_is_exposed(s, wrong):
    exposed_buy(s, post_only=wrong)


@breaks(conditions.no_post_only_order_is_cancelled_without_cause)
def a_post_only_order_is_cancelled_under_the_away_offer(s, wrong):
    s.away("1.00", "1.20")
    s.cancel(s.arrive("F1", BUY, 5, "1.15" if wrong else "1.20", post_only=True), Code.POST_ONLY)


@breaks(conditions.no_post_only_order_is_cancelled_without_cause)
def a_post_only_order_is_cancelled_above_an_exposures_price(s, wrong):
    exposed_buy(s)
    s.cancel(s.arrive("F1", SELL, 5, "1.25" if wrong else "1.20", post_only=True), Code.POST_ONLY)


@breaks(reserve.no_more_than_the_display_is_shown)
def a_reserve_shows_its_whole_size(s, wrong):
    order = s.rest("F1", BUY, 10, "1.00", display_quantity=2)
    s.market.rest(s.interest(order.kind, "F1", BUY, 10, "1.00") if wrong else order)


@breaks(reserve.no_more_than_the_display_is_shown)
def a_waiting_stop_is_shown(s, wrong):
    stop = s.stop("F1", BUY, "1.10")
    s.market.rest(stop) if wrong else s.market.hold_stop(stop)


@breaks(orderly.the_book_shows_what_is_live)
def a_display_is_topped_up_before_it_is_used_up(s, wrong):
    order = s.rest("F2", BUY, 10, "1.00", display_quantity=3)
    s.hit(order, 1, "1.00")
    s.market.rest(s.interest(order.kind, "F2", BUY, 3 if wrong else 2, "1.00"))
    for _ in range(50):
        s.send()


@breaks(reserve.hidden_size_trades_last)
def a_customers_hidden_size_passes_a_firm(s, wrong):
    customer = s.rest("C1", SELL, 10, "1.20", display_quantity=2)
    firm, taker = s.rest("F2", SELL, 3, "1.20"), s.arrive("F1", BUY, 5, "1.20")
    s.trade(taker, customer, 2, "1.20")
    s.trade(taker, customer if wrong else firm, 3, "1.20")


@breaks(priority.customers_first_and_by_time)
def a_firms_hidden_size_passes_a_customers(s, wrong):
    firm, customer = (s.rest(who, SELL, 10, "1.20", display_quantity=1) for who in ("F2", "C1"))
    taker = s.arrive("F1", BUY, 3, "1.20")
    for resting in (customer, firm, firm if wrong else customer):
        s.trade(taker, resting, 1, "1.20")


@breaks(reserve.hidden_size_opens_last)
def an_opening_takes_hidden_size_first(s, wrong):
    s.status(SeriesStatus.OPENING)
    customer = s.rest("C1", SELL, 10, "1.20", display_quantity=2)
    firm, buyer = s.rest("F2", SELL, 3, "1.20"), s.rest("F1", BUY, 5, "1.20")
    s.trade(buyer, customer, 2, "1.20", TradeKind.OPENING)
    s.trade(buyer, customer if wrong else firm, 3, "1.20", TradeKind.OPENING)
    s.status(SeriesStatus.OPEN)


@breaks(reserve.a_refill_has_a_new_time)
def a_refill_keeps_its_place(s, wrong):
    first, second = s.rest("C1", BUY, 10, "1.00", display_quantity=2), s.rest("C2", BUY, 5, "1.00")
    s.hit(first, 2, "1.00")
    s.hit(first if wrong else second, 2, "1.00")


@breaks(reserve.an_exposure_shows_the_whole_size)
def an_exposure_shows_only_the_display(s, wrong):
    exposed_buy(s, announced=2 if wrong else 10, display_quantity=2)


@breaks(endings.nothing_trades_after_a_cancel)
def a_quote_trades_after_a_cancel_for_its_account(s, wrong):
    bid, _ = s.quote("MM1", "1.00", 10, "1.20", 10, labels=Labels(account=b"A"))
    request = commands.CancelQuotes("MM1", b"", [], [], True, account=b"A" if wrong else b"B")
    s.say(events.QuotesCancelled, request=request, count=0, reason=None)
    s.hit(bid, 5, "1.00")
