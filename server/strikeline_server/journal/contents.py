"""What the records of a format 2 file hold. The market's own rows are the engine's to define.

The first record of every file is a Header. In a journal each later one is a Batch, and in a
snapshot they are the pieces of one Snapshot.
"""

from typing import Any

import msgspec
from xxhash import xxh3_64_hexdigest

from strikeline_engine.record import Record
from strikeline_engine.stored import rows
from strikeline_engine.stored.rows import MarketSnapshot, TallyRow
from strikeline_server import about
from strikeline_server.journal.frames import DataError


class SessionRow(Record, array_like=True, gc=False):
    """A session's numbers after a batch, and what it was sent in it, from number `first`."""

    name: str
    feed: bool
    next_in: int
    next_out: int
    was_reset: bool
    offline: bool
    first: int
    sent: bytes
    logon_day: int = 0
    dialect: str = "fix44"


class Batch(Record, array_like=True):
    """`steps` is a list of StepRows and `state` a StateRow. Only who needs one decodes it.

    `started_ms` is the Origin's, in the process that wrote it.
    """

    steps: msgspec.Raw
    state: msgspec.Raw
    sessions: list[SessionRow]
    tally: TallyRow | None = None
    started_ms: int = 0


class SessionRecord(Record, kw_only=True):
    """A session in a snapshot, with where its sent messages are: see SentStore."""

    name: str
    feed: bool
    next_in: int
    next_out: int
    marks: list[tuple[int, int, int]]
    waiting: list[tuple[int, bytes]]
    recent: list[tuple[int, bytes]]
    logon_day: int = 0
    unseen: int = 0
    dialect: str = "fix44"


class Origin(Record):
    """What a folder's data belongs to. `run_id` is made when the folder is first used.

    `began_s` is the wall time then, or at the last reset. `started_ms` is that of the latest start,
    and only ever rises.
    """

    comp_id: str
    id_prefix: str
    run_id: str
    began_s: int = 0
    started_ms: int = 0


class Snapshot(Record, kw_only=True):
    """`audit` is the latest rows of each kind, as the HTTP API shows them."""

    origin: Origin
    market: MarketSnapshot | None = None
    sessions: list[SessionRecord] = []
    audit: dict[str, list[dict[str, Any]]] = {}


class Header(msgspec.Struct):
    """`listing` is a hash of the symbols that the file's state rows count in.

    `legend` names the fields of each kind of row, and the members of each enum.
    """

    release: str
    listing: str
    legend: dict[str, list[str]]


def header_for(symbols: list[str]) -> Header:
    return Header(about.release(), listing_hash(symbols), _legend())


def listing_hash(symbols: list[str]) -> str:
    return xxh3_64_hexdigest(" ".join(symbols).encode())


def read_header(payload: bytes, name: str) -> Header:
    """Refuses a file that has anything which this release would drop or misread."""
    try:
        header = msgspec.msgpack.decode(payload, type=Header)
    except msgspec.DecodeError:
        raise DataError(f"{name} is damaged: it does not start with a header") from None
    known = _legend()
    for kind, names in header.legend.items():
        for at, each in enumerate(names):
            if known.get(kind, [])[at : at + 1] != [each]:
                raise DataError(
                    f"{name} was written by release {header.release!r:.40}, and has "
                    f"{f'{kind}.{each}'!r:.80}, which this release does not know"
                )
    return header


def _legend() -> dict[str, list[str]]:
    return rows.legend() | {
        row.__name__: list(row.__struct_fields__) for row in (Batch, SessionRow)
    }
