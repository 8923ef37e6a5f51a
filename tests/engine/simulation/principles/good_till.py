"""An order, a quote or a response lives for as long as it was given, and no longer."""


def nothing_trades_past_its_time(_book, printed):
    for party in printed.parties:
        if printed.trade.time_us >= party.expires_us:
            return f"{printed} filled {party} after its time"
    return None


def nothing_is_accepted_past_its_time(_book, owner, expires_us, time_us):
    if time_us >= expires_us:
        return f"interest from {owner} was accepted with a time already past"
    return None


def nothing_outlives_its_time(book, time_us):
    for live in book.everything():
        if time_us >= live.expires_us:
            return f"{live} is {time_us - live.expires_us} microseconds past its time"
    return None


def nothing_expires_early(book, live, time_us):
    if time_us < min(live.expires_us, book.expires_us):
        return f"{live} expired before its time"
    return None
