"""`strikeline replay`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from strikeline_server.cli.output import fail, printable


def replay(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A venue's --data folder.")],
    participant: Annotated[str | None, typer.Option(help="Only this CompID.")] = None,
    series: Annotated[str | None, typer.Option(help="Only this series, or this class.")] = None,
    order: Annotated[str | None, typer.Option(help="Only this ClOrdID, or #OrderID.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object a line.")] = False,
) -> None:
    """Show a data folder as a timeline. It only reads, so the venue may be running."""
    import msgspec

    from strikeline_server.journal.archive import Archive
    from strikeline_server.journal.frames import DataError
    from strikeline_server.timeline import timeline

    shown = False
    try:
        archive = Archive(folder)
        if not archive.is_whole:
            print("Earlier history is no longer kept (venue.keep_mb).", file=sys.stderr)
        for entry in timeline(archive, participant, series, order):
            shown = True
            if as_json:
                print(msgspec.json.encode(entry).decode())
            else:
                who = ",".join(entry.participants) or "-"
                print(printable(f"{entry.time}  {who:<14}  {entry.event:<16}  {entry.text}"))
    except DataError as error:
        fail(f"{folder}: {error}")
    if not shown:
        print("Nothing in the folder matches.", file=sys.stderr)
