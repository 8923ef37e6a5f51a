"""Orders that come one behind another are read together, matched together and reported together.

The code for the whole life of an order is too large for the processor's caches, and that of each
stage is not. No client can tell: it gets the same messages in the same order. Whatever is out of
the ordinary ends the run, and is then handled on its own.
"""

from typing import Final, final

from librt.time import time

from strikeline_engine.commands import Command
from strikeline_protocol.core.framing import Framer
from strikeline_protocol.core.message import Message
from strikeline_server.core.sequencer import CommandFailed
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.handlers import FAILED, Handlers
from strikeline_server.fix.sessions import SessionState

MAX_ORDERS: Final = 128  # in one run. They share one reading of the clock.


@final
class OrderRun:
    """Adding to it changes nothing, so what it has no time to match can be read again later."""

    def __init__(
        self, gateway: Gateway, handlers: Handlers, session: SessionState, framer: Framer
    ) -> None:
        self._gateway: Final = gateway
        self._handlers: Final = handlers
        self._session: Final = session
        self._framer: Final = framer
        self._requests: Final[list[Command]] = []
        self._start = 0  # of its first message, in the framer's data

    def is_full(self) -> bool:
        return len(self._requests) >= MAX_ORDERS

    def add(self, message: Message) -> bool:
        """Takes the message that the framer has just found, if it is an ordinary order."""
        session = self._session
        if not session.dialect.is_order_request(message):
            return False
        if not session.protocol.is_ordinary(message, len(self._requests)):
            return False
        request = self._handlers.ordinary_order(session, message)
        if request is None:
            return False
        if not self._requests:
            self._start = message.start
        self._requests.append(request)
        return True

    def finish(self, limit_s: float) -> bool:
        """False if it stopped short. The framer is then back at the first that was not matched."""
        if not self._requests:
            return True
        sequencer, framer, session = self._gateway.sequencer, self._framer, self._session
        ends, count, has_failed = time() + limit_s, 0, False
        sequencer.begin_run()
        try:
            for request in self._requests:
                count += 1
                sequencer.submit(request)
                if time() >= ends:
                    break
        except CommandFailed:
            has_failed = True
        sequencer.end_run()
        session.protocol.count_in(count)
        self._gateway.messages_in += count
        is_whole = count == len(self._requests) and not has_failed
        self._requests.clear()
        if not is_whole:
            framer.rewind(self._start)
            for _ in range(count):
                framer.next()
        if has_failed:
            session.dialect.message.read(framer.data, framer.start, framer.end)
            session.refuse(session.dialect.message, FAILED)
        return is_whole
