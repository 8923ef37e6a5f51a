"""A client uses the same labels over and over, so what they are written as is worked out once."""

from collections.abc import Callable
from typing import Final, final

from strikeline_engine.instructions import Labels

MAX_REMEMBERED: Final = 10_000
MAX_BYTES: Final = 512


@final
class LabelMemo:
    """It knows labels by identity, since hashing them costs nearly as much as writing them."""

    def __init__(self, write: Callable[[Labels], bytes]) -> None:
        self._write = write
        self._written: dict[int, bytes] = {}
        self._kept: list[Labels] = []  # so that no id is used again

    def written(self, labels: Labels) -> bytes:
        found = self._written.get(id(labels))
        if found is None:
            found = self._write(labels)
            if len(self._kept) >= MAX_REMEMBERED:
                self._written, self._kept = {}, []
            if len(found) <= MAX_BYTES:
                self._written[id(labels)] = found
                self._kept.append(labels)
        return found
