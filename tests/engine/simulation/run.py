"""One seed: a random venue, its commands, the auditor, and a twin that lives through restarts."""

from collections import Counter
from random import Random

from strikeline_engine.engine import Engine
from strikeline_engine.market import Market
from tests.engine.simulation.auditor import Auditor
from tests.engine.simulation.generator import Generator, random_rulebook
from tests.engine.simulation.twin import Twin
from tests.engine.stored import plain

COMMANDS = 500


class Failure(AssertionError):
    pass


def run(seed, length=COMMANDS):
    """Gives a count of the commands, events and enum values met; raises Failure, with the seed."""
    rng = Random(seed)
    rulebook = random_rulebook(rng)
    engine, auditor = Engine(Market(rulebook)), Auditor(rulebook)
    generator = Generator(rng, auditor.picture)
    reached = Counter()
    twin = Twin(rulebook, rng, reached)
    for step in range(length):
        command, time = generator.next()
        try:
            events = engine.apply(command, time)
            auditor.audit(command, time, events, engine.market)
            twin.follow(command, time, events, engine.market)
        except Exception as error:
            raise Failure(
                f"seed {seed}, command {step} at {time}: {plain(command)}\n{error}\n"
                f"To repeat it: python -m tests.engine.simulation --seeds 1 --first {seed}"
                f" --commands {step + 1}"
            ) from error
        reached.update(type(each).__name__ for each in [command, *events])
    return reached
