"""A stop waits unseen until home's price comes to it, and then takes its turn."""

from tests.engine.simulation.principles.interest import WAITING


def a_waiting_stop_never_trades(_book, printed):
    for party in printed.parties:
        if party.place is WAITING:
            return f"{printed} filled {party}"
    return None


def no_stop_waits_once_it_is_due(book):
    for stop in book.stops.values():
        if stop.surely_due:
            return f"{stop} was not elected"
    return None


def no_stop_is_elected_without_cause(book, stop):
    if not stop.maybe_due or not book.is_open():
        return f"{stop} was elected with no cause, while the series was {book.status}"
    return None


def stops_enter_oldest_first(book, stop):
    """The rules leave open whether one that an elected stop elects may pass those still queued."""
    for other in book.stops.values():
        if other.since < stop.since and 0 < other.surely_due <= stop.maybe_due:
            return f"{stop} entered before the older {other}"
    return None
