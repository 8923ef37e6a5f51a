"""`strikeline dictionary`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from strikeline_cli.output import fail


def dictionary(
    dialect: Annotated[
        Literal["nasdaq"], typer.Argument(help="The other dialects use QuickFIX's stock files.")
    ] = "nasdaq",
    file: Annotated[Path | None, typer.Argument(help="With none, it is printed.")] = None,
) -> None:
    """Write the QuickFIX dictionary that a client of the nasdaq dialect needs."""
    from strikeline_protocol.nasdaq.dictionary import client_dictionary

    if file is None:
        print(client_dictionary(), end="")
        return
    try:
        with file.open("x", encoding="ascii") as out:
            out.write(client_dictionary())
    except OSError as error:
        fail(f"{file}: {error.strerror}")
