"""`strikeline replay`."""

import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from strikeline_cli.output import fail, printable

if TYPE_CHECKING:
    from strikeline_server.reporting.timeline import Entry


def replay(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A venue's --data folder.")],
    participant: Annotated[str | None, typer.Option(help="Only this CompID.")] = None,
    series: Annotated[str | None, typer.Option(help="Only this series, or this class.")] = None,
    order: Annotated[str | None, typer.Option(help="Only this ClOrdID, or #OrderID.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object a line.")] = False,
) -> None:
    """Show a data folder as a timeline. It only reads, so the venue may be running."""
    import msgspec

    from strikeline_server.journal.frames import DataError
    from strikeline_server.reporting.archive import Archive
    from strikeline_server.reporting.timeline import timeline

    shown = False
    try:
        archive = Archive(folder)
        if not archive.is_whole:
            print("Earlier history is no longer kept (venue.keep_mb).", file=sys.stderr)
        for entry in timeline(archive, participant, series, order):
            shown = True
            # The standard encoder escapes everything that a terminal might act on.
            print(json.dumps(msgspec.to_builtins(entry)) if as_json else _line(entry))
        sys.stdout.flush()
    except DataError as error:
        fail(f"{folder}: {error}")
    except OSError as error:
        # What is still buffered would fail again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # `head` has seen enough
            fail(f"cannot write the timeline: {error.strerror}")
    if not shown:
        filtered = participant or series or order
        print(f"Nothing in the folder {'matches' if filtered else 'yet'}.", file=sys.stderr)


def _line(entry: "Entry") -> str:
    who = ",".join(entry.participants) or "-"
    where = ",".join(entry.symbols) or "-"
    if len(entry.symbols) > 1 and len(where) > 18:
        where = f"{len(entry.symbols)} symbols"
    line = printable(f"{entry.time}  {who:<12}  {where:<18}  {entry.event:<16}  {entry.text}")
    encoding = sys.stdout.encoding
    return line.encode(encoding, "backslashreplace").decode(encoding)
