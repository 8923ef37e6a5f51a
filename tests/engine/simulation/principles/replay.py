"""Cuts a failing seed down to the few commands that it needs, and tells their story."""

from datetime import datetime

from msgspec.structs import replace

from strikeline_engine import commands
from strikeline_engine.engine import Engine
from strikeline_engine.events import ExposureStarted
from strikeline_engine.market import Market
from tests.engine.simulation.principles.interest import NEW_YORK
from tests.engine.simulation.principles.observer import Observer, needs_tick_first
from tests.engine.simulation.principles.shorthand import line, venue_line


def story(rulebook, steps, principle):
    """`steps` are commands and their times, and the last of them breaches `principle`."""
    played, breach = _play(rulebook, _shrink(rulebook, steps, principle), principle)
    start_us = played[0][1]
    start = datetime.fromtimestamp(start_us / 1e6, NEW_YORK)
    lines = [f"{venue_line(rulebook)}; from {start:%F %T.%f} in New York"]
    for command, time_us, events in played:
        lines.append(f"{(time_us - start_us) / 1e6:>10.6f} {line(command)}")
        lines += [f"{'':>12} > {words}" for words in map(line, events) if words]
    return "\n".join([*lines, f"{principle}: {breach.words}"])


def _shrink(rulebook, steps, principle):
    # Leaving a command out renumbers the exposures, so each response names its own by the order.
    exposed = {}
    _play(rulebook, [(*step, None) for step in steps], None, exposed)
    names = {number: name for name, number in exposed.items()}
    steps = [(*step, names.get(getattr(step[0], "exposure_id", 0))) for step in steps]
    size = len(steps) // 2
    while size:
        before = len(steps)
        for at in reversed(range(0, len(steps), size)):
            fewer = steps[:at] + steps[at + size :]
            if _play(rulebook, fewer, principle)[1]:
                steps = fewer
        if size > 1 or len(steps) == before:
            size //= 2
    return steps


def _play(rulebook, steps, principle, exposed=None):
    engine, observer = Engine(Market(rulebook)), Observer(rulebook, stocktake_every=1)
    played, exposed = [], {} if exposed is None else exposed
    for recorded, time_us, name in steps:
        command = replace(recorded, exposure_id=exposed.get(name, 0)) if name else recorded
        tick = [commands.Tick()] if needs_tick_first(command, time_us, engine.market) else []
        for each in [*tick, command]:
            events = engine.apply(each, time_us)
            played.append((each, time_us, events))
            for event in events:
                if type(event) is ExposureStarted:
                    running = engine.market.exposures.get(event.exposure_id)
                    if running is not None:
                        exposed[event.owner, running.order.cl_ord_id] = event.exposure_id
            for breach in observer.watch(each, time_us, events, engine.market.books):
                if breach.principle == principle:
                    return played, breach
    return played, None
