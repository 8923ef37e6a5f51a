"""One seed: a random venue and its commands, held against the principles and the ledger.

A full run adds the auditor, and a twin that lives through restarts. Seeds from SPREAD_SEEDS
on have complex orders, busts and corrections too, which the auditor does not predict.
"""

from collections import Counter
from dataclasses import dataclass, field
from random import Random
from traceback import format_exception

from strikeline_engine.engine import Engine
from strikeline_engine.market import Market
from tests.engine.simulation.auditor import Auditor
from tests.engine.simulation.generator import Generator
from tests.engine.simulation.ledger import Ledger
from tests.engine.simulation.meetings import meetings, spread_meetings
from tests.engine.simulation.principles.observer import Observer
from tests.engine.simulation.principles.replay import story
from tests.engine.simulation.principles.shorthand import line
from tests.engine.simulation.spread_generator import SpreadGenerator
from tests.engine.simulation.twin import Twin
from tests.engine.simulation.venues import random_rulebook

COMMANDS = 500
SPREAD_SEEDS = 1_000_000
# Stands as the principle when the auditor, the twin, the ledger or the engine itself raises.
ERROR = "an_error"


@dataclass
class Outcome:
    seed: int
    commands: int = 0
    reached: Counter = field(default_factory=Counter)  # commands, events, enum values, meetings
    breaches: dict = field(default_factory=dict)  # by principle: the first step, and its words


def run(seed, length=COMMANDS, *, principles_only=False, keep_going=False):
    rulebook, engine, generator = _venue(seed)
    market, outcome = engine.market, Outcome(seed)
    observer, ledger = Observer(rulebook), Ledger()
    if not principles_only:
        # Its own dice, so that a seed has the same commands with and without it.
        auditor, twin = Auditor(rulebook), Twin(rulebook, Random(seed), outcome.reached)
    kinds = []
    for step in range(length):
        command, time = generator.next()
        outcome.commands += 1
        try:
            events = engine.apply(command, time)
            for breach in observer.watch(command, time, events, market.books):
                words = f"{breach.series}: {breach.words}" if breach.series else breach.words
                outcome.breaches.setdefault(breach.principle, (step, words))
            if outcome.breaches and not keep_going:
                break
            if principles_only:
                if events:
                    ledger.record(events)
            else:
                if seed < SPREAD_SEEDS:
                    outcome.reached.update(meetings(command, events))
                    auditor.audit(command, time, events, market)
                else:
                    ledger.record(events)
                    outcome.reached.update(spread_meetings(command, events))
                twin.follow(command, time, events, market)
        except Exception as error:
            trace = "".join(format_exception(error, limit=-3))
            outcome.breaches[ERROR] = step, f"{line(command)} at {time}\n{trace}"
            break
        kinds.append(type(command))
        kinds += map(type, events)
    outcome.reached.update({kind.__name__: count for kind, count in Counter(kinds).items()})
    return outcome


def describe(outcome, principle, *, shrunk=False):
    step, words = outcome.breaches[principle]
    heading = f"seed {outcome.seed}, command {step}"
    if not shrunk or principle == ERROR:
        return (
            f"{heading}: {principle}: {words}\nTo repeat it: python -m tests.engine.simulation"
            f" --seeds 1 --first {outcome.seed} --commands {step + 1} --show"
        )
    rulebook, engine, generator = _venue(outcome.seed)
    steps = []
    for _ in range(step + 1):
        steps.append(generator.next())
        engine.apply(*steps[-1])
    return f"{heading}, cut down: {story(rulebook, steps, principle)}"


def _venue(seed):
    rng = Random(seed)
    rulebook = random_rulebook(rng, more_series=seed >= SPREAD_SEEDS and seed % 2 == 1)
    engine = Engine(Market(rulebook))
    return (
        rulebook,
        engine,
        (Generator if seed < SPREAD_SEEDS else SpreadGenerator)(rng, engine.market),
    )
