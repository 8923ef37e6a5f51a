"""Home and away: the best price gets the order, wherever it is."""

from strikeline_engine.prices import format_price
from strikeline_engine.terms import Interest, TradeKind
from tests.engine.simulation.principles.interest import EXPOSED, RESTING, UNSURE, better


def no_route_while_home_is_better(book, printed):
    [order] = printed.parties
    responses = order.exposure.responses.values() if order.exposure else ()
    for other in (*book.sides[not order.buy].values(), *responses):
        if other.place is UNSURE or other.minimum > 1:
            continue
        standing = book.standing(other, order)
        if standing and better(other.buy, standing, printed.trade.price):
            return f"{printed} passed {other}"
    return None


def no_opening_route_while_home_is_better(book, prints):
    """Judged once all has printed, since the opening may yet fill the better interest."""
    routes = [each for each in prints if each.trade.kind is TradeKind.ROUTED]
    for route in routes:
        for other in book.sides[not route.parties[0].buy].values():
            keener = not other.price or better(other.buy, other.price, route.trade.price)
            if keener and _took_part(book, other):
                return f"{route} passed {other}, which the opening left"
    return None


def routes_go_to_the_best_away_price(book, printed):
    trade, buy = printed.trade, printed.parties[0].buy
    if book.away_crossed:
        return f"{printed} went to a crossed away market"
    if trade.price != book.abbo[not buy]:
        return f"{printed} missed the away best of {format_price(book.abbo[not buy])}"
    price, size = book.away.get(trade.away_venue(), [(0, 0)] * 2)[not buy]
    if price != trade.price or size < trade.quantity:
        return f"{printed} went to {trade.away_venue()}, which had {size} at {format_price(price)}"
    return None


def no_trade_through_the_abbo(book, printed):
    """Interest that was at rest before the away price came keeps its own price."""
    trade = printed.trade
    for party in printed.parties:
        incoming = party is printed.remover or party.place is EXPOSED
        if trade.kind is not TradeKind.REGULAR and party.place not in (RESTING, UNSURE):
            incoming = True
        away = book.protected(not party.buy)
        if incoming and away and not party.iso and better(party.buy, trade.price, away):
            return f"{printed} took {party} through the away {format_price(away)}"
    return None


def nothing_comes_to_rest_locking_the_abbo(book, live):
    away = book.protected(not live.buy)
    if away and not better(live.buy, away, live.price):
        return f"{live} came to rest against the away {format_price(away)}"
    return None


def _took_part(book, live):
    if live.kind is Interest.ORDER:
        return True
    announced = book.imbalance
    return (
        live.place is RESTING
        and live.owner in book.valid_width_makers()
        and announced is not None
        and announced.low <= live.price <= announced.high
    )
