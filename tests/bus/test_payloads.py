"""Trades and plain reports are written without their views, and must come out the same."""

from random import Random

import pytest

from strikeline_config.resolved import load
from strikeline_engine.commands import NewOrder
from strikeline_engine.engine import Engine
from strikeline_engine.events import Report, Trade
from strikeline_engine.instructions import Labels
from strikeline_engine.market import Market
from strikeline_engine.terms import PositionEffect
from strikeline_server.nats.payloads import Payloads, encode
from strikeline_server.reporting.order_shapes import BriefReportView
from strikeline_server.reporting.order_views import report_view
from strikeline_server.reporting.views import event_message
from tests.bus.market import SETTINGS, XYZ
from tests.engine.simulation.generator import Generator
from tests.engine.simulation.venues import random_rulebook


def check(events, id_prefix):
    """Gives how many it compared."""
    payloads = Payloads(id_prefix)
    events = [each for each in events if isinstance(each, Report | Trade)]
    for event in events:
        if isinstance(event, Report):
            assert payloads.of(event) == encode(report_view(event, id_prefix, BriefReportView))
        else:
            assert payloads.of(event) == encode(event_message(event, id_prefix))
    return len(events)


@pytest.mark.parametrize(("seed", "id_prefix"), [(0, ""), (1, "XYZ-"), (2, ""), (3, "XYZ-")])
def test_the_events_of_a_random_market_are_as_their_views(seed, id_prefix):
    rng = Random(seed)
    engine = Engine(Market(random_rulebook(rng)))
    generator = Generator(rng, engine.market)
    events = [event for _ in range(600) for event in engine.apply(*generator.next())]
    assert check(events, id_prefix) > 200


def test_text_that_json_must_escape_and_labels_are_as_in_the_view(tmp_path):
    (tmp_path / "venue.toml").write_text(SETTINGS)
    rulebook = load(tmp_path / "venue.toml").rulebook
    engine, series = Engine(Market(rulebook)), rulebook.listing.find(XYZ)
    orders = [NewOrder("FIRM", bytes([code]), series, True, 1, 10_000) for code in range(256)]
    orders.append(NewOrder('A"B', b"OWNER", series, True, 1, 10_000))
    for at, labels in enumerate(
        [Labels(account=b"A"), Labels(position_effect=PositionEffect.OPEN)]
    ):
        orders.append(NewOrder("FIRM", b"L%d" % at, series, True, 1, 10_000, labels=labels))
    assert check([event for each in orders for event in engine.apply(each, 1)], "") == len(orders)
