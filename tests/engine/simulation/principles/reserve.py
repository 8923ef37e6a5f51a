"""Hidden size gives up its place to all that is shown. `shown` is the engine's book."""

from collections import Counter

from strikeline_engine.prices import format_price
from strikeline_engine.terms import Interest
from tests.engine.simulation.principles.interest import EXPOSED, HIDDEN, RESTING


def no_more_than_the_display_is_shown(book, shown):
    """Neither hidden size nor a waiting stop may add to a level."""
    for buy in (False, True):
        most = Counter()
        for live in book.sides[buy].values():
            if live.place is RESTING:
                most[live.price] += min((live.price and live.display) or live.leaves, live.leaves)
        for level in shown.ladder(buy).by_rank():
            if level.size > most[level.price]:
                price = format_price(level.price)
                return f"{level.size} are shown at {price}, and only {most[level.price]} may be"
    return None


def hidden_size_trades_last(book, printed):
    for party in printed.parties:
        if party.place is RESTING and party.hidden and printed.trade.quantity > party.shown():
            contra = printed.against(party)
            for other in book.sides[party.buy].values():
                in_line = other.place is RESTING or (
                    other.place is EXPOSED and contra.place not in (HIDDEN, EXPOSED)
                )
                at_price = in_line and book.standing(other, contra) == party.price
                if at_price and other is not party and other.shown():
                    return f"{printed} took hidden size of {party} before {other}"
    return None


def hidden_size_opens_last(book, prints):
    """Judged once all has printed. Of the quotes, only one that traded surely took part."""
    filled = dict.fromkeys(party for each in prints if each.parties[1:] for party in each.parties)
    for party in filled:
        for other in book.sides[party.buy].values() if party.gave_hidden else ():
            took_part = other.kind is Interest.ORDER or other in filled
            if took_part and other.price == party.price and other.shown():
                return f"the opening took hidden size of {party} and left {other}"
    return None


def a_refill_has_a_new_time(book, printed):
    """Time shows only among customers. The auditor follows the residue of everyone else."""
    for party in printed.parties:
        if party.refilled and party.customer and party.place is RESTING and party.shown():
            for other in book.sides[party.buy].values():
                ahead = other.customer and other.place is RESTING and other.since < party.since
                if ahead and other.price == party.price and other.shown():
                    return f"{printed} filled the refilled {party} before {other}"
    return None


def an_exposure_shows_the_whole_size(_book, live, announced):
    if announced != live.leaves:
        return f"{live} was announced as {announced}"
    return None
