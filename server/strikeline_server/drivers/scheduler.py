"""Fires whatever is due in market time, in order, whichever clock drives it."""

import asyncio
from typing import Protocol

from strikeline_engine.commands import Tick
from strikeline_server.core.sequencer import CommandFailed, Venue

# How long one turn of the event loop may spend catching up.
_SLICE_US = 5_000


class Driver(Protocol):
    """Something that sends commands at times of its own: the schedule, or the simulation."""

    @property
    def next_time(self) -> int: ...

    def fire(self) -> None: ...


class Scheduler:
    def __init__(self, venue: Venue, drivers: list[Driver]) -> None:
        self._venue = venue
        self._drivers = drivers
        self._timer: asyncio.Handle | None = None
        self._advancing = asyncio.Lock()
        self._stopped = False

    def arm(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        due = self._next_time()
        if due and not self._venue.clock.manual and not self._stopped:
            delay = (due - self._venue.clock.wall.time_us) / 1e6
            # The loop's timers are in whole milliseconds, and the wall clock may be stepped.
            self._timer = asyncio.get_running_loop().call_later(
                min(delay + 0.0005, 1), self.catch_up
            )

    def run_due(self) -> None:
        """Does what is due before anyone can look, such as the simulation's first quotes."""
        now = self._venue.clock.now
        while not self._run_until(now):
            pass
        self.arm()

    def catch_up(self) -> None:
        self._venue.clock.read()
        self._run_until(self._venue.clock.now)
        self.arm()

    async def advance(self, ms: int) -> bool:
        """Moves the manual clock. A long move lets heartbeats and other requests in as it goes.

        False if a reset or a stop cut it short.
        """
        async with self._advancing:
            venue = self._venue
            target = venue.clock.now + ms * 1000
            while not self._stopped and not self._run_until(target):  # noqa: ASYNC110
                await asyncio.sleep(0)
            if not self._stopped:
                venue.clock.move_to(target)
                venue.execute(Tick())
            return not self._stopped

    def stop(self) -> None:
        self._stopped = True
        self.arm()

    def _next_time(self) -> int:
        times = [self._venue.engine.market.next_deadline, *(d.next_time for d in self._drivers)]
        return min((time for time in times if time), default=0)

    def _run_until(self, target: int) -> bool:
        """False if it had to stop short, to give others a turn."""
        venue = self._venue
        started = venue.clock.read()
        try:
            while 0 < (due := self._next_time()) <= target and not venue.failure:
                if venue.clock.read() - started > _SLICE_US:
                    return False
                venue.clock.move_to(due)
                venue.fire_deadlines()
                for driver in self._drivers:
                    if 0 < driver.next_time <= due:
                        driver.fire()
        except CommandFailed:
            venue.fail("an internal error stopped the schedule or the simulation; see the log")
        finally:
            venue.flush()
        return True
