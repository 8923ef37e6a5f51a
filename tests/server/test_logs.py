import os
import re
import subprocess
import sys

import pytest

from strikeline_server.log_stream import MAX_UNWRITTEN_BYTES, LogStream
from tests.gateway.market import book, quote, rest, terms
from tests.support.process import COMMAND, FREE_PORTS, PATIENCE_S, VenueProcess, environment


def logged(code):
    start = "from strikeline_server import logs\nlogs.configure('info', False)\n"
    command = [sys.executable, "-c", start + code]
    return subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()


def test_an_exceptions_text_cannot_pass_for_a_log_line():
    first, *others = logged("logs.log.error('failed', exc_info=ValueError('a\\nFORGED\\x1b[2J'))")
    assert "failed" in first
    assert "FORGED" in others[-1]
    assert all(line.startswith("    ") and line.isprintable() for line in others)


def test_a_flood_of_refusals_is_counted_and_not_logged():
    lines = logged(
        "logs.time.monotonic = lambda: 1\n"
        "for _ in range(250): logs.refusals.log('refused')\n"
        "logs.time.monotonic = lambda: 2\n"
        "logs.refusals.catch_up()"
    )
    assert len(lines) == 201
    assert lines[-1].endswith("count=50")


def test_a_log_that_nobody_reads_does_not_freeze_the_venue_and_catches_up_later():
    reader, writer = os.pipe()
    with VenueProcess("--no-sim", log=writer) as venue, open(reader, "rb", buffering=0) as pipe:
        os.close(writer)
        for _ in range(150):  # each is a line of 1 KB, and a pipe holds 64
            venue.request("GET", f"/api/{'x' * 500}")
        assert venue.logon("ME").drain() == []
        seen = b""
        while b"logged on" not in seen:
            seen += pipe.read(1 << 16)
        assert lost_lines(venue) == 0


@pytest.mark.parametrize("fault", ["full", "closed"])
def test_a_log_that_cannot_be_written_does_not_keep_a_departed_makers_quote(fault):
    reader, writer = os.pipe()
    os.close(reader)
    with (
        open("/dev/full", "wb") as full,
        open(writer, "wb") as closed,
        VenueProcess("--no-sim", log=full if fault == "full" else closed) as venue,
    ):
        maker = venue.logon("MM")
        quote(maker)
        maker.expect("35=AI")
        maker.drop()
        assert book(venue) == ([], [])
        assert lost_lines(venue) >= 3
        assert venue.stop() == 0


def test_a_venue_starts_though_its_ready_line_cannot_be_written():
    with (
        open("/dev/full", "wb") as full,
        subprocess.Popen(
            [*COMMAND, "serve", *FREE_PORTS, "--no-sim"],
            stdout=full, stderr=subprocess.PIPE, text=True, env=environment(),
        ) as process,
    ):  # fmt: skip
        told = next((line for line in process.stderr if "ready line" in line), "")
        process.terminate()
        assert (process.wait(PATIENCE_S), "No space left" in told) == (0, True)


def test_lines_beyond_the_limit_are_counted():
    stream = LogStream()
    for _ in range(MAX_UNWRITTEN_BYTES // 1024 + 5):
        stream.write("x" * 1023 + "\n")
    assert stream.lost == 5


def lost_lines(venue):
    return float(
        re.search(r"\nstrikeline_log_lines_lost_total (\S+)", venue.api("GET", "/metrics"))[1]
    )


def broken_venue(start_venue, flags, breakage):
    """`breakage` may put `broken` in the place of anything that is not compiled."""
    program = (
        "from strikeline_server import logs\n"
        "from strikeline_server.drivers.simulation import Simulation\n"
        "import strikeline_cli\n"
        "def broken(*_, **__): raise RuntimeError('no words')\n"
        f"{breakage}\nstrikeline_cli.main()"
    )
    return start_venue(*flags, command=[sys.executable, "-c", program])


def break_on_rejection(hook):
    """Once a listener has heard of a rejected order, this hook of its own fails."""
    return (
        "def hear(self, market, events):\n"
        "    if any(type(each).__name__ == 'OrderRejected' for each in events):\n"
        f"        {'broken()' if hook == 'on_events' else f'Simulation.{hook} = broken'}\n"
        f"Simulation.{hook} = lambda *_: None\n"
        "Simulation.on_events = hear"
    )


@pytest.mark.parametrize(
    ("breakage", "is_kept"),
    [
        ("logs._Refusals.log = broken", False),
        (break_on_rejection("on_events"), False),
        (break_on_rejection("before_journal"), False),
        (break_on_rejection("after_journal"), True),
    ],
    ids=["report", "on_events", "before_journal", "after_journal"],
)
def test_a_failure_while_reporting_stops_the_venue_with_nothing_half_told(
    start_venue, tmp_path, breakage, is_kept
):
    flags = ("--clock", "manual", "--data", tmp_path / "data")
    venue = broken_venue(start_venue, flags, breakage)
    client = venue.logon("ME")
    rest(client, "A", "buy", 1, "0.05")
    client.send("D", terms("B", price="3.01"))
    assert is_kept or client.read() is None
    assert venue.process.wait(30) == 1
    assert "an internal error would have lost reports" in venue.log()
    again = start_venue(*flags).connect("ME", next_out=4)
    again.logon("")
    if is_kept:
        again.send("2", "7=3|16=3")
    again.expect("150=8|11=B|43=Y" if is_kept else "35=2|7=3")
