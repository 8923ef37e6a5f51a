"""Runs of commands that set up what chance alone would seldom reach.

Each scene queues its commands on the generator, and gives the first.
"""

from functools import partial

from strikeline_engine import commands
from strikeline_engine.instructions import Instructions
from strikeline_engine.terms import Phase, TimeInForce
from tests.engine.simulation.principles.interest import midnight_ending
from tests.engine.simulation.venues import CUSTOMERS, MAKERS, NEAR, TRADERS


def crowd(dice):
    """Enough orders at one price for the engine to index the level by size."""
    series, buy = dice.series(), dice.chance(0.5)
    price = dice.price(series, -1 if buy else 1, 0.5)
    for _ in range(45):
        size = dice.pick([1, 2, 3, dice.rng.randint(1, 300)])
        dice.queued.append(commands.NewOrder("F1", dice.name(), series, buy, size, price))
    return commands.Tick()


def auctions(dice):
    """Several exposures at once, responses to them, and then something to upset them."""
    series, buy = dice.series(), dice.chance(0.5)
    step = _steps_from_the_far_side(dice, series, buy)
    for _ in range(dice.rng.randint(2, 3)):
        dice.queued.append(_order(dice, CUSTOMERS, series, buy, step(0)))
    keen = dice.pick(MAKERS)
    responders = [dice.respond, partial(dice.respond, keen), partial(dice.respond, keen)]
    dice.queued += dice.rng.choices(responders, k=dice.rng.randint(2, 6))
    cancel = commands.CancelQuotes(keen, dice.name(), [], [], True)
    upsets = [commands.Disconnect(keen), cancel, dice.order, dice.quotes, dice.phase, dice.next_day]
    dice.queued += dice.rng.choices(upsets, [3, 2, 3, 3, 1, 0.5])
    return _away(dice, "AWAY1", series, not buy, step(-1))


def last_moment(dice):
    """An exposure that runs into the midnight of its series' expiry, if that is still to come."""
    series, buy, midnight = dice.listed[0], dice.chance(0.5), midnight_ending(NEAR)
    step = _steps_from_the_far_side(dice, series, buy)

    def at(time, command):
        dice.time = max(dice.time, time)
        return command

    order = _order(dice, CUSTOMERS, series, buy, step(0))
    dice.queued += [partial(at, midnight - 1, order), partial(at, midnight, commands.Tick())]
    return _away(dice, "AWAY1", series, not buy, step(-1))


