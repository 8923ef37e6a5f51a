"""Two third-party engines that keep their sequence numbers, through resets, restarts and days."""

import queue
import re
import subprocess
import sys
import threading
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.gateway.market import eventually, session
from tests.operator.market import SETTINGS, await_next_second, order
from tests.support.process import PATIENCE_S, environment
from tests.support.wire import Received


class Peer:
    def __init__(self, engine, port, folder):
        self._command = [sys.executable, Path(__file__).with_name("peer.py"), engine, str(port)]
        self.folder = folder
        self.start()

    def start(self):
        self._lines = queue.Queue()
        self._process = subprocess.Popen(
            self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1,
            cwd=self.folder, env=environment(),
        )  # fmt: skip
        self._reader = threading.Thread(target=self._read)
        self._reader.start()
        self.await_logon()

    def stop(self):
        self._process.kill()
        self._reader.join()
        self._process.communicate()

    def await_logon(self):
        while (line := self._lines.get(timeout=PATIENCE_S)) != "logon":
            assert line == "logout"

    def expect(self, fields):
        while (line := self._lines.get(timeout=PATIENCE_S)) in ("logon", "logout"):
            pass
        message = Received(line.replace("|", "\x01").encode())
        assert message.matches(fields), f"expected {fields} in {message}"
        return message

    def rest(self, cl_ord_id):
        print(cl_ord_id, file=self._process.stdin)
        return self.expect(f"150=0|11={cl_ord_id}")

    def numbers(self):
        """What it next sends and next expects, as a tester would read them from its store."""
        (path,) = (self.folder / "store").glob("*.seqnums")
        return list(map(int, re.findall(r"\d+", path.read_text())[:2]))

    def pass_midnight(self):
        """Its store is dated by the wall clock, so only an older date makes it start a new day."""
        for path in (self.folder / "store").iterdir():
            if path.suffix in (".session", ".seqnums"):
                path.write_text(re.sub(r"(^|creation=)20\d\d", r"\g<1>2020", path.read_text()))

    def _read(self):
        for line in self._process.stdout:
            self._lines.put(line.strip())


@pytest.fixture(params=["quickfix", "fixcore"])
def connect(request, tmp_path):
    if not find_spec(request.param):
        pytest.skip(f"{request.param} is not installed")
    peers = []

    def connect(venue):
        peers.append(Peer(request.param, venue.fix_port, tmp_path))
        return peers[-1]

    yield connect
    for peer in peers:
        peer.stop()


@pytest.fixture
def start(start_venue):
    return lambda *flags: start_venue("--clock", "manual", *flags, settings=SETTINGS)


def open_orders(venue):
    return [each["cl_ord_id"] for each in venue.api("GET", "/api/orders?status=open")]


def refusals(venue):
    return [each["reason"] for each in venue.api("GET", "/api/refused-logons")]


def test_a_reset_that_keeps_sessions_and_then_a_new_day_of_each_kind(start, connect):
    venue = start()
    peer = connect(venue)
    peer.rest("A")
    venue.api("POST", "/api/reset", keep_sessions=True)
    peer.expect("150=4|11=A|58=RESET: *")
    assert peer.rest("A")[34] == "4"

    for cl_ord_id, starts_again in (("B", False), ("C", True)):
        eventually(lambda: peer.numbers()[1] == session(venue, "FIRM")["next_out"])
        peer.stop()
        eventually(lambda: session(venue, "FIRM")["state"] == "offline")
        venue.advance(86_400_000)
        if starts_again:
            peer.pass_midnight()
        peer.start()
        assert peer.rest(cl_ord_id)[34] == ("2" if starts_again else "6")
    assert (open_orders(venue), refusals(venue)) == (["C", "B", "A"], [])


def test_a_restart_with_data(start, connect, tmp_path):
    data = ("--data", tmp_path / "data")
    venue = start(*data)
    peer = connect(venue)
    peer.rest("A")
    venue.close()
    venue = start(*data, "--fix-port", venue.fix_port)
    order(venue, "OTHER", "sell", 1, "1.00")
    peer.expect("150=F|11=A")
    peer.rest("B")
    assert (open_orders(venue), refusals(venue)) == (["B"], [])


@pytest.mark.parametrize("how", ["reset", "restart"])
def test_its_old_orders_do_not_come_alive_on_a_new_market(start, connect, how):
    venue = start()
    peer = connect(venue)
    peer.rest("A"), peer.rest("B")
    await_next_second()
    if how == "reset":
        venue.api("POST", "/api/reset")
    else:
        venue.close()
        venue = start("--fix-port", venue.fix_port)
    assert eventually(lambda: refusals(venue))[0].startswith("SEQUENCE_MISMATCH: ")

    # Left alone, it tries until the venue's number has caught up, and then sends everything again.
    for cl_ord_id in "AB":
        peer.expect(f"150=8|103=8|11={cl_ord_id}")
    peer.rest("C")
    assert open_orders(venue) == ["C"]
