"""An order with a minimum, or a post-only order, trades on its own terms or not at all."""

from strikeline_engine.terms import TimeInForce, TradeKind
from tests.engine.simulation.principles.interest import ARRIVING, EXPOSED, RESTING, UNSURE, better

_IMMEDIATE = (TimeInForce.IOC, TimeInForce.FOK)


def no_condition_is_accepted_that_cannot_be_kept(book, live, instructions):
    may_rest = live.time_in_force not in _IMMEDIATE
    if may_rest and (instructions.all_or_none or instructions.min_quantity > 1):
        return f"{live} may rest, and was accepted with a minimum"
    if instructions.post_only and not (may_rest and live.price and book.is_open()):
        return f"{live} was accepted as post-only while the series was {book.status}"
    return None


def a_minimum_trades_or_nothing_does(_book, live):
    if 0 < live.traded < live.minimum:
        return f"{live} ended with {live.traded} traded of a minimum of {live.minimum}"
    return None


def no_minimum_fails_that_could_be_met(book, live, rulebook):
    """Only what surely rests is counted, since an exposed order may find better elsewhere."""
    if live.traded:
        return None
    participant = rulebook.participants.get(live.owner)
    shuns_itself = participant is not None and participant.prevents_self_trades
    away = 0 if live.iso else book.protected(not live.buy)
    within_reach = sum(
        other.leaves
        for other in book.sides[not live.buy].values()
        if other.place is RESTING
        and live.reaches(other.price)
        and not (away and better(live.buy, other.price, away))
        and not (shuns_itself and other.owner == live.owner)
    )
    if within_reach >= live.minimum:
        return f"{live} needed {live.minimum}, and was cancelled with {within_reach} in reach"
    return None


def a_post_only_order_never_takes(book, printed):
    kind = printed.trade.kind
    for party in printed.parties:
        if party.post_only and kind is not TradeKind.OPENING:
            # During a mass quote, no event says that an elected order has come to rest.
            arriving = party.place is ARRIVING and not book.entries_to_come
            if party is printed.remover or kind is TradeKind.ROUTED or arriving:
                return f"{printed} was made by the post-only {party}"
    return None


def a_post_only_order_is_never_exposed(_book, live):
    if live.post_only:
        return f"the post-only {live} was exposed"
    return None


def no_post_only_order_is_cancelled_without_cause(book, live):
    prices = [book.protected(not live.buy)]
    prices += [entry.ask if live.buy else entry.bid for entry in book.entries_to_come]
    for other in book.sides[not live.buy].values():
        if other.place is EXPOSED and other.exposure.running:
            in_doubt = any(each.place is UNSURE for each in book.sides[live.buy].values())
            stranded = not other.price and not book.protected(live.buy)  # it will take any price
            at_its_limit = other.price or live.price
            prices.append(at_its_limit if in_doubt or stranded else book.standing(other, live))
        else:
            prices.append(other.price)
    if not live.post_only or not any(map(live.reaches, prices)):
        return f"{live} was cancelled as post-only, with nothing in its way"
    return None
