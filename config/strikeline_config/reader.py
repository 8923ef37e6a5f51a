"""From TOML to typed settings, forgiving letter case and quoting, and naming any bad key."""

import difflib
import re
from contextlib import suppress
from datetime import UTC, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect

from strikeline_config.settings import Calendar, Day, Settings, SettingsError
from strikeline_config.text_files import parse_toml, read_dates, read_text

_UPPER_CASE = ("root", "classes")
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_EXPECTED: dict[type[inspect.Type], str] = {
    inspect.BoolType: "true or false",
    inspect.DateType: "a date such as 2030-01-18",
    inspect.DateTimeType: "a time such as 2026-01-05T15:00:00Z",
    inspect.TimeType: 'a time of day such as "09:30"',
    inspect.DecimalType: "a number",
    inspect.StrType: "text in quotes",
    inspect.ListType: "a list in [ ]",
    inspect.TupleType: "a [from, amount] pair",
    inspect.StructType: "a table",
    inspect.DictType: 'a table such as { 2026-11-27 = "13:00" }',
}


def read_settings(path: Path) -> Settings:
    try:
        document = parse_toml(read_text(path))
        return msgspec.convert(_tidy(document, inspect.type_info(Settings), ""), Settings)
    except (ValueError, msgspec.ValidationError, RecursionError) as error:
        raise SettingsError(f"{path}: {error}") from None
    except ArithmeticError:
        raise SettingsError(f"{path}: a number has an exponent that is out of range") from None


def _tidy(value: Any, kind: inspect.Type, key: str) -> Any:
    """`value` in the form that its type expects. Raises ValueError with the key if it has none."""
    if isinstance(kind, inspect.UnionType):
        options = [each for each in kind.types if not isinstance(each, inspect.NoneType)]
        lists = [each for each in options if isinstance(each, inspect.ListType)]
        return _tidy(value, lists[0] if lists and isinstance(value, list) else options[0], key)
    if isinstance(kind, inspect.StructType) and isinstance(value, dict):
        return _tidy_table(value, kind, key)
    if isinstance(kind, inspect.DictType) and isinstance(value, dict):
        return _tidy_pairs(value, kind, key)
    if isinstance(kind, inspect.ListType) and isinstance(value, list):
        return [_tidy(item, kind.item_type, f"{key}[{at}]") for at, item in enumerate(value, 1)]
    if isinstance(kind, inspect.TupleType) and isinstance(value, list) and len(value) == 2:
        return [_tidy(item, kind.item_types[0], key) for item in value]
    if isinstance(kind, inspect.DateType) and isinstance(value, str):
        days = sorted(set(read_dates(value).values()))
        if len(days) > 1:
            either = " or ".join(map(str, days))
            raise ValueError(f"{key}: {value!r} could be {either}; expected YYYY-MM-DD")
    try:
        return _tidy_value(value, kind.type if isinstance(kind, inspect.Metadata) else kind, key)
    except (ValueError, ArithmeticError, msgspec.ValidationError):
        raise ValueError(f"{key}: expected {_expected(kind, key)}{_got(value, key)}") from None


def _got(value: Any, key: str) -> str:
    """Never a password, nor a table or list, which could hold one."""
    if isinstance(value, dict | list):
        return ", got a table" if isinstance(value, dict) else ", got a list"
    return "" if "password" in key else f", got {str(value)[:60]!r}"


def _tidy_table(table: dict[str, Any], kind: inspect.StructType, key: str) -> dict[str, Any]:
    fields = {field.encode_name: field for field in kind.fields}
    tidied: dict[str, Any] = {}
    prefix = f"{key}." if key else ""
    for written, value in table.items():
        name = written.strip().lower().replace("-", "_")
        if name not in fields:
            close = difflib.get_close_matches(name, fields, 1)
            hint = f"did you mean {close[0]}? " if close else ""
            raise ValueError(
                f"{prefix}{written!s:.60}: unknown key; {hint}expected one of {', '.join(fields)}"
            )
        if name in tidied:
            raise ValueError(f"{prefix}{name}: is given twice; expected it once")
        tidied[name] = _tidy(value, fields[name].type, prefix + name)
    for name, field in fields.items():
        if field.required and name not in tidied:
            raise ValueError(f"{prefix}{name}: is missing; expected {_expected(field.type, name)}")
    return tidied


