"""What every subcommand prints the same way."""

import sys
from typing import NoReturn

import typer


def printable(text: str) -> str:
    """A participant's text cannot start a new line or move the cursor."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def fail(message: object, code: int = 1) -> NoReturn:
    print(f"strikeline: {printable(str(message))}", file=sys.stderr)
    raise typer.Exit(code)
