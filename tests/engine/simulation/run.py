"""One seed: a random venue, its commands, the auditor, and a twin that lives through restarts."""

from collections import Counter
from enum import Enum
from fractions import Fraction
from random import Random

import msgspec

from strikeline_engine import state
from strikeline_engine.book.order import Order
from strikeline_engine.engine import Engine
from strikeline_engine.reference.series import Series
from tests.engine.simulation.auditor import Auditor
from tests.engine.simulation.generator import Generator, random_rulebook
from tests.engine.simulation.picture import require

COMMANDS = 500
_FIELDS = {}


class Failure(AssertionError):
    pass


def run(seed, length=COMMANDS):
    """Gives a count of the commands, events and enum values met; raises Failure, with the seed."""
    rng = Random(seed)
    rulebook = random_rulebook(rng)
    engine, twin, auditor = Engine(rulebook), Engine(rulebook), Auditor(rulebook)
    generator = Generator(rng, auditor.picture)
    reached = Counter()
    for step in range(length):
        command, time = generator.next()
        try:
            events = engine.apply(command, time)
            auditor.audit(command, time, events, engine.market)
            # Most of what a snapshot could lose exists only while an exposure runs.
            if rng.random() < (0.2 if twin.market.exposures else 0.03):
                stored = _snapshot(twin)
                twin = state.restore(rulebook, msgspec.msgpack.decode(stored))
                require(_snapshot(twin) == stored, "a restored engine dumps differently")
            same = _plain(twin.apply(command, time), Counter()) == _plain(events, reached)
            require(same, "the same commands gave different events")
            require(twin.market.digest == engine.market.digest, "the digests differ")
        except Exception as error:
            raise Failure(
                f"seed {seed}, command {step} at {time}: {_plain(command, Counter())}\n{error}\n"
                f"To repeat it: python -m tests.engine.simulation --seeds 1 --first {seed}"
                f" --commands {step + 1}"
            ) from error
        reached.update(type(each).__name__ for each in [command, *events])
    return reached


def _snapshot(engine):
    return msgspec.msgpack.encode(state.dump(engine))


def _plain(value, reached):
    """Every field, all the way down, as values that compare; counts the enum values met."""
    kind = type(value)
    if value is None or kind in (int, bool, str, bytes, Fraction):
        return value
    if isinstance(value, Enum):
        reached[f"{kind.__name__}.{value.name}"] += 1
        return value.value
    if kind is list:
        return [_plain(each, reached) for each in value]
    if kind is Order:
        return value.account.comp_id, value.book.series.symbol, value.buy, value.capacity
    if kind is Series or not kind.__module__.startswith("strikeline_engine"):
        return str(value)
    if kind not in _FIELDS:
        # Compiled classes have no __dict__.
        names = [name for name in dir(value) if not name.startswith("_")]
        _FIELDS[kind] = [name for name in names if not callable(getattr(value, name))]
    return kind.__name__, {name: _plain(getattr(value, name), reached) for name in _FIELDS[kind]}
