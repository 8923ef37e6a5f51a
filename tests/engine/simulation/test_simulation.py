import re
from collections import Counter
from functools import cache
from pathlib import Path
from typing import get_args

import pytest

from strikeline_engine.commands import Command
from strikeline_engine.events import Event
from strikeline_engine.terms import Ending, SeriesStatus, TradeKind
from tests.engine.simulation.run import COMMANDS, run

SEEDS = range(16)

run_once = cache(run)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_auditor_finds_nothing_wrong(seed):
    reached = run_once(seed)
    assert sum(reached[kind.__name__] for kind in get_args(Command)) == COMMANDS


def test_the_seeds_reach_every_command_event_ending_and_reason():
    reached = sum(map(run_once, SEEDS), Counter())
    wanted = [kind.__name__ for kind in get_args(Command) + get_args(Event)]
    members = [*Ending, *TradeKind, *SeriesStatus]
    wanted += [f"{type(member).__name__}.{member.name}" for member in members]
    # The server shares the table of codes, so ask only for those that the auditor can predict.
    for source in Path(__file__).parent.glob("*.py"):
        wanted += re.findall(r"\bCode\.[A-Z_]+", source.read_text())
    assert [name for name in wanted if not reached[name]] == []