def _tidy_pairs(table: dict[str, Any], kind: inspect.DictType, key: str) -> dict[Any, Any]:
    tidied: dict[Any, Any] = {}
    for written, value in table.items():
        name = _tidy(written, kind.key_type, key)
        if name in tidied:
            raise ValueError(f"{key}.{name}: is given twice; expected it once")
        tidied[name] = _tidy(value, kind.value_type, f"{key}.{name}")
    return tidied


def _tidy_value(value: Any, kind: inspect.Type, key: str) -> Any:
    if isinstance(kind, inspect.StrType) and isinstance(value, str):
        if re.sub(r"\[\d+\]", "", key).rpartition(".")[2] in _UPPER_CASE:
            value = value.strip().upper()
        fits = (kind.min_length or 0) <= len(value) <= (kind.max_length or len(value))
        if fits and re.search(kind.pattern or "", value):
            return value
    elif isinstance(kind, inspect.EnumType) and isinstance(value, str):
        name = re.sub("[ _]", "-", value.strip().lower())
        name = name[:3] if kind.cls is Day and name in _DAY_NAMES else name
        return kind.cls(name.upper() if kind.cls is Calendar else name)
    elif isinstance(kind, inspect.BoolType):
        return msgspec.convert(str(value).strip().lower(), bool, strict=False)
    elif isinstance(kind, inspect.IntType | inspect.FloatType | inspect.DecimalType):
        return _number(Decimal(str(value)), kind)
    elif isinstance(kind, inspect.DateType):
        (day,) = set(read_dates(str(value)).values())
        return day
    elif isinstance(kind, inspect.DateTimeType):
        return parse_instant(str(value))
    elif isinstance(kind, inspect.TimeType):
        return _time_of_day(str(value))
    raise ValueError


def _time_of_day(text: str) -> time:
    """With no offset: the schedule names the zone."""
    for spelling in ("%H:%M", "%H:%M:%S", "%I:%M%p", "%I:%M:%S%p"):
        with suppress(ValueError):
            return datetime.strptime(text.replace(" ", ""), spelling).time()
    raise ValueError


def parse_instant(text: str) -> datetime:
    """ISO 8601; UTC when it names no offset."""
    instant = datetime.fromisoformat(text.strip().upper())
    if not 2000 <= instant.year <= 2099:
        raise ValueError("the year must be from 2000 to 2099")
    return instant if instant.tzinfo else instant.replace(tzinfo=UTC)


def _number(
    number: Decimal, kind: inspect.IntType | inspect.FloatType | inspect.DecimalType
) -> Decimal | int | float:
    if not number.is_finite() or not -18 <= number.adjusted() < 18:
        raise ValueError
    if isinstance(kind, inspect.DecimalType):
        return number
    plain = float(number) if isinstance(kind, inspect.FloatType) else int(number)
    too_low = kind.ge is not None and plain < kind.ge
    too_high = kind.le is not None and plain > kind.le
    if too_low or too_high or (isinstance(plain, int) and plain != number):
        raise ValueError
    return plain


def _expected(kind: inspect.Type, key: str) -> str:
    if isinstance(kind, inspect.Metadata):
        return f"{(kind.extra_json_schema or {})['description']} in quotes"
    if isinstance(kind, inspect.EnumType):
        return "one of " + ", ".join(f'"{member.value}"' for member in kind.cls)
    if isinstance(kind, inspect.IntType | inspect.FloatType):
        noun = "a whole number" if isinstance(kind, inspect.IntType) else "a number"
        low = "" if kind.ge is None else f" from {kind.ge}"
        return noun + low + ("" if kind.le is None else f" to {kind.le}")
    if isinstance(kind, inspect.ListType) and isinstance(kind.item_type, inspect.StructType):
        return f"tables headed [[{key}]]"
    if isinstance(kind, inspect.StrType) and kind.max_length:
        return f"{kind.min_length} to {kind.max_length} characters in quotes"
    return _EXPECTED[type(kind)]
