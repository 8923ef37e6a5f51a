"""The venues that a test run has started: one process for each kind asked for."""

import ssl
from typing import Any

from strikeline._blocking import Venue
from strikeline._errors import Disconnected
from strikeline._launch import launch

MAX_PROCESSES = 4


class Pool:
    def __init__(self) -> None:
        self._running: dict[str, Venue] = {}  # the last used is last
        self._lasting: Venue | None = None

    def fresh(self, kind: dict[str, Any], tls: ssl.SSLContext | None, keep_sessions: bool) -> str:
        """The URL of a venue in its starting state. `kind` is what to launch it with."""
        key = repr(sorted(kind.items()))
        venue = self._running.pop(key, None)
        if venue is not None:
            self._running[key] = venue
            try:
                venue.reset(keep_sessions=keep_sessions)
            except Disconnected:
                # One test that ends the process should not fail all that follow.
                self._running.pop(key).close()
            else:
                return venue.url
        if len(self._running) >= MAX_PROCESSES:
            oldest = next(name for name, each in self._running.items() if each is not self._lasting)
            self._running.pop(oldest).close()
        venue = self._running[key] = launch(**kind, tls=tls)
        return venue.url

    def keep_last(self) -> None:
        """The venue that was last asked for lasts as long as the pool."""
        self._lasting = next(reversed(self._running.values()))

    def close(self) -> None:
        while self._running:
            self._running.popitem()[1].close()
