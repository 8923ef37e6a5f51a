"""Starting positions that the examples of several rules share."""

ALL_ROUNDS_MS = 3_000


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
