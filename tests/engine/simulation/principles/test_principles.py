"""Each case is played twice: once as it should go, and once with the one thing wrong."""

import inspect
from types import SimpleNamespace

import pytest

from strikeline_engine.terms import SeriesStatus
from tests.engine.simulation.principles import (
    away,
    conditions,
    endings,
    good_till,
    instruction_cases,
    market_cases,
    opening,
    orderly,
    priority,
    reserve,
    risk,
    spread_cases,
    spreads,
    stops,
)
from tests.engine.simulation.principles.script import Script

PRINCIPLES = [
    away,
    conditions,
    endings,
    good_till,
    opening,
    orderly,
    priority,
    reserve,
    risk,
    spreads,
    stops,
]
CASES = {
    case: case.principle
    for module in (market_cases, instruction_cases, spread_cases)
    for case in vars(module).values()
    if hasattr(case, "principle")
}


@pytest.mark.parametrize("wrong", [False, True], ids=["right", "wrong"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_a_principle_is_breached_only_when_it_should_be(case, wrong):
    script = Script()
    case(script, wrong)
    script.send()
    assert script.breached == ({CASES[case]} if wrong else set())


def test_every_principle_has_a_case():
    checks = {
        name
        for module in PRINCIPLES
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
    }
    assert checks == set(CASES.values())


def test_a_halted_series_is_to_be_halted_still():
    book = SimpleNamespace(status=SeriesStatus.OPENING, expires_us=2)
    assert "made a halted series opening" in opening.the_schedule_never_ends_a_halt(book, 1)
