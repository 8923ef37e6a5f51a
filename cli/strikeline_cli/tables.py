"""Rows as a table, JSON or CSV. Participants choose some of the text in them."""

import csv
import json
import re
import sys
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any

from strikeline_cli.output import printable

Row = dict[str, Any]
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
# Some locales split a line at semicolons, so a formula could also start after one.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


def write_rows(form: Format, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """JSON and CSV are written as they come, so they suit any number of rows."""
    if form is Format.JSON:
        print("[", end="")
        for at, row in enumerate(rows):
            print("," * bool(at) + "\n  " + json.dumps(row), end="")
        print("\n]")
    elif form is Format.CSV:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([_inert(_cell(row[name])) for name in columns] for row in rows)
    else:
        _write_table(columns, [[_cell(row[name]) or "-" for name in columns] for row in rows])


def _write_table(columns: Sequence[str], cells: list[list[str]]) -> None:
    if not cells:
        print("No records match.", file=sys.stderr)
        return
    widths = [max(map(len, column)) for column in zip(columns, *cells, strict=True)]
    numeric = [
        all(c == "-" or _NUMBER.fullmatch(c) for c in col) for col in zip(*cells, strict=True)
    ]
    for line in (columns, *cells):
        padded = (
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(line, widths, numeric, strict=True)
        )
        print("  ".join(padded).rstrip())


def _cell(value: object) -> str:
    return "" if value is None else printable(str(value))


def _inert(text: str) -> str:
    """A spreadsheet takes a cell that starts with an apostrophe as text."""
    return text if _NUMBER.fullmatch(text) else _FORMULA.sub(r"\1'", text)
