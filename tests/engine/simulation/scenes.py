"""Runs of commands that set up what chance alone would seldom reach.

Each scene queues its commands on the generator, and gives the first.
"""

from functools import partial

from strikeline_engine import commands
from strikeline_engine.instructions import Instructions
from strikeline_engine.terms import Phase, TimeInForce
from tests.engine.simulation import extras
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
    upsets += [dice.restart, dice.replace]
    dice.queued += dice.rng.choices(upsets, [3, 2, 3, 3, 1, 1, 1.5, 1])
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
    return _order(dice, TRADERS, series, buy, _far(dice, series, buy))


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
        lambda: _order(dice, TRADERS, series, not buy, near(), **_with_a_minimum(dice)),
        lambda: _told(dice, TRADERS, series, dice.chance(0.3) == buy, near(), post_only=True),
    ]
    weights = [2, 1, 3, 1, 3, 3, 1, 2, 2, 2]
    limit = dice.pick([step(-2), step(-2), step(-1), step(0), None])
    dice.queued.append(_order(dice, CUSTOMERS, series, buy, limit))
    dice.queued += dice.rng.choices(moves, weights, k=dice.rng.randint(2, 7))
    return _no_away(series)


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


def reopening(dice, series=None):
    """One series collects quotes, wide ones too, and away prices at several depths."""
    series, buy = series or dice.series(), dice.chance(0.5)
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


def cascade(dice):
    """Stops at several prices, and a thin book that lets each one's trades elect the next."""
    series, buy = dice.series(), dice.chance(0.5)
    step = _steps_from_the_far_side(dice, series, buy)

    def near():
        return step(dice.rng.randint(0, 3))

    def stop():
        side = buy == dice.chance(0.8)
        limit = dice.pick([None, near(), step(4 if side == buy else -4), _far(dice, series, side)])
        return _told(dice, TRADERS, series, side, limit, stop_price=near())

    moves = [
        stop,
        lambda: _order(dice, TRADERS, series, not buy, near()),
        lambda: _quote(dice, dice.pick(MAKERS), series, not buy, near()),
        dice.replace,
    ]
    dice.queued += dice.rng.choices(moves, [6, 2, 2, 1], k=dice.rng.randint(3, 9))
    sparks = [partial(dice.quotes, series), partial(reopening, dice, series), dice.phase]
    spark = _order(dice, TRADERS, series, buy, near())
    dice.queued += dice.rng.choices([spark, *sparks], [5, 2, 1, 1])
    return _no_away(series) if dice.chance(0.6) else commands.Tick()


def icebergs(dice):
    """Reserve orders of every kind at one price, and a run of orders that wears them down."""
    series, buy = dice.series(), dice.chance(0.5)
    price = _steps_from_the_far_side(dice, series, buy)(-1)

    def reserve(owners):
        return _told(dice, owners, series, buy, price, display_quantity=dice.pick([1, 2, 3, 5]))

    moves = [
        partial(reserve, CUSTOMERS),
        partial(reserve, TRADERS),
        partial(_order, dice, TRADERS, series, buy, price),
    ]
    dice.queued += dice.rng.choices(moves, k=dice.rng.randint(2, 5))
    if dice.chance(0.4):  # an exposure at that very price
        dice.queued += [_away(dice, "AWAY1", series, not buy, price), moves[0]]
    taker = partial(_order, dice, TRADERS, series, not buy, price)
    moves = [taker, lambda: taker(**_with_a_minimum(dice)), dice.replace]
    dice.queued += dice.rng.choices(moves, [4, 1, 1], k=dice.rng.randint(1, 4))
    return _no_away(series)


def stranded(dice):
    """A market order is exposed, and then nothing is left to trade with, at home or away."""
    series, buy = dice.series(), dice.chance(0.5)
    step = _steps_from_the_far_side(dice, series, buy)
    others = dice.book(series).ladder(not buy).orders()
    for owner in dict.fromkeys(order.account.comp_id for order in others):
        dice.queued.append(commands.MassCancel(owner, dice.name(), series, buy=not buy))
        dice.queued.append(commands.CancelQuotes(owner, dice.name(), [series], []))
    exposed = _order(dice, CUSTOMERS, series, buy, None)
    dice.queued += [_away(dice, "AWAY1", series, not buy, step(-2)), exposed, _no_away(series)]
    price = step(dice.rng.randint(-3, 0))
    moves = [
        partial(_order, dice, TRADERS, series, not buy, price),
        partial(_order, dice, TRADERS, series, not buy, price, **_with_a_minimum(dice)),
        partial(_told, dice, TRADERS, series, not buy, price, post_only=True),
        partial(_told, dice, TRADERS, series, not buy, price, display_quantity=2),
        partial(_quote, dice, dice.pick(MAKERS), series, not buy, price),
    ]
    dice.queued += dice.rng.choices(moves, k=2)
    return _no_away(series)


WEIGHTS = {
    crowd: 0.05, auctions: 1, last_moment: 0.15, fat_finger: 0.5, arrivals: 2, round_trips: 0.4,
    reopening: 0.5, cascade: 1, icebergs: 0.8, stranded: 0.4,
}  # fmt: skip


def _steps_from_the_far_side(dice, series, buy):
    """A function from a number of increments to a price: the more, the keener for `buy`."""
    ladder = dice.ladders[series.index]
    far = dice.book(series).ladder(not buy).best_price()
    at = ladder.index(far) if far in ladder else len(ladder) // 2
    return lambda steps: ladder[min(max(at + (steps if buy else -steps), 0), len(ladder) - 1)]


def _far(dice, series, buy):
    best = dice.book(series).ladder(not buy).national_price() or 10_000
    price = best * dice.pick([3, 4, 6]) // 2 if buy else best // dice.pick([2, 3])
    return max(price // 1_000, 1) * 1_000


def _with_a_minimum(dice):
    told = Instructions(min_quantity=dice.pick([2, 5, 10]), all_or_none=dice.chance(0.2))
    return {"time_in_force": TimeInForce.IOC, "instructions": told}


def _told(dice, owners, series, buy, price, **fields):
    time_in_force = dice.pick([TimeInForce.DAY, TimeInForce.GTC, TimeInForce.GTD])
    if "stop_price" in fields and dice.chance(0.25):
        time_in_force = dice.pick([TimeInForce.IOC, TimeInForce.FOK])
    told = extras.instructions(dice, series, buy, time_in_force, **fields)
    return _order(dice, owners, series, buy, price, time_in_force=time_in_force, instructions=told)


def _order(dice, owners, series, buy, price, **terms):
    owner = dice.pick(owners)
    if not terms and dice.chance(0.5):
        terms["instructions"] = extras.instructions(dice, series, buy, TimeInForce.DAY)
    terms["labels"] = extras.labels(dice)
    return commands.NewOrder(owner, dice.name(), series, buy, dice.size(), price, **terms)


def _one_side(dice, buy, price):
    side = (price, dice.size() if price else 0)
    return (*side, 0, 0) if buy else (0, 0, *side)


def _quote(dice, maker, series, buy, price):
    entry = commands.QuoteEntry(series, *_one_side(dice, buy, price), **extras.for_quote(dice))
    return commands.Quotes(maker, dice.name(), [entry])


def _no_away(series):
    return commands.SetAway(series, [commands.AwayQuote(f"AWAY{n}", 0, 0, 0, 0) for n in (1, 2, 3)])


def _away(dice, venue, series, buy, price):
    return commands.SetAway(series, [commands.AwayQuote(venue, *_one_side(dice, buy, price))])
