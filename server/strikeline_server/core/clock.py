"""Wall time, and market time, which follows it or stands still until it is moved."""

import time
from typing import final

from strikeline_protocol.core.wire import Stamp


@final
class Clock:
    """Times are microseconds since 1970, as of the last `read`. Market time never goes back."""

    def __init__(self, manual_start_us: int | None) -> None:
        self.manual = manual_start_us is not None
        self.wall = Stamp()
        self.now_us = manual_start_us or 0
        self.read()

    def read(self) -> int:
        """Gives the wall time."""
        wall = time.time_ns() // 1000
        self.wall.set(wall)
        if not self.manual:
            self.move_to(wall)
        return wall

    def move_to(self, time_us: int) -> None:
        if time_us > self.now_us:
            self.now_us = time_us
