"""Starting positions that the examples of several rules share."""

from tests.rules.settings import CALL

ALL_ROUNDS_MS = 3_000


def before_midnight(ms):
    """In New York, at the end of the day on which the January series expire."""
    return {"clock_start": f"2030-01-19T04:59:{(60_000 - ms) / 1000:06.3f}Z"}


def behind_away(market, **settings):
    market.configure(**settings)
    market.quote("MM4", "1.00 x 1.30 (100)")
    market.away("1.05 x 1.20 (100)")
    return market


def exposed(market, order="buy 50 at 1.30", **settings):
    """C1's buy is exposed at the away offer of 1.20, with MM4 offering 1.30 at home."""
    lines = behind_away(market, **settings).order("C1", order)
    assert lines == ["C1 accepted", f"exposure 1: buy {order.split()[1]} at 1.20"]
    return market


def exposed_at_its_limit(market, order="buy 10 at 1.20", **settings):
    """C1's buy is exposed at the away offer of 1.20. Home has only MM1's bid for 10 at 1.00."""
    market.configure(**settings)
    market.quote("MM1", "1.00 (10) x -")
    market.away("1.00 x 1.20 (100)")
    assert market.order("C1", order)[1:] == [f"exposure 1: buy {order.split()[1]} at 1.20"]
    return market


def fade(market):
    """The away offer moves beyond a limit of 1.20."""
    assert market.away("1.00 x 1.40 (100)") == []
    return market


def cross_away(market):
    assert market.away("1.25 x 1.45 (10)", "OTHER") == []
    return market


def trips(market, bought, series=CALL, size=100, maker="MM1"):
    """The maker requotes and buys, or sells if negative. Gives the percentage if that trips it."""
    market.quote(maker, f"1.00 x 1.20 ({size})", series)
    side, price, towards = ("sell", "1.00", "to") if bought > 0 else ("buy", "1.20", "from")
    _, trade, *trip = market.order("C1", f"{side} {abs(bought)} at market", series)
    assert trade.endswith(f"{side}s {abs(bought)} at {price} {towards} {maker}")
    return float(trip[0].removeprefix(f"{maker} trips at ").partition("%")[0]) if trip else None


def preopen(market, *quotes, away=None, **settings):
    """Before the open, with a quote each from MM1, MM2 and so on."""
    market.configure(venue={"start": "preopen"})
    market.configure(**settings)
    for number, quote in enumerate(quotes, 1):
        market.quote(f"MM{number}", quote)
    if away:
        market.away(away)
    return market


def after_the_last_round(market):
    """Tells the class to open, and gives what happens at the very end of the last round."""
    market.phase("open")
    return last_round_ends(market)


def last_round_ends(market):
    assert all(line.startswith("round") for line in market.wait(ALL_ROUNDS_MS, ticks=-1))
    return market.wait(ticks=1)
