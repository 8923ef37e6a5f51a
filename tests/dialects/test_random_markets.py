"""Every event of some random markets, written in both dialects of FIX 4.2 as a client reads it."""

from collections import Counter
from random import Random
from typing import get_args

import pytest

from strikeline_engine.commands import BustTrade, CorrectTrade
from strikeline_engine.engine import Engine
from strikeline_engine.events import OrderRejected, Report, StatusChanged
from strikeline_engine.market import Market
from strikeline_protocol.core.framing import split
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.wire import Stamp
from strikeline_protocol.dialect import Notice
from strikeline_protocol.dialects import Dialects
from tests.dialects.market import check_nasdaq_tags
from tests.engine.simulation.generator import Generator
from tests.engine.simulation.run import SPREAD_SEEDS
from tests.engine.simulation.spread_generator import SpreadGenerator
from tests.engine.simulation.venues import random_rulebook
from tests.support.wire import Received, capture

SEEDS = [1, 2, SPREAD_SEEDS, SPREAD_SEEDS + 1]
COMMANDS = 250


def amendment(rng, last_match_id):
    match_id = rng.randint(max(last_match_id - 3, 1), last_match_id)
    if rng.random() < 0.3:
        return BustTrade(match_id=match_id)
    price, quantity = rng.randint(1, 9) * 1000, rng.choice([None, None, 1])
    return CorrectTrade(match_id=match_id, price=price, quantity=quantity)


def messages_of(seed, name, *, as_copy):
    rng, clock = Random(seed), Stamp()
    engine = Engine(Market(random_rulebook(rng)))
    generator = (Generator if seed < SPREAD_SEEDS else SpreadGenerator)(rng, engine.market)
    dialect = Dialects(engine.market.rulebook.listing, "", {}).named(name)
    sender = Sender(b"FIX.4.2", "V", "C", clock, [])
    for _ in range(COMMANDS):
        command, time_us = generator.next()
        clock.set(time_us)
        if engine.market.last_match_id and rng.random() < 0.2:
            command = amendment(rng, engine.market.last_match_id)
        for event in engine.apply(command, time_us):
            dialect.note_listing()
            if as_copy:
                if isinstance(event, Report | OrderRejected):
                    dialect.send_drop_copy(sender, "OWNER", event)
            elif isinstance(event, Report):
                dialect.send_report(sender, event)
            elif isinstance(event, get_args(Notice)):
                dialect.send_notice(sender, event)
            elif isinstance(event, StatusChanged) and name == "fix42":
                dialect.send_series_status(sender, b"", event, unsolicited=True)
    for raw in split(sender.take()):
        capture(raw, name)
        yield Received(raw)


def check_fills_add_up(reports):
    """As a client that keeps each fill by its ExecID, and drops the one that a bust names."""
    fills, totals = {}, Counter()
    for report in reports:
        part = report[37], report.get(442) and report[17].partition(".")[2]
        if report[20] == "0" and report[32] != "0":
            fills[report[17]] = int(report[32])
            totals[part] += int(report[32])
        elif report[20] != "0":
            totals[part] -= fills.pop(report[19])
            if report[20] == "2":
                fills[report[19]] = int(report[32])
                totals[part] += int(report[32])
        assert report[150] == "8" or int(report[14]) == totals[part], report


@pytest.mark.parametrize("as_copy", [False, True])
@pytest.mark.parametrize("name", ["fix42", "nasdaq"])
@pytest.mark.parametrize("seed", SEEDS)
def test_all_is_valid_and_adds_up(seed, name, as_copy):
    reports = [each for each in messages_of(seed, name, as_copy=as_copy) if each[35] == "8"]
    assert any(each[20] == "1" for each in reports)
    assert len({each[17] for each in reports}) == len(reports)
    check_fills_add_up(reports)
    for each in reports if name == "nasdaq" else []:
        check_nasdaq_tags(each, as_copy)
