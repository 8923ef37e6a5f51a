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
        lines = table_lines(columns, [[row[name] for name in columns] for row in rows])
        print("\n".join(lines) or "No records match.", file=sys.stdout if lines else sys.stderr)


def table_lines(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> list[str]:
    """The heading and then the rows, or nothing if there are no rows."""
    cells = [[_cell(value) or "-" for value in row] for row in rows]
    if not cells:
        return []
    widths = [max(map(len, column)) for column in zip(columns, *cells, strict=True)]
    numeric = [
        all(c == "-" or _NUMBER.fullmatch(c) for c in col) for col in zip(*cells, strict=True)
    ]
    lines = []
    for line in (columns, *cells):
        padded = (
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(line, widths, numeric, strict=True)
        )
        lines.append("  ".join(padded).rstrip())
    return lines


def _cell(value: object) -> str:
    return "" if value is None else printable(str(value))


def _inert(text: str) -> str:
    """A spreadsheet takes a cell that starts with an apostrophe as text."""
    return text if _NUMBER.fullmatch(text) else _FORMULA.sub(r"\1'", text)
