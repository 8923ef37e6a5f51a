"""The outbound side of a connection: ordering, delay, the limit on unsent bytes, and closing."""

import asyncio
from collections import deque
from collections.abc import Callable, Iterator
from typing import Final, final

from strikeline_server.logs import log

# How long a closing connection may take to read what it was sent.
_LINGER_S: Final = 2.0
# How long one that is behind may read nothing, and still be waited for.
_PATIENCE_S: Final = 1.0


@final
class Link:
    def __init__(self, transport: asyncio.Transport, max_unsent: int) -> None:
        address = transport.get_extra_info("peername") or ("unknown", 0)
        self.peer = f"{address[0]}:{address[1]}"
        self.transport = transport
        self.closed = False
        self.delay_ms = 0
        self.is_congested = False
        self.max_unsent = max_unsent
        self._loop = asyncio.get_running_loop()
        # Messages wait here, with the time they are due, during a resend or an injected delay.
        self._held: deque[tuple[float, bytes]] = deque()
        self._held_bytes = 0
        self._stream: Iterator[bytes] | None = None
        self._after_stream: Callable[[], None] | None = None
        self._wakeup: asyncio.Handle | None = None
        self._linger: asyncio.Handle | None = None
        self._largest = 0  # write, since it last kept up
        self._last_unsent = 0
        self._last_read_s = 0.0

    def write(self, chunk: bytes) -> None:
        self._largest = max(self._largest, len(chunk)) if self.is_congested else len(chunk)
        if self._held_bytes or self.delay_ms or self._stream is not None:
            self._held.append((self._loop.time() + self.delay_ms / 1000, chunk))
            self._held_bytes += len(chunk)
            self.drain()
        else:
            self._put(chunk)

    def is_overfull(self) -> bool:
        """One command can make more than the limit, and that is no fault of the client's."""
        if not self.is_congested and not self._held_bytes:
            return False
        return self._unsent() > self.max_unsent + self._largest

    def is_catching_up(self) -> bool:
        """Whether it is halfway to the limit, but still reading."""
        unsent, now_s = self._unsent(), self._loop.time()
        is_behind = 2 * unsent > self.max_unsent
        if not is_behind or unsent < self._last_unsent:
            self._last_read_s = now_s
        self._last_unsent = unsent
        return is_behind and now_s - self._last_read_s < _PATIENCE_S

    def stream(self, pieces: Iterator[bytes], then: Callable[[], None]) -> None:
        """Sends a piece each turn of the loop, as fast as the client reads, ahead of the new."""
        self._release_all()
        self._stream, self._after_stream = pieces, then
        self.drain()

    def end_delay(self) -> None:
        self.delay_ms = 0
        if self._stream is None:
            self._release_all()
        else:
            self._held = deque([(0.0, chunk) for _, chunk in self._held])

    def drain(self) -> None:
        if self._wakeup is not None or self.closed:
            return
        if self._stream is not None:
            if not self.is_congested:
                self._wakeup = self._loop.call_soon(self._send_piece)
            return
        self._release(self._loop.time())
        if self._held:
            self._wakeup = self._loop.call_at(self._held[0][0], self._wake)

    def close(self) -> None:
        """Half-closes: closing outright with input unread would reset the last messages away."""
        if self.closed:
            return
        self._release_all()
        self._stop()
        if self.transport.is_closing():
            return
        self._linger = self._loop.call_later(_LINGER_S, self.transport.abort)
        self.transport.resume_reading()
        if self.transport.can_write_eof():
            self.transport.write_eof()
        else:
            self.transport.close()

    def abort(self) -> None:
        self._stop()
        self.transport.abort()

    def lost(self) -> None:
        self._stop()
        if self._linger is not None:
            self._linger.cancel()

    def _unsent(self) -> int:
        return self._held_bytes + self.transport.get_write_buffer_size()

    def _stop(self) -> None:
        self.closed = True
        self._stream = self._after_stream = None
        self._held.clear()
        self._held_bytes = 0
        if self._wakeup is not None:
            self._wakeup.cancel()

    def _wake(self) -> None:
        self._wakeup = None
        self.drain()

    def _send_piece(self) -> None:
        stream, then = self._stream, self._after_stream
        self._wakeup = None
        if stream is None or then is None:
            return
        try:
            piece = next(stream, None)
        except Exception:
            log.exception("resend failed", peer=self.peer)
            self.abort()
            return
        if piece is None:
            self._stream = self._after_stream = None
        elif piece:
            self._put(piece)
        self.drain()
        if piece is None:
            then()

    def _release_all(self) -> None:
        if self._wakeup is not None:
            self._wakeup.cancel()
            self._wakeup = None
        self._release(float("inf"))

    def _release(self, now: float) -> None:
        while self._held and self._held[0][0] <= now:
            chunk = self._held.popleft()[1]
            self._held_bytes -= len(chunk)
            self._put(chunk)

    def _put(self, chunk: bytes) -> None:
        if not self.closed and not self.transport.is_closing():
            self.transport.write(chunk)
