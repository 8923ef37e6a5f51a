"""What has expired, or was confirmed as cancelled, is over."""

from strikeline_engine.terms import SeriesStatus


def nothing_trades_after_expiry(book, printed):
    if printed.trade.time_us >= book.expires_us:
        return f"{printed} came after the series' expiry"
    return None


def nothing_is_accepted_after_expiry(book, time_us, owner):
    if time_us >= book.expires_us:
        return f"interest from {owner} was accepted after the series' expiry"
    return None


def nothing_rests_after_expiry(book):
    for live in book.everything():
        return f"{live} outlived the series"
    if book.status in (SeriesStatus.OPEN, SeriesStatus.IMBALANCE):
        return f"the series is {book.status} after its expiry"
    return None


def nothing_trades_after_a_cancel(_book, printed):
    for party in printed.parties:
        if party.cancelled_by:
            return f"{printed} filled {party} after {party.cancelled_by}"
        if party.leaves < printed.trade.quantity:
            return f"{printed} is more than was left of {party}"
    return None
