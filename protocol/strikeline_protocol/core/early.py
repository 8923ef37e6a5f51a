"""Messages that came ahead of a gap in the numbers, and what has been asked for to fill it.

A gap is asked for once. It is asked for again only if nothing of it has come ten seconds later.
"""

from typing import Final, final

MAX_QUEUED_MESSAGES: Final = 10_000
MAX_QUEUED_BYTES: Final = 16 << 20
_ASK_AGAIN_US: Final = 10_000_000


@final
class EarlyMessages:
    def __init__(self) -> None:
        self.by_number: dict[int, bytes] = {}  # empty for one already acted on
        self._bytes = 0
        self._asked_through = 0
        self._asked_us = 0
        self._expected_then = 0

    def add(self, number: int, raw: bytes) -> bool:
        """False when this one is more than may wait."""
        if number in self.by_number:
            return True
        self.by_number[number] = raw
        self._bytes += len(raw)
        return len(self.by_number) <= MAX_QUEUED_MESSAGES and self._bytes <= MAX_QUEUED_BYTES

    def take(self, number: int) -> bytes | None:
        raw = self.by_number.pop(number, None)
        if raw is not None:
            self._bytes -= len(raw)
        return raw

    def drop_below(self, first_kept: int) -> None:
        for number in [number for number in self.by_number if number < first_kept]:
            self.take(number)
        if not self.by_number:
            self._asked_through = 0

    def should_ask(self, expected: int) -> bool:
        return bool(self.by_number) and expected > self._asked_through

    def note_asked(self, expected: int, now_us: int) -> None:
        self._asked_through = max(self.by_number)
        self._asked_us, self._expected_then = now_us, expected

    def review(self, expected: int, now_us: int) -> bool:
        """True when it is time to see again whether to ask."""
        if not self.by_number or now_us - self._asked_us < _ASK_AGAIN_US:
            return False
        if self._expected_then == expected:
            self._asked_through = 0
        self._asked_us, self._expected_then = now_us, expected
        return True
