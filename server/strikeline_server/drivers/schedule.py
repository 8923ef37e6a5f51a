"""The daily schedule: pre-open, open and close, at wall times in a named zone."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from strikeline_config.settings import Day, ScheduleSettings
from strikeline_engine.commands import NewDay, SetPhase
from strikeline_engine.terms import Phase
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.logs import log

_PHASES = (Phase.PREOPEN, Phase.OPEN, Phase.CLOSE)


def trade_date(settings: ScheduleSettings | None, time_us: int) -> date:
    zone = ZoneInfo((settings or ScheduleSettings()).time_zone)
    return datetime.fromtimestamp(time_us // 1_000_000, zone).date()


class Schedule:
    def __init__(
        self, settings: ScheduleSettings, sequencer: Sequencer, stopped_at_us: int
    ) -> None:
        """`stopped_at_us` is the market time that a recovered venue had reached, or 0."""
        self._settings = settings
        self._sequencer = sequencer
        now_us = sequencer.clock.now_us
        # A recovered venue goes through the steps that it missed.
        self._steps = self._steps_from(trade_date(settings, stopped_at_us or now_us))
        self.next_time_us, self._phase, self._day = next(self._steps)
        current, day = Phase.CLOSE, self._day - timedelta(days=1)
        while self.next_time_us <= (stopped_at_us or now_us):
            current, day = self._phase, self._day
            self.next_time_us, self._phase, self._day = next(self._steps)
        if not stopped_at_us:
            if current is Phase.PREOPEN:
                # Only a close retires the series that expired before today.
                self._tell_classes(Phase.CLOSE, day - timedelta(days=1))
            self._tell_classes(current, min(day, trade_date(settings, now_us)))

    def fire(self) -> None:
        if self._phase is Phase.PREOPEN:
            # A class that someone reopened after the bell must still start clean.
            self._tell_classes(Phase.CLOSE, self._day - timedelta(days=1))
            self._sequencer.submit(NewDay())
        self._tell_classes(self._phase, self._day)
        log.info("schedule", phase=self._phase.value, day=str(self._day))
        self.next_time_us, self._phase, self._day = next(self._steps)

    def _tell_classes(self, phase: Phase, day: date) -> None:
        for root in self._sequencer.rulebook.listing.classes:
            self._sequencer.submit(SetPhase(root, phase, day))

    def _steps_from(self, day: date) -> Iterator[tuple[int, Phase, date]]:
        settings, zone = self._settings, ZoneInfo(self._settings.time_zone)
        while True:
            if list(Day)[day.weekday()] in settings.days and day not in settings.holidays:
                times = (settings.preopen, settings.open, settings.close)
                for phase, time in zip(_PHASES, times, strict=True):
                    yield int(datetime.combine(day, time, zone).timestamp()) * 1_000_000, phase, day
            day += timedelta(days=1)
