from collections import Counter
from functools import cache
from typing import get_args

import pytest

from strikeline_engine.commands import Command
from strikeline_engine.events import Event
from strikeline_engine.reasons import Code
from strikeline_engine.terms import Ending, SeriesStatus, TradeKind
from tests.engine.simulation.run import COMMANDS, run

SEEDS = range(16)
# Raised outside the engine, or for names and limits that the generator stays within.
OUT_OF_REACH = {
    Code.UNKNOWN_CLASS, Code.CLASS_SERVED_ELSEWHERE, Code.INVALID_VENUE, Code.UNSUPPORTED,
    Code.LIMIT_EXCEEDED, Code.INJECTED_FAULT, Code.INTERNAL_ERROR,
}  # fmt: skip

run_once = cache(run)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_auditor_finds_nothing_wrong(seed):
    reached = run_once(seed)
    assert sum(reached[kind.__name__] for kind in get_args(Command)) == COMMANDS


def test_the_seeds_reach_every_command_event_ending_and_reason():
    reached = sum(map(run_once, SEEDS), Counter())
    wanted = [kind.__name__ for kind in get_args(Command) + get_args(Event)]
    members = [*Ending, *TradeKind, *SeriesStatus, *(c for c in Code if c not in OUT_OF_REACH)]
    wanted += [f"{type(member).__name__}.{member.name}" for member in members]
    assert [name for name in wanted if not reached[name]] == []
