import re
from collections import Counter
from functools import cache
from pathlib import Path
from typing import get_args

import pytest

from strikeline_engine.commands import Command, Forget, ListSeries, Reset
from strikeline_engine.events import Event, SeriesListed
from strikeline_engine.terms import Ending, Execution, SeriesStatus, TimeInForce, TradeKind
from tests.engine.simulation.__main__ import main
from tests.engine.simulation.meetings import MEETINGS, SPREAD_MEETINGS
from tests.engine.simulation.principles import observer
from tests.engine.simulation.run import COMMANDS, SPREAD_SEEDS, describe, run

SEEDS = [*range(16), *range(SPREAD_SEEDS, SPREAD_SEEDS + 8)]

# They change the listing, the clock or the accounts, which the observer takes as fixed.
NOT_SIMULATED = {ListSeries, SeriesListed, Reset, Forget}

run_once = cache(run)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_principles_hold_and_the_auditor_finds_nothing_wrong(seed):
    outcome = run_once(seed)
    assert [describe(outcome, principle) for principle in outcome.breaches] == []
    assert sum(outcome.reached[kind.__name__] for kind in get_args(Command)) == COMMANDS


@pytest.mark.parametrize("first", [100, SPREAD_SEEDS + 100])
def test_the_principles_hold_over_more_seeds(first, capsys):
    status = main(["--principles-only", "--first", str(first), "--seeds", "30"])
    assert status == 0, capsys.readouterr().out


def test_a_breach_is_counted_and_cut_down_to_the_commands_that_it_needs(monkeypatch, capsys):
    def nobody_trades(_book, printed):
        return str(printed)

    monkeypatch.setattr(observer.endings, "nothing_trades_after_expiry", nobody_trades)
    arguments = ["--principles-only", "--keep-going", "--seeds", "2", "--commands", "200"]
    assert main([*arguments, "--show", "nobody_trades"]) == 1
    printed = capsys.readouterr().out
    assert "2 failing: nobody_trades (seeds 0, 1)" in printed
    # Two sides to trade, and at most an opening or a deadline to bring them together.
    assert 2 <= len(re.findall(r"^ +\d+\.\d{6} ", printed, re.MULTILINE)) <= 4


def test_the_seeds_reach_every_command_event_ending_and_reason():
    reached = sum((run_once(seed).reached for seed in SEEDS), Counter())
    wanted = [kind.__name__ for kind in {*get_args(Command), *get_args(Event)} - NOT_SIMULATED]
    members = [
        *Ending,
        *TradeKind,
        *SeriesStatus,
        *TimeInForce,
        *set(Execution) - {Execution.STATUS},
    ]
    wanted += [f"{type(member).__name__}.{member.name}" for member in members]
    wanted += MEETINGS + SPREAD_MEETINGS
    # The server shares the table of codes, so ask only for those that the auditor can predict.
    for source in Path(__file__).parent.glob("*.py"):
        wanted += re.findall(r"\bCode\.[A-Z_]+", source.read_text())
    assert [name for name in wanted if not reached[name]] == []
