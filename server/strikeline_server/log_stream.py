"""Standard error, written so that a reader that is slow or gone never holds up the venue."""

import os
import select
import sys
import time
from typing import Final

MAX_UNWRITTEN_BYTES: Final = 1 << 20
# When the kernel says that there is room, there is room for at least this much.
_TERMINAL_BYTES: Final = 256
_LAST_WAIT_S: Final = 1.0


class LogStream:
    """Lines wait here while the reader is behind. `lost` counts those that found no room."""

    def __init__(self) -> None:
        self.lost = 0
        self._unwritten = bytearray()

    def write(self, line: str) -> None:
        raw = line.encode(errors="backslashreplace")
        if len(self._unwritten) + len(raw) > MAX_UNWRITTEN_BYTES:
            self.lost += 1
        else:
            self._unwritten += raw

    def flush(self, wait_s: float = 0) -> None:
        """Writes what it can. The descriptor stays blocking, since other processes may share it."""
        try:
            while self._unwritten:
                fd = sys.stderr.fileno()
                if not select.select([], [fd], [], wait_s)[1]:
                    return
                most = _TERMINAL_BYTES if os.isatty(fd) else select.PIPE_BUF
                del self._unwritten[: os.write(fd, self._unwritten[:most])]
        except BlockingIOError:
            return
        except (OSError, ValueError, AttributeError):  # a full disk, a closed pipe, or no stderr
            self.lost += self._unwritten.count(b"\n")
            self._unwritten.clear()

    def is_behind(self) -> bool:
        return bool(self._unwritten)

    def finish(self) -> None:
        deadline_s = time.monotonic() + _LAST_WAIT_S
        while self._unwritten and time.monotonic() < deadline_s:
            self.flush(0.05)
