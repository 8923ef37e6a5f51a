"""The daily schedule: pre-open, open and close, at wall times in a named zone."""

from collections.abc import Iterator
from datetime import date, timedelta

from strikeline_config.market_calendar import bells, is_trading_day
from strikeline_config.settings import ScheduleSettings
from strikeline_engine.commands import NewDay, SetPhase
from strikeline_engine.terms import Phase
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.logs import log

_PHASES = (Phase.PREOPEN, Phase.OPEN, Phase.CLOSE)


def closed_since(settings: ScheduleSettings | None, sequencer: Sequencer, after_us: int) -> bool:
    """The pre-open counts, because it closes whatever is still open."""
    if settings is None:
        return False
    steps = _steps_from(settings, sequencer.rulebook.date_at(after_us))
    closes = (time_us for time_us, phase, _ in steps if phase is not Phase.OPEN)
    return next(time_us for time_us in closes if time_us > after_us) <= sequencer.clock.now_us


class Schedule:
    def __init__(
        self, settings: ScheduleSettings, sequencer: Sequencer, stopped_at_us: int
    ) -> None:
        """`stopped_at_us` is the market time that a recovered venue had reached, or 0."""
        self._sequencer = sequencer
        # A recovered venue goes through the steps that it missed.
        from_us = stopped_at_us or sequencer.clock.now_us
        today = sequencer.rulebook.date_at(from_us)
        self._steps = _steps_from(settings, today)
        self.next_time_us, self._phase, self._day = next(self._steps)
        current, day = Phase.CLOSE, today - timedelta(days=1)
        while self.next_time_us <= from_us:
            current, day = self._phase, self._day
            self.next_time_us, self._phase, self._day = next(self._steps)
        self._last_bell = current, day
        self.take_hold()

    def take_hold(self) -> None:
        """Of each class that is new to it."""
        states = self._sequencer.engine.market.class_states
        new_to_it = [root for root, state in states.items() if not state.is_scheduled]
        self._tell(new_to_it, *self._last_bell)

    def fire(self) -> None:
        states = self._sequencer.engine.market.class_states
        halted = [root for root, state in states.items() if state.phase is Phase.HALT]
        if self._phase is Phase.PREOPEN:
            # A class that someone reopened after the bell must still start clean.
            self._tell(list(states), Phase.CLOSE, self._day - timedelta(days=1))
            self._sequencer.submit(NewDay())
        self._tell(list(states), self._phase, self._day)
        if self._phase is Phase.PREOPEN:
            # That close was only to clear the day, and must not lift a halt.
            self._tell(halted, Phase.HALT, self._day)
        log.info("schedule", phase=self._phase.value, day=str(self._day))
        if halted and self._phase is not Phase.CLOSE:
            log.warning(
                "still halted, until it is told to open or closes", classes=",".join(halted)
            )
        self._last_bell = self._phase, self._day
        self.next_time_us, self._phase, self._day = next(self._steps)

    def _tell(self, roots: list[str], phase: Phase, day: date) -> None:
        for root in roots:
            self._sequencer.submit(SetPhase(root, phase, day, scheduled=True))


def _steps_from(settings: ScheduleSettings, day: date) -> Iterator[tuple[int, Phase, date]]:
    while True:
        if is_trading_day(settings, day):
            for phase, bell in zip(_PHASES, bells(settings, day), strict=True):
                yield int(bell.timestamp()) * 1_000_000, phase, day
        day += timedelta(days=1)
