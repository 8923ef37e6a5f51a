"""Wall time, and market time, which keeps pace with it or stands still until it is moved."""

import time
from typing import final

from strikeline_protocol.core.wire import Stamp


@final
class Clock:
    """Times are microseconds since 1970, as of the last `read`. Market time never goes back.

    A real clock with no `start_us` tells the wall time.
    """

    def __init__(self, manual: bool, start_us: int | None) -> None:
        self.manual = manual
        self.wall = Stamp()
        self.now_us = start_us or 0
        self._is_set = start_us is not None
        self._ahead_us = 0  # of the wall
        self.go_on_from(self.now_us)

    def read(self) -> int:
        """Gives the wall time."""
        wall_us = time.time_ns() // 1000
        self.wall.set(wall_us)
        if not self.manual:
            self.move_to(wall_us + self._ahead_us)
        return wall_us

    def move_to(self, time_us: int) -> None:
        if time_us > self.now_us:
            self.now_us = time_us

    def go_on_from(self, time_us: int) -> None:
        """For the time that a recovered market had reached. Only a clock that was set can jump."""
        self.move_to(time_us)
        if self._is_set:
            self._ahead_us = self.now_us - time.time_ns() // 1000
        self.read()

    def wall_us_until(self, time_us: int) -> int:
        return time_us - self._ahead_us - self.wall.time_us
