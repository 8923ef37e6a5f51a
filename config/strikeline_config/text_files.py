"""Text as people's tools save it: any common encoding, any line ending, any date spelling."""

import codecs
import re
import tomllib
import unicodedata
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from strikeline_config.settings import SettingsError

MAX_FILE_BYTES = 64 << 20
# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MONTHS = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)
_CLOCK = re.compile(r"[T ]\s*\d{1,2}:\d\d.*$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def read_text(path: Path, fallback: str | None = None) -> str:
    """`fallback` is the encoding for a file that is not Unicode; without one, that is an error."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise SettingsError(f"{path}: {error.strerror}") from None
    if len(raw) > MAX_FILE_BYTES:
        raise SettingsError(f"{path}: is over the limit of {MAX_FILE_BYTES >> 20} MiB")
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise SettingsError(f"{path}: is a workbook or an archive; save it as text or CSV")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\x00" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or encoding != "utf-8":
            line = raw.count(b"\n", 0, error.start) + 1
            raise SettingsError(
                f"{path}: line {line} is not {encoding}; save it as UTF-8"
            ) from None
        text = raw.decode(fallback)
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff")).rstrip("\x1a")


def parse_toml(text: str) -> dict[str, Any]:
    # Text copied from a chat or a README comes in a code fence. Its lines keep their numbers.
    fenced = re.fullmatch(r"(\s*)```\w*(\n.*\n)```\s*", text, re.DOTALL)
    text = fenced[1] + fenced[2] if fenced else text
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        # Text pasted from a web page can hold a character that only looks like a space or a quote.
        place = re.search(r"at line (\d+), column (\d+)", str(error))
        found = text.split("\n")[int(place[1]) - 1][int(place[2]) - 1 :][:1] if place else ""
        if found.isascii():
            raise
        name = unicodedata.name(found, "character that has no name").lower()
        raise ValueError(f"{error}: there is a {name} there; type it again in ASCII") from None


def read_dates(text: str) -> dict[str, date]:
    """Every date that `text` could mean, keyed by what it puts first, or by "" if that is plain."""
    text = _WEEKDAY.sub("", _CLOCK.sub("", text.strip()))
    if re.fullmatch(r"[0-9]{8}", text):
        return _valid({"": (text[:4], text[4:6], text[6:])})
    if re.fullmatch(r"[4-7][0-9]{4}(\.0+)?", text):
        return {"": _SPREADSHEET_EPOCH + timedelta(days=int(text[:5]))}
    parts = re.findall(r"[0-9]+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower()))
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return _valid({"": (first, second, third)})
    if first.isalpha():
        return _valid({"": (third, first, second)})
    # Nobody writes the month first with dots.
    if second.isalpha() or "." in text:
        return _valid({"": (third, second, first)})
    readings = {"day first": (third, second, first), "month first": (third, first, second)}
    if re.fullmatch(r"\d\d-\d\d-\d\d", text):
        readings["year first"] = (first, second, third)
    return _valid(readings)


def _valid(readings: dict[str, tuple[str, str, str]]) -> dict[str, date]:
    dates: dict[str, date] = {}
    for order, (year, month, day) in readings.items():
        matching = [at for at, name in enumerate(_MONTHS, 1) if name.startswith(month)]
        try:
            number = matching[0] if len(month) >= 3 and matching else int(month)
            dates[order] = date(int(year) + (2000 if len(year) == 2 else 0), number, int(day))
        except (ValueError, OverflowError):
            continue
    return dates
