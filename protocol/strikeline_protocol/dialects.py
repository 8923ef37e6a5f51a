"""The dialects that the venue speaks, and the one place where a Logon is matched with its own."""

from typing import Final, final

from strikeline_engine.reference.series import Listing
from strikeline_protocol.core import tags
from strikeline_protocol.core.logon import comp_id_of, target_of
from strikeline_protocol.dialect import Dialect
from strikeline_protocol.fix44.dialect import Fix44

FIX44: Final = "fix44"
FIX42: Final = "fix42"
NASDAQ: Final = "nasdaq"
_BEGIN_42: Final = b"FIX.4.2"
_NASDAQ_VENUES: Final = ("PHLX", "ISE")


@final
class Dialects:
    """`fixed` is the dialect of each participant whose settings choose one.

    `id_prefix` goes before the ids that the venue gives.
    """

    def __init__(self, listing: Listing, id_prefix: str, fixed: dict[str, str]) -> None:
        self.default: Dialect = Fix44(listing, id_prefix)
        self._listing = listing
        self._id_prefix = id_prefix
        self._fixed = fixed
        self._spoken: dict[str, Dialect] = {FIX44: self.default}

    def named(self, name: str) -> Dialect:
        """The others are loaded only once somebody speaks them, which keeps a start quick."""
        if name == FIX42 and name not in self._spoken:
            from strikeline_protocol.fix42.dialect import Fix42

            self._spoken[name] = Fix42(self._listing, self._id_prefix)
        elif name == NASDAQ and name not in self._spoken:
            from strikeline_protocol.nasdaq.dialect import Nasdaq

            self._spoken[name] = Nasdaq(self._listing, self._id_prefix)
        return self._spoken[name]

    def first_of(self, comp_id: str) -> Dialect:
        """What a session speaks until its first Logon."""
        return self.named(self._fixed.get(comp_id, FIX44))

    def read_logon(self, data: bytes, start: int, end: int) -> Dialect:
        """Chooses by a connection's first message, and leaves that in the dialect's `message`."""
        logon, name = self.default.message, FIX44
        logon.read(data, start, end)
        if logon.equals(tags.BEGIN_STRING, _BEGIN_42):
            name = NASDAQ if target_of(logon) in _NASDAQ_VENUES else FIX42
        dialect = self.named(self._fixed.get(comp_id_of(logon), name))
        dialect.message.read(data, start, end)
        return dialect

    def venue_name(self, dialect: Dialect, usual: str, open_access: bool) -> str:
        """The CompID under which the venue answers the Logon in the dialect's `message`."""
        logon = dialect.message
        may_choose = open_access or comp_id_of(logon) in self._fixed
        is_chosen = may_choose and dialect.name == NASDAQ and target_of(logon) in _NASDAQ_VENUES
        return target_of(logon) if is_chosen else usual

    def note_listing(self) -> None:
        for dialect in self._spoken.values():
            dialect.note_listing()
