"""Fires whatever is due in market time, in order, whichever clock drives it."""

import asyncio
from collections.abc import Callable
from typing import Protocol

from strikeline_engine.commands import Tick
from strikeline_server.core.sequencer import CommandFailed, Sequencer

# How long one turn of the event loop may spend catching up.
_SLICE_US = 5_000
# Told the manual clock's time, its next stop and the end of the advance, before each move.
Watcher = Callable[[int, int, int], None]


class Driver(Protocol):
    """Something that sends commands at times of its own: the schedule, or the simulation."""

    @property
    def next_time_us(self) -> int: ...

    def fire(self) -> None: ...


class Scheduler:
    def __init__(self, sequencer: Sequencer, drivers: list[Driver]) -> None:
        self._sequencer = sequencer
        self._drivers = drivers
        self._timer: asyncio.Handle | None = None
        self._advancing = asyncio.Lock()
        self._stopped = False

    def arm(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        due_us = self._next_time_us()
        if due_us and not self._sequencer.clock.manual and not self._stopped:
            delay = self._sequencer.clock.wall_us_until(due_us) / 1e6
            # The loop's timers are in whole milliseconds, and the wall clock may be stepped.
            self._timer = asyncio.get_running_loop().call_later(
                min(delay + 0.0005, 1), self.catch_up
            )

    def run_due(self) -> None:
        """Does what is due before anyone can look, such as the simulation's first quotes."""
        now_us = self._sequencer.clock.now_us
        while not self._run_until(now_us):
            pass
        self.arm()

    def catch_up(self) -> None:
        self._sequencer.clock.read()
        self._run_until(self._sequencer.clock.now_us)
        self.arm()

    async def advance(self, ms: int, watch: Watcher | None = None) -> bool:
        """Moves the manual clock. A long move lets heartbeats and other requests in as it goes.

        False if a reset or a stop cut it short.
        """
        async with self._advancing:
            sequencer = self._sequencer
            target_us = sequencer.clock.now_us + ms * 1000
            while not self._stopped and not self._run_until(target_us, watch):  # noqa: ASYNC110
                await asyncio.sleep(0)
            if not self._stopped:
                if watch is not None:
                    watch(sequencer.clock.now_us, target_us, target_us)
                sequencer.clock.move_to(target_us)
                sequencer.execute(Tick())
            return not self._stopped

    def stop(self) -> None:
        self._stopped = True
        self.arm()

    def _next_time_us(self) -> int:
        times = [
            self._sequencer.engine.market.next_deadline_us,
            *(d.next_time_us for d in self._drivers),
        ]
        return min((time for time in times if time), default=0)

    def _run_until(self, target_us: int, watch: Watcher | None = None) -> bool:
        """False if it had to stop short, to give others a turn."""
        sequencer = self._sequencer
        started_us = sequencer.clock.read()
        try:
            while 0 < (due_us := self._next_time_us()) <= target_us and not sequencer.failure:
                if sequencer.clock.read() - started_us > _SLICE_US:
                    return False
                if watch is not None:
                    watch(sequencer.clock.now_us, due_us, target_us)
                sequencer.clock.move_to(due_us)
                sequencer.fire_deadlines()
                for driver in self._drivers:
                    if 0 < driver.next_time_us <= due_us:
                        driver.fire()
        except CommandFailed:
            sequencer.fail("an internal error stopped the schedule or the simulation; see the log")
        finally:
            sequencer.flush()
        return True
