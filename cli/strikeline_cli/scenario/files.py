"""Reads a scenario file, and says which step of a bad one is wrong and why."""

import difflib
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect

from strikeline_cli.scenario.actions import ACTIONS, Action
from strikeline_cli.scenario.checks import CHECKS, Check, summary
from strikeline_config.settings import SettingsError
from strikeline_config.text_files import parse_toml, read_text
from strikeline_engine.reference.series import osi_symbol
from strikeline_engine.reference.spellings import read_root, read_symbol

DEFAULT_WAIT_S = 30
MAX_WAIT_S = 86_400
_VERBS = ("do", "expect", "wait", "say")
_EXPECTED: dict[type[inspect.Type], str] = {
    inspect.BoolType: "true or false",
    inspect.IntType: "a whole number",
    inspect.DecimalType: "a number",
    inspect.StrType: "text in quotes",
    inspect.ListType: "a list in [ ]",
    inspect.DateTimeType: "a time with a zone, such as 2026-01-05T15:30:00Z",
    inspect.DateType: "a date such as 2026-01-05",
}


class ScenarioError(Exception):
    """One plain line that names the file, the step and the cause."""


@dataclass
class Step:
    """A `say` step has only its text. `wait_s` is how long a check may take to come true."""

    text: str
    what: Action | Check | None = None
    wait_s: float = 0


@dataclass
class Scenario:
    name: str
    title: str
    config: Path | None
    steps: list[Step]


def shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("shipped/*.toml"))}


def load(name: str) -> Scenario:
    """`name` is a file, or else a shipped scenario."""
    path = Path(name)
    if name in shipped() and not path.is_file():
        path = shipped()[name]
    try:
        # Text pasted from a web page comes with no-break spaces, which TOML does not allow.
        return _scenario(name, path, parse_toml(read_text(path).replace("\xa0", " ")))
    except SettingsError as error:
        hint = "" if path.suffix else f"; the shipped scenarios are {', '.join(shipped())}"
        raise ScenarioError(f"{error}{hint}") from None
    except (ValueError, RecursionError) as error:
        raise ScenarioError(f"{name}: {error}") from None


def _scenario(name: str, path: Path, document: dict[str, Any]) -> Scenario:
    top = _tidy_keys(document)
    _check_keys(top, ("title", "series", "config", "steps"))
    title, series, config = (
        _value(key, top.get(key, ""), inspect.StrType()) for key in ("title", "series", "config")
    )
    if not isinstance(top.get("steps"), list) or not top["steps"]:
        raise ValueError("steps: expected a list of one or more { } tables")
    steps: list[Step] = []
    for number, table in enumerate(top["steps"], 1):
        try:
            steps.append(_step(table, series))
        except ValueError as error:
            raise ValueError(f"step {number}: {error}") from None
    return Scenario(name, title, path.parent / config if config else None, steps)


def _step(table: object, series: str) -> Step:
    keys = _tidy_keys(table)
    verbs = [verb for verb in _VERBS if verb in keys]
    if len(verbs) != 1:
        raise ValueError(f"expected exactly one of the keys {', '.join(_VERBS)}")
    verb = verbs[0]
    subject = _value(verb, keys.pop(verb), inspect.StrType())
    if verb == "say":
        _check_keys(keys, ["say"])
        return Step(subject)
    kinds = ACTIONS if verb == "do" else CHECKS
    subject = _value(verb, subject, inspect.LiteralType(tuple(kinds)))
    wait_s = 0.0
    if verb == "wait":
        seconds = keys.pop("timeout_s", DEFAULT_WAIT_S)
        wait_s = float(_value("timeout_s", seconds, inspect.DecimalType()))
        if not 0 < wait_s <= MAX_WAIT_S:
            raise ValueError(f"timeout_s: expected seconds above 0 and up to {MAX_WAIT_S}")
    root = _value("series", keys.get("series", series), inspect.StrType())[:-15]
    defaults = {"series": series, "root": root} if series and "legs" not in keys else {}
    kind = inspect.type_info(kinds[subject])
    what, given = _table(keys, kind, defaults)
    return Step(f"{verb} {subject} {summary(given)}".rstrip(), what, wait_s)


