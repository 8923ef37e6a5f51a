"""A later release with other rules reads the same history. Here it is a copy with two changed."""

import shutil
import signal
from importlib import import_module
from pathlib import Path

import pytest

from tests.journal.support import FIXTURES, PUT, SETTINGS, open_orders, order, resend, trades
from tests.support.process import run_command

PACKAGES = ["strikeline_engine", "strikeline_protocol", "strikeline_server"]
CHANGES = {
    "book/allocation.py": """
def allocate(level, quantity, hidden=None):  # by time alone
    shares = []
    for order in sorted([*(level.orders() if level else []), *(hidden or [])], key=by_priority):
        if quantity:
            quantity = _give(shares, order, quantity, False)
    return shares
""",
    "rules/away.py": """
_route = route_to_best
def route_to_best(market, order, quantity):  # to the latest venue first
    order.book.away = dict(reversed(order.book.away.items()))
    return _route(market, order, quantity)
""",
}


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    """The environment in which the changed copy runs. It is never compiled."""
    folder = tmp_path_factory.mktemp("changed")
    for name in PACKAGES:
        source = Path(import_module(name).__file__).parent
        shutil.copytree(source, folder / name, ignore=shutil.ignore_patterns("*.so", "__pycache__"))
    for path, code in CHANGES.items():
        with (folder / "strikeline_engine" / path).open("a") as module:
            module.write(code)
    others = [
        Path(import_module(name).__file__).parents[1]
        for name in ("strikeline_cli", "strikeline_config", "strikeline")
    ]
    return {"PYTHONPATH": ":".join(map(str, [folder, *others]))}


def share_and_route(venue, day):
    """Gives the trades."""
    before = len(trades(venue))
    order(venue, "MM1", f"{day}-1", "sell", 10, "1.20", capacity="firm")
    order(venue, "CUST2", f"{day}-2", "sell", 30, "1.20", capacity="firm")
    order(venue, "CUST1", f"{day}-3", "buy", 8, "1.20")
    for name in ("CBOE", "BOX"):
        venue.api("PUT", f"/api/away/{name}/{PUT}", ask="2.00", ask_size=50)
    order(venue, "CUST1", f"{day}-4", "buy", 5, "2.00", PUT)
    venue.advance(1000)
    return trades(venue)[before:]


def history(data, env=None):
    commands = [("audit", "--format", "json", "--data", data), ("replay", "--json", data)]
    done = [run_command(*command, env=env) for command in commands]
    assert [(each.returncode, each.stderr) for each in done] == [(0, "")] * 2
    return [each.stdout for each in done]


def reports(wire):
    return [each.show(17, 11, 150, 32, 31, 30) for each in resend(wire) if each[35] == "8"]


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM], ids=["killed", "stopped"])
def test_a_changed_rule_alters_no_stored_history(start, start_venue, changed, data, ending):
    venue = start()
    wire = venue.logon("CUST1")
    traded = share_and_route(venue, "A")
    assert traded == [
        ("CUST1", 2, "1.20", "MM1"),
        ("CUST1", 6, "1.20", "CUST2"),
        ("CUST1", 5, "2.00", "CBOE"),
    ]
    wire.drain()
    resent, explained = reports(wire), venue.api("GET", "/api/orders/CUST1/A-3")
    venue.hang_up()
    venue.stop(ending)
    assert history(data, changed) == history(data)

    venue = start(env=changed)
    assert trades(venue) == traded
    assert open_orders(venue) == {"A-1": 8, "A-2": 24}
    assert venue.api("GET", f"/api/books/{PUT}")["away"]["CBOE"]["ask_size"] == 45
    assert reports(venue.logon("CUST1", fields="", next_out=wire.next_out)) == resent
    if ending is signal.SIGKILL:
        assert venue.api("GET", "/api/orders/CUST1/A-3") == explained

    # The copy does have other rules.
    fresh = start_venue("--clock", "manual", settings=SETTINGS, env=changed)
    assert share_and_route(fresh, "B") == [("CUST1", 8, "1.20", "MM1"), ("CUST1", 5, "2.00", "BOX")]


@pytest.mark.parametrize("name", ["format-1-orders", "format-1-simulated"])
def test_nor_any_of_format_1(changed, name):
    assert history(FIXTURES / name / "data", changed) == history(FIXTURES / name / "data")
