"""Cases for the principles of complex orders. Each spread buys A and sells B, or the reverse."""

from strikeline_engine import commands
from strikeline_engine.legs import ComplexFill, ComplexTerms, Leg
from strikeline_engine.prices import parse_price
from strikeline_engine.terms import Execution, Interest, Liquidity, SeriesStatus, TimeInForce
from tests.engine.simulation.principles import spreads
from tests.engine.simulation.principles.script import BUY, SELL, breaks


def quote_both(s):
    """Derived 0.95 x 1.10 (10). The script is left in A."""
    for at, bid, ask in ((2, "1.00", "1.05"), (1, "2.00", "2.10")):
        s.book = s.market.books[at]
        s.series = s.book.series
        s.quote("MM1", bid, 10, ask, 10)


def arrive(s, owner, buy, units, limit, time_in_force=TimeInForce.DAY, sells_b=True):
    order = s.interest(Interest.ORDER, owner, buy, units, "0")
    a, b = s.market.listing.series[1:3]  # two calls
    order.time_in_force = time_in_force
    order.complex = ComplexTerms(
        strategy_id="S",
        legs=(Leg(a, True, 1), Leg(b, not sells_b, 1)),
        flipped=False,
        limit=parse_price(limit),
        notionals=(0, 0),
    )
    s.report(Execution.NEW, order)
    return order


def fill(s, order, units, a, b, contra="", liquidity=Liquidity.REMOVED):
    order.leaves -= units
    report, prices = s.report(Execution.FILL, order), (parse_price(a), parse_price(b))
    terms = {"quantity": units, "price": 0, "leg_prices": prices, "match_ids": ()}
    report.complex_fill, report.liquidity = ComplexFill(**terms, contra=contra), liquidity


def cross(s, resting, limit, a, b):
    taker = arrive(s, "F4", not resting.buy, resting.leaves, limit)
    fill(s, taker, taker.leaves, a, b, resting.account.comp_id)
    fill(s, resting, resting.leaves, a, b, "F4", Liquidity.ADDED)


@breaks(spreads.a_spread_never_pays_over_its_limit)
def a_spread_legs_a_cent_over_its_limit(s, wrong):
    quote_both(s)
    fill(s, arrive(s, "C1", BUY, 5, "1.09" if wrong else "1.10"), 5, "2.10", "1.00")


@breaks(spreads.every_leg_is_open_and_inside_its_market)
def a_leg_is_crossed_over_its_offer(s, wrong):
    quote_both(s)
    prices = ("2.11", "1.00") if wrong else ("2.10", "1.00")
    cross(s, arrive(s, "F1", SELL, 5, "1.11" if wrong else "1.10"), "1.15", *prices)


@breaks(spreads.every_leg_is_open_and_inside_its_market)
def a_leg_is_crossed_far_through_its_away_market(s, wrong):
    quote_both(s)
    quote = commands.AwayQuote("AWAY1", 0, 0, parse_price("1.90" if wrong else "1.95"), 10)
    s.send(commands.SetAway(s.series, [quote]))
    cross(s, arrive(s, "F1", SELL, 5, "1.02"), "1.02", "2.05", "1.03")


@breaks(spreads.every_leg_is_open_and_inside_its_market)
def a_leg_is_crossed_in_a_halt(s, wrong):
    quote_both(s)
    if wrong:
        s.status(SeriesStatus.HALTED)
    cross(s, arrive(s, "F1", SELL, 5, "1.02"), "1.02", "2.05", "1.03")


@breaks(spreads.legging_takes_each_best_price)
def a_spread_legs_where_nothing_rests(s, wrong):
    quote_both(s)
    fill(s, arrive(s, "C1", BUY, 5, "1.10"), 5, "2.05" if wrong else "2.10", "1.00")


@breaks(spreads.legging_takes_each_best_price)
def two_bought_calls_leg(s, wrong):
    quote_both(s)
    order = arrive(s, "C1", BUY, 5, "3.15", sells_b=False)
    if wrong:
        fill(s, order, 5, "2.10", "1.05")


@breaks(spreads.only_customers_in_the_legs_go_before_the_strategys_book)
def a_spread_legs_past_one_at_the_same_price(s, wrong):
    quote_both(s)
    arrive(s, "F1", SELL, 5, "1.10" if wrong else "1.11")
    fill(s, arrive(s, "C1", BUY, 5, "1.15"), 5, "2.10", "1.00")


@breaks(spreads.only_customers_in_the_legs_go_before_the_strategys_book)
def a_spread_legs_for_more_than_the_customer(s, wrong):
    quote_both(s)
    s.rest("C2", SELL, 4 if wrong else 5, "2.10")
    arrive(s, "F1", SELL, 5, "1.10")
    fill(s, arrive(s, "C1", BUY, 5, "1.10"), 5, "2.10", "1.00")


@breaks(spreads.no_cross_goes_ahead_of_a_customer)
def spreads_cross_at_a_customers_derived_price(s, wrong):
    quote_both(s)
    s.rest("C2" if wrong else "F2", SELL, 1, "2.10")
    cross(s, arrive(s, "F1", SELL, 5, "1.10"), "1.10", "2.10", "1.00")


@breaks(spreads.no_cross_goes_ahead_of_a_customer)
def spreads_cross_past_an_exposed_order_after_the_away_price_fades(s, wrong):
    quote_both(s)
    s.away("1.90", "2.04")
    s.expose("C2", 1, "2.09", "2.04")
    s.away("1.90", "2.06" if wrong else "2.05")
    cross(s, arrive(s, "F1", SELL, 5, "1.01"), "1.01", "2.05", "1.04")


@breaks(spreads.a_cross_is_as_near_the_resting_price_as_can_be)
def spreads_cross_at_the_arrivals_price(s, wrong):
    quote_both(s)
    cross(s, arrive(s, "F1", SELL, 5, "1.02"), "1.03", "2.05", "1.02" if wrong else "1.03")


@breaks(spreads.leg_prices_are_the_nearest_to_the_middles)
def legs_are_priced_away_from_their_middles(s, wrong):
    quote_both(s)
    prices = ("2.04", "1.02") if wrong else ("2.05", "1.03")
    cross(s, arrive(s, "F1", SELL, 5, "1.02"), "1.02", *prices)


@breaks(spreads.the_strategys_book_goes_by_price_then_customers)
def a_firms_spread_goes_before_a_later_customers(s, wrong):
    quote_both(s)
    firm, customer = arrive(s, "F1", SELL, 5, "1.02"), arrive(s, "C1", SELL, 5, "1.02")
    cross(s, firm if wrong else customer, "1.02", "2.05", "1.03")


@breaks(spreads.a_spread_fok_fills_whole_or_not_at_all)
def a_spread_fok_fills_in_part(s, wrong):
    quote_both(s)
    order = arrive(s, "C1", BUY, 15, "1.10", TimeInForce.FOK)
    if wrong:
        fill(s, order, 10, "2.10", "1.00")
    s.cancel(order)


@breaks(spreads.no_resting_spread_could_trade)
def a_spread_rests_at_the_derived_offer(s, wrong):
    quote_both(s)
    arrive(s, "C1", BUY, 5, "1.10" if wrong else "1.09")


@breaks(spreads.no_resting_spread_could_trade)
def two_spreads_rest_locked(s, wrong):
    quote_both(s)
    arrive(s, "C1", BUY, 5, "1.02")
    arrive(s, "F1", SELL, 5, "1.02" if wrong else "1.03")
