"""The venues that a test run has started: one process for each kind asked for."""

import ssl
from pathlib import Path
from typing import Literal

from strikeline._blocking import Venue
from strikeline._errors import Disconnected
from strikeline._launch import launch

MAX_PROCESSES = 4


class Pool:
    def __init__(self) -> None:
        self._running: dict[object, Venue] = {}  # the last used is last

    def fresh(
        self,
        config: Path | None,
        clock: Literal["manual", "real"],
        sim: bool,
        seed: int | None,
        tls: ssl.SSLContext | None,
    ) -> str:
        """The URL of such a venue, in its starting state."""
        kind = (config, clock, sim, seed)
        venue = self._running.pop(kind, None)
        if venue is not None:
            self._running[kind] = venue
            try:
                venue.reset()
            except Disconnected:
                # One test that ends the process should not fail all that follow.
                self._running.pop(kind).close()
            else:
                return venue.url
        if len(self._running) >= MAX_PROCESSES:
            self._running.pop(next(iter(self._running))).close()
        venue = self._running[kind] = launch(config, clock=clock, sim=sim, seed=seed, tls=tls)
        return venue.url

    def close(self) -> None:
        while self._running:
            self._running.popitem()[1].close()
