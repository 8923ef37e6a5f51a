"""A second engine that is rebuilt again and again from what the journal would hold.

It must stay the same as the first in every stored field. So a rule that changes something without
noting it for the journal fails here.
"""

from strikeline_engine.engine import Engine
from strikeline_engine.market import Market
from strikeline_engine.stored.restore import restore
from strikeline_engine.stored.state import take_changes
from strikeline_engine.stored.step_reader import StepReader
from strikeline_engine.stored.steps import StepWriter
from tests.engine.simulation.picture import require
from tests.engine.stored import plain, stored_image


class Twin:
    def __init__(self, rulebook, rng, reached):
        self._rulebook, self._rng, self._reached = rulebook, rng, reached
        self._engine = Engine(Market(rulebook))
        self._image = stored_image(self._engine.market)
        self._writer, self._reader = StepWriter(), StepReader(rulebook.listing)

    def follow(self, command, time_us, events, market):
        """`events` and `market` are the first engine's, after the command."""
        self._writer.add(command, time_us, self._engine.apply(command, time_us))
        [step] = self._reader.read(self._writer.take()[0])
        same = plain(step.events) == plain(events, self._reached)
        require(same, "the events in the twin's journal are not those of the first engine")
        if self._rng.random() < 0.5:
            return  # a batch may hold many commands
        twin = self._engine.market
        self._image.update(take_changes(twin))
        # Most of what could be lost exists only while an exposure runs.
        if self._rng.random() < (0.3 if twin.exposures else 0.06):
            image = stored_image(twin) if self._rng.random() < 0.3 else self._image
            self._engine = Engine(restore(self._rulebook, image))
            where = _difference(plain(self._engine.market), plain(market))
            require(not where, f"the restored market differs: {where}")
            self._image = stored_image(self._engine.market)


def _difference(restored, live):
    """The path to the first value that differs, and both values."""
    if restored == live:
        return ""
    if isinstance(restored, dict) and isinstance(live, dict):
        restored, live = list(restored.items()), list(live.items())
    if isinstance(restored, list | tuple) and len(restored) == len(live or ()):
        label = f"{live[0]} " if isinstance(live[0], str) else ""
        return label + next(filter(None, map(_difference, restored, live)))
    return f"{restored!r:.200} against {live!r:.200}"
