"""Has the reports of a mass ending made a slice each turn, no faster than clients read them."""

import asyncio
from typing import Final, final

from strikeline_engine.commands import Tick
from strikeline_server.core.sequencer import CommandFailed, Sequencer
from strikeline_server.fix.sessions import Sessions

PAUSE_S: Final = 0.005


@final
class Slicer:
    def __init__(self, sequencer: Sequencer, sessions: Sessions) -> None:
        self._sequencer = sequencer
        self._sessions = sessions
        self._is_due = False
        self.is_stopped = False

    def go_on(self) -> None:
        """After each batch."""
        if not self._is_due and self._sequencer.engine.market.mass_endings:
            self._is_due = True
            asyncio.get_running_loop().call_soon(self._slice)

    def _slice(self) -> None:
        sequencer = self._sequencer
        if self.is_stopped or sequencer.failure:
            return
        if any(each.link is not None and each.link.is_catching_up() for each in self._sessions.all):
            asyncio.get_running_loop().call_later(PAUSE_S, self._slice)
            return
        self._is_due = False
        sequencer.begin()
        try:
            sequencer.submit(Tick())
        except CommandFailed:
            sequencer.fail("an internal error stopped a mass cancel or a close; see the log")
        sequencer.flush()