def fat_finger(dice):
    """An order priced near the edge of what price protection allows, or beyond it."""
    series, buy = dice.series(), dice.chance(0.5)
    best = dice.book(series).ladder(not buy).national_price() or 10_000
    price = best * dice.pick([3, 4, 6]) // 2 if buy else best // dice.pick([2, 3])
    return _order(dice, TRADERS, series, buy, max(price // 1_000, 1) * 1_000)


def arrivals(dice):
    """Interest comes to both sides of an exposure while the away price moves, fades or crosses."""
    series, buy = dice.series(), dice.chance(0.5)
    step = _steps_from_the_far_side(dice, series, buy)
    sweep = {"time_in_force": TimeInForce.IOC, "instructions": Instructions(iso=True)}

    def near():
        return step(dice.pick([-4, -3, -2, -2, -1, -1, 0, 1]))

    if dice.chance(0.4):
        dice.queued.append(_order(dice, CUSTOMERS, series, buy, step(-2)))
    dice.queued.append(_away(dice, "AWAY1", series, not buy, step(-2)))
    moves = [
        lambda: _order(dice, CUSTOMERS, series, buy, near()),
        lambda: _order(dice, TRADERS, series, buy, near()),
        lambda: _order(dice, TRADERS, series, not buy, near()),
        lambda: _order(dice, TRADERS, series, not buy, step(-7), **dice.pick([sweep, {}])),
        lambda: _quote(dice, dice.pick(MAKERS), series, dice.chance(0.5), near()),
        lambda: _away(dice, "AWAY1", series, not buy, dice.pick([near(), step(3), 0])),
        lambda: _away(dice, "AWAY2", series, buy, dice.pick([near(), 0])),
        dice.respond,
    ]
    limit = dice.pick([step(-2), step(-2), step(-1), step(0), None])
    dice.queued.append(_order(dice, CUSTOMERS, series, buy, limit))
    dice.queued += dice.rng.choices(moves, [2, 1, 3, 1, 3, 3, 1, 2], k=dice.rng.randint(2, 7))
    return commands.SetAway(series, [commands.AwayQuote(f"AWAY{n}", 0, 0, 0, 0) for n in (1, 2, 3)])


def round_trips(dice):
    """A maker with lopsided sizes buys and sells, so that contracts and percentages part ways."""
    series, maker = dice.series(), dice.pick(MAKERS)
    book, ladder = dice.book(series), dice.ladders[series.index]
    bid = book.bids.national_price() or ladder[0]
    ask = book.asks.national_price() or ladder[-1]
    inside = [price for price in ladder if bid < price < ask]
    if len(inside) > 1:
        bid, ask = inside[0], inside[-1]
    bid_size, ask_size = dice.pick([(100, 10), (10, 100), (50, 5), (5, 20)])
    entry = commands.QuoteEntry(series, bid, bid_size, ask, ask_size)
    quote = commands.Quotes(maker, dice.name(), [entry])
    for _ in range(dice.rng.randint(2, 4)):
        small = dice.rng.randint(1, min(bid_size, ask_size) - 1)
        for buy, price, size in ((False, bid, bid_size), (True, ask, ask_size)):
            quantity = small if dice.chance(0.7) else size * 9 // 10
            order = commands.NewOrder(
                "F1", dice.name(), series, buy, quantity, price, time_in_force=TimeInForce.IOC
            )
            dice.queued.append(order)
        dice.queued.append(quote)
    return quote


def reopening(dice):
    """One series collects quotes, wide ones too, and away prices at several depths."""
    series, buy = dice.series(), dice.chance(0.5)
    root = series.option_class.root
    moves = [
        partial(dice.order, series),
        partial(dice.quotes, series),
        partial(dice.away, series),
        lambda: _order(dice, CUSTOMERS, series, buy, dice.pick([None, dice.price(series)])),
        lambda: _quote(dice, dice.pick(MAKERS), series, not buy, dice.price(series)),
        lambda: _away(dice, f"AWAY{dice.pick('123')}", series, not buy, dice.price(series)),
    ]
    dice.queued += dice.rng.choices(moves, [2, 3, 1, 3, 1, 3], k=dice.rng.randint(3, 10))
    dice.queued.append(commands.SetPhase(root, Phase.OPEN))
    return commands.SetPhase(root, Phase.HALT)


WEIGHTS = {
    crowd: 0.05, auctions: 1, last_moment: 0.15, fat_finger: 0.5, arrivals: 2, round_trips: 0.4,
    reopening: 0.5,
}  # fmt: skip


def _steps_from_the_far_side(dice, series, buy):
    """A function from a number of increments to a price: the more, the keener for `buy`."""
    ladder = dice.ladders[series.index]
    far = dice.book(series).ladder(not buy).best_price()
    at = ladder.index(far) if far in ladder else len(ladder) // 2
    return lambda steps: ladder[min(max(at + (steps if buy else -steps), 0), len(ladder) - 1)]


def _order(dice, owners, series, buy, price, **terms):
    owner = dice.pick(owners)
    return commands.NewOrder(owner, dice.name(), series, buy, dice.size(), price, **terms)


def _one_side(dice, buy, price):
    side = (price, dice.size() if price else 0)
    return (*side, 0, 0) if buy else (0, 0, *side)


def _quote(dice, maker, series, buy, price):
    entry = commands.QuoteEntry(series, *_one_side(dice, buy, price))
    return commands.Quotes(maker, dice.name(), [entry])


def _away(dice, venue, series, buy, price):
    return commands.SetAway(series, [commands.AwayQuote(venue, *_one_side(dice, buy, price))])
