"""A small market, and ways to look at its data folder."""

import re
from pathlib import Path

from strikeline_server.journal.frames import read_records
from tests.support.process import FREE_PORTS, run_command
from tests.support.wire import now

CALL, PUT, OTHER = "XYZ300118C00050000", "XYZ300118P00050000", "ABC300118C00100000"
SETTINGS = """
participant = [
    { comp_id = "CUST1" },
    { comp_id = "CUST2" },
    { comp_id = "MM1", role = "market-maker", password = "open-sesame" },
]
class = [
    { root = "XYZ", expirations = [2030-01-18], strikes = [50] },
    { root = "ABC", expirations = [2030-01-18], strikes = [100], increments = "penny" },
]
[venue]
"""
FIXTURES = Path(__file__).with_name("fixtures")


def order(venue, owner, cl_ord_id, side, quantity, price, series=CALL, **more):
    return venue.api(
        "POST", f"/api/orders/{owner}", cl_ord_id=cl_ord_id, series=series, side=side,
        quantity=quantity, price=price, **more,
    )["order"]  # fmt: skip


def quote(venue, maker, bid, ask, size=10, series=CALL):
    sides = {"bid": bid, "bid_size": size, "ask": ask, "ask_size": size}
    return venue.api("POST", f"/api/quotes/{maker}", series=series, **sides)


def open_orders(venue):
    listed = venue.api("GET", "/api/orders?status=open&limit=50000")
    return {each["cl_ord_id"]: each["leaves"] for each in listed}


def trades(venue):
    listed = venue.api("GET", "/api/trades")
    return [(each["buyer"], each["quantity"], each["price"], each["seller"]) for each in listed]


def resend(wire, first=1, last=0):
    """The messages that come back, gap fills included."""
    wire.send("2", f"7={first}|16={last}")
    return wire.drain()


def chatter(wire, count):
    """About a kilobyte of journal each, and nothing for a snapshot. Gives the reports."""
    reports = []
    for start in range(0, count, 100):
        for at in range(start, min(start + 100, count)):
            long_id = f"{at:0120}"
            wire.send("H", f"11={long_id}|790={long_id}|55={CALL}|54=1")
        reports += wire.drain()
    return reports


def cancel(wire, cl_ord_id, orig):
    wire.send("F", f"11={cl_ord_id}|41={orig}|55={CALL}|54=1|60={now()}")


def contents(folder):
    return {each.name: (each.read_bytes(), each.stat().st_mtime_ns) for each in folder.iterdir()}


def offsets(path):
    with path.open("rb") as file:
        return [offset for offset, _ in read_records(file.fileno(), path.name)]


def flip(path, at):
    data = bytearray(path.read_bytes())
    data[at] ^= 0x10
    path.write_bytes(data)


def refusal(data, settings=SETTINGS, *arguments):
    """The one line with which a start is refused, having changed no file."""
    config = data.with_name("refused.toml")
    config.write_text(settings)
    before = contents(data)
    done = run_command(
        "serve", *FREE_PORTS, "--config", config, "--data", data, "--clock", "manual", *arguments
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert contents(data) == before
    line = re.fullmatch(f"strikeline: {re.escape(str(data))}: (.*)\n", done.stderr)
    assert line, done.stderr
    return line[1]
