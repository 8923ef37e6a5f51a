"""A client uses the same labels over and over, so what they are written as is worked out once."""

from collections.abc import Callable, Sized
from typing import Final, Generic, TypeVar, final

from strikeline_engine.instructions import NO_LABELS, Labels

MAX_REMEMBERED: Final = 10_000
MAX_BYTES: Final = 512
_Written = TypeVar("_Written", bound=Sized)


@final
class LabelMemo(Generic[_Written]):
    """It knows labels by identity, since hashing them costs nearly as much as writing them."""

    def __init__(self, write: Callable[[Labels], _Written]) -> None:
        self._write = write
        self._written: dict[int, _Written] = {}
        self._kept: list[Labels] = []  # so that no id is used again
        self._last_labels = NO_LABELS
        self._last_written = write(NO_LABELS)

    def written(self, labels: Labels) -> _Written:
        if labels is not self._last_labels:
            self._last_written = self._find(labels)
            self._last_labels = labels
        return self._last_written

    def _find(self, labels: Labels) -> _Written:
        found = self._written.get(id(labels))
        if found is None:
            found = self._write(labels)
            if len(self._kept) >= MAX_REMEMBERED:
                self._written, self._kept = {}, []
            if len(found) <= MAX_BYTES:
                self._written[id(labels)] = found
                self._kept.append(labels)
        return found
