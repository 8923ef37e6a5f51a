"""Each kind of break is caught and named, and each kind of addition passes."""

import enum
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, TypedDict, Unpack

import msgspec
import pytest
import typer

from tests.surface import commands, python_names, schemas
from tests.surface.compatibility import incompatibilities

NAMES = {
    each.__name__: each
    for each in (enum, msgspec, typer, dataclass, Annotated, Literal, NamedTuple, TypedDict, Unpack)
}
FUNCTION = "def it(a, b=1, *, c: Literal['x', 'y'] = 'x'): ..."
OPTIONS = "class O(TypedDict, total=False):\n iso: bool\ndef it(**options: Unpack[O]): ..."
RECORD = "@dataclass\nclass it:\n a: int\n b: str\n def go(self): ..."
PAIR = "class it(NamedTuple):\n a: int\n b: int"
COLOURS = "class it(enum.Enum):\n RED = 1\n BLUE = 2"
STRUCT = "class it(msgspec.Struct):\n a: int\n b: Annotated[int, msgspec.Meta(le=9)] = 1"
COMMAND = "def it(a: int, b: Annotated[int, typer.Option('--b', envvar='B')] = 1): ..."


def python(it):
    return python_names.of_object("it", it)


def file(it):
    return schemas.of_struct("it", it)


def command(it):
    app = typer.Typer(add_completion=False)
    app.command()(it)
    return commands.of_app(app)


def route(it):
    (schema,), definitions = msgspec.json.schema_components([it])
    answer = {"200": {"content": {"application/json": {"schema": schema}}}}
    paths = {"/it": {"get": {"responses": answer}}}
    return schemas.of_openapi({"paths": paths, "components": {"schemas": definitions}})


def compare(describe, source, old, new):
    def listing(text):
        names = {**NAMES, "__name__": __name__}
        exec(text, names)
        return dict(describe(names["it"]))

    assert old in source
    return incompatibilities(listing(source), listing(source.replace(old, new)))


@pytest.mark.parametrize(
    ("describe", "source", "old", "new", "expected"),
    [
        (python, FUNCTION, "b=1, ", "", "it > b: is gone"),
        (python, FUNCTION, "b=1", "b=2", 'it > b: default was "1", and is now "2"'),
        (python, FUNCTION, "b=1", "b", "it > b: required was absent"),
        (python, FUNCTION, "b=1", "z=0, b=1", "it > b: position was 1, and is now 2"),
        (python, FUNCTION, "b=1, *", "*, b=1", "it > b: passed was"),
        (python, FUNCTION, "*,", "*, z,", "it > z: is new and required"),
        (python, FUNCTION, ", 'y'", "", "it > c: values was"),
        (python, FUNCTION, "def", "async def", "it: awaited was false"),
        (python, OPTIONS, "iso", "sweep", "it > iso: is gone"),
        (python, RECORD, "a: int\n b: str", "b: str\n a: int", "it > a: position was 0"),
        (python, RECORD, "b: str", "b: str\n c: int", "it > c: is new and required"),
        (python, RECORD, "b: str", "b: str | None", "it > b: gives was"),
        (python, RECORD, "go", "run", "it > .go: is gone"),
        (python, PAIR, "b: int", "b: int\n c: int = 0", "it: length was 2, and is now 3"),
        (python, COLOURS, "BLUE", "GREEN", "it: values was"),
        (file, STRUCT, "a: int", "a: int\n c: int", "it > c: is new and required"),
        (file, STRUCT, "a: int", "a: str", "it > a: accepts was"),
        (file, STRUCT, "le=9", "le=8", "it > b: max was 9, and is now 8"),
        (file, STRUCT, "le=9", "ge=0, le=9", "it > b: min was absent"),
        (route, STRUCT, "a: int", "c: int", "GET /it > 200 > a: is gone"),
        (route, STRUCT, "a: int", "a: int | None", "GET /it > 200 > a: gives was"),
        (route, STRUCT, "a: int", "a: int = 0", "GET /it > 200 > a: always was true"),
        (command, COMMAND, "'--b'", "'--c'", "strikeline > --b: is gone"),
        (command, COMMAND, "'B'", "'C'", 'strikeline > --b: variable was "B"'),
        (command, COMMAND, "= 1", "= 2", "strikeline > --b: default was 1"),
        (command, COMMAND, "a: int", "a: int, c: int", "strikeline > C: is new and required"),
    ],
)
def test_a_break_is_named(describe, source, old, new, expected):
    found = compare(describe, source, old, new)
    assert any(line.startswith(expected) for line in found), found


@pytest.mark.parametrize(
    ("describe", "source", "old", "new"),
    [
        (python, FUNCTION, "b=1, *,", "b=1, d=2, *, e=3,"),
        (python, FUNCTION, "(a,", "(a=0,"),
        (python, FUNCTION, "'y'", "'y', 'z'"),
        (python, OPTIONS, "**options: Unpack[O]", "*, iso=False"),
        (python, RECORD, "b: str", "b: str\n c: int = 0\n def more(self, needed): ..."),
        (python, COLOURS, "BLUE = 2", "BLUE = 2\n GREEN = 3"),
        (file, STRUCT, "a: int", "a: int | str\n c: int = 0"),
        (file, STRUCT, "le=9", "le=10"),
        (route, STRUCT, "a: int", "c: int\n a: int"),
        (command, COMMAND, "= 1", "= 1, c: bool = False"),
    ],
)
def test_an_addition_passes(describe, source, old, new):
    assert compare(describe, source, old, new) == []


def test_what_goes_with_its_parent_is_not_named_again():
    released = {"http > GET /a": {}, "http > GET /a > 200": {}, "codes > TOO_LATE": {}}
    assert incompatibilities(released, {}) == [
        "http > GET /a: is gone",
        "codes > TOO_LATE: is gone",
    ]
