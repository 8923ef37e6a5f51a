"""`strikeline audit`."""

from __future__ import annotations

import sys
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from strikeline_cli.connecting import DEFAULT_URL, Ca, Url, with_venue
from strikeline_cli.output import fail
from strikeline_cli.tables import Format, Row, write_rows

if TYPE_CHECKING:
    from strikeline import AsyncVenue

MAX_FROM_VENUE = 50_000  # the API's limit


class Records(StrEnum):
    TRADES = "trades"
    QCC = "qcc"
    TRIPS = "trips"
    EARLY_ENDINGS = "early-endings"
    SPREADS = "spreads"


def audit(
    records: Annotated[Records, typer.Argument(case_sensitive=False)] = Records.TRADES,
    participant: Annotated[str | None, typer.Option(help="Only this CompID.")] = None,
    symbol: Annotated[str | None, typer.Option(help="Only this series, or this class.")] = None,
    limit: Annotated[int | None, typer.Option(min=1, help="Only the latest this many.")] = None,
    counts: Annotated[bool, typer.Option("--counts", help="Only a count by participant.")] = False,
    form: Annotated[
        Format, typer.Option("--format", case_sensitive=False, help="How to print.")
    ] = Format.TABLE,
    data: Annotated[Path | None, typer.Option(help="Read this data folder, not a venue.")] = None,
    url: Url = DEFAULT_URL,
    ca: Ca = None,
) -> None:
    """List trades, QCC records, risk trips, early endings of exposures, or fills of spreads."""
    from strikeline_server.journal.frames import DataError
    from strikeline_server.reporting.audit import ROW_TYPES, Kind

    symbol = symbol and symbol.upper()
    try:
        rows: Iterable[Row]
        if data is None:
            rows = with_venue(
                lambda v: _from_venue(v, records, participant, symbol, limit), url, ca
            )
        else:
            rows = _from_folder(data, records, participant, symbol, limit)
        if not counts and records is Records.EARLY_ENDINGS and form is Format.TABLE:
            # The rule makes a pattern of them a violation, so the pattern is always shown.
            rows = list(rows)
            write_rows(form, ROW_TYPES[Kind(records)].__struct_fields__, rows)
            if not rows:
                return
            print()
            counts = True
        if counts:
            write_rows(form, ("participant", "count"), _counted(rows, participant))
        else:
            write_rows(form, ROW_TYPES[Kind(records)].__struct_fields__, rows)
    except DataError as error:
        fail(f"{data}: {error}")


async def _from_venue(
    venue: AsyncVenue,
    records: Records,
    participant: str | None,
    symbol: str | None,
    limit: int | None,
) -> list[Row]:
    import msgspec

    call: Any = {
        Records.TRADES: venue.trades,
        Records.QCC: venue.qcc_records,
        Records.TRIPS: venue.trips,
        Records.EARLY_ENDINGS: venue.early_endings,
        Records.SPREADS: venue.spread_records,
    }[records]
    most = min(limit or MAX_FROM_VENUE, MAX_FROM_VENUE)
    found = await call(participant=participant, symbol=symbol, limit=most)
    if len(found) == MAX_FROM_VENUE:
        print(f"These are the latest {MAX_FROM_VENUE}; --data DIR reads all.", file=sys.stderr)
    return [{**msgspec.to_builtins(each), "time": _time_text(each.time)} for each in found]


def _from_folder(
    folder: Path, records: Records, participant: str | None, symbol: str | None, limit: int | None
) -> Iterable[Row]:
    from strikeline_server.reporting.archive import Archive
    from strikeline_server.reporting.audit import Kind, concerns

    archive = Archive(folder)
    if not archive.is_whole:
        print("Earlier history may be missing (venue.keep_mb).", file=sys.stderr)
    rows = (row for row in archive.audit_rows(Kind(records)) if concerns(row, participant, symbol))
    return rows if limit is None else deque(rows, min(limit, sys.maxsize))


def _counted(rows: Iterable[Row], only: str | None) -> Iterator[Row]:
    """A trade counts once for each participant in it."""
    keys = ("participant", "buyer", "seller")
    counts = Counter(name for row in rows for name in {row[key] for key in keys if key in row})
    for name, count in sorted(counts.items(), key=lambda each: (-each[1], each[0])):
        if only in (None, name):
            yield {"participant": name, "count": count}


def _time_text(time: datetime) -> str:
    """As the venue writes it, so that both sources give the same rows."""
    return time.isoformat(timespec="milliseconds").replace("+00:00", "Z")