def _table(
    keys: dict[str, Any], kind: inspect.Type, defaults: dict[str, str]
) -> tuple[Any, dict[str, Any]]:
    """The step or trade that the keys make, and the keys tidied."""
    assert isinstance(kind, inspect.StructType)
    fields = {field.name: field for field in kind.fields}
    _check_keys(keys, fields)
    given = {key: _value(key, value, fields[key].type) for key, value in keys.items()}
    values = {key: value for key, value in defaults.items() if key in fields} | given
    for name, field in fields.items():
        if field.required and name not in values:
            where = ", here or as series at the top" if name in ("series", "root") else ""
            raise ValueError(f"{name} is missing{where}")
    return msgspec.convert(values, kind.cls), given


def _value(key: str, value: Any, kind: inspect.Type) -> Any:
    """Forgives letter case and quotes around numbers, as the settings file does."""
    if isinstance(kind, inspect.UnionType):
        kind = next(each for each in kind.types if not isinstance(each, inspect.NoneType))
    text = str(value).strip()
    if isinstance(kind, inspect.ListType) and isinstance(value, list):
        if not isinstance(kind.item_type, inspect.StructType):
            return [_value(key, item, kind.item_type) for item in value]
        return [_table(_tidy_keys(item), kind.item_type, {})[1] for item in value]
    if isinstance(kind, inspect.LiteralType):
        word = re.sub("[ _]", "-", text.lower())
        for choice in map(str, kind.values):
            if word == choice.replace("_", "-"):
                return choice
        raise ValueError(f"{key}: {_unknown(word, map(str, kind.values))}")
    with suppress(ValueError):
        if isinstance(kind, inspect.DateType):
            return date.fromisoformat(text)
        if isinstance(kind, inspect.DateTimeType) and datetime.fromisoformat(text).tzinfo:
            return datetime.fromisoformat(text)
    if isinstance(kind, inspect.StrType) and type(value) in (str, int):
        return _plain_name(key, text) if key in ("series", "root", "refused") else text
    if isinstance(kind, inspect.BoolType) and text.lower() in ("true", "false"):
        return text.lower() == "true"
    if re.fullmatch(r"[-+]?(\d{1,15}(\.\d{0,15})?|\.\d{1,15})", text):
        if isinstance(kind, inspect.DecimalType):
            return Decimal(text)
        if isinstance(kind, inspect.IntType) and not Decimal(text) % 1:
            return int(Decimal(text))
    raise ValueError(f"{key}: expected {_EXPECTED[type(kind)]}, got {text[:60]!r}")


def _plain_name(key: str, text: str) -> str:
    """As the venue's answers spell it, since steps are compared with those."""
    plain = text
    if key == "series" and (spelled := read_symbol(text)):
        plain = osi_symbol(spelled[0], *spelled[1])
    elif key == "root":
        plain = read_root(text) or text
    return plain.upper().replace(" ", "")


def _tidy_keys(table: object) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise ValueError(f"expected a {{ }} table, got {str(table)[:60]!r}")
    tidied = {key.strip().lower().replace("-", "_"): value for key, value in table.items()}
    if len(tidied) < len(table):
        raise ValueError("a key is given twice")
    return tidied


def _check_keys(keys: Iterable[str], known: Iterable[str]) -> None:
    for key in keys:
        if key not in known:
            raise ValueError(f"the key {_unknown(key, known)}")


def _unknown(word: str, known: Iterable[str]) -> str:
    choices = list(known)
    close = difflib.get_close_matches(word, choices, 1)
    hint = f"did you mean {close[0]}? " if close else ""
    return f"{word[:60]!r} is unknown; {hint}expected one of {', '.join(choices)}"
