"""The dialects that the venue speaks, and the one place where a Logon is matched with its own."""

from typing import final

from strikeline_engine.reference.series import Listing
from strikeline_protocol.core import tags
from strikeline_protocol.dialect import Dialect
from strikeline_protocol.fix44.dialect import Fix44


def all_dialects(listing: Listing, id_prefix: str) -> list[Dialect]:
    """A new dialect is registered here. `id_prefix` goes before the ids that the venue gives."""
    return [Fix44(listing, id_prefix)]


@final
class Dialects:
    """The first is the `default`: for a session that has never logged on, and for refusals."""

    def __init__(self, spoken: list[Dialect]) -> None:
        self.default = spoken[0]
        self._spoken = spoken

    def read_logon(self, data: bytes, start: int, end: int) -> Dialect:
        """Chooses by a connection's first message, and leaves that in the dialect's `message`."""
        logon = self.default.message
        logon.read(data, start, end)
        for dialect in self._spoken:
            if logon.equals(tags.BEGIN_STRING, dialect.dictionary.begin_string):
                dialect.message.read(data, start, end)
                return dialect
        return self.default

    def note_listing(self) -> None:
        for dialect in self._spoken:
            dialect.note_listing()
