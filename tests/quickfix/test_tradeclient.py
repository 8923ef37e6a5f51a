"""QuickFIX's C++ sample client, from Debian's libquickfix-doc, driven by its menus."""

import gzip
import subprocess
from pathlib import Path

import pytest

from tests.gateway.market import eventually
from tests.operator.market import CALL, SETTINGS, order

PACKED = Path("/usr/share/doc/libquickfix-doc/examples/tradeclient/.libs/tradeclient.gz")
CONFIG = """[DEFAULT]
ConnectionType=initiator
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
HeartBtInt=30
StartTime=00:00:00
EndTime=00:00:00
FileStorePath=store
UseDataDictionary=N
[SESSION]
BeginString=FIX.4.2
SenderCompID=CLIENT1
TargetCompID=STRIKELINE
"""
# Enter an order, in FIX 4.2: limit, buy, its symbol and id, 5, day, its price, and the CompIDs.
ANSWERS = f"1 3 2 1 {CALL} A 5 1 1.20 CLIENT1 STRIKELINE N Y "


@pytest.mark.skipif(not PACKED.exists(), reason="libquickfix-doc is not installed")
def test_it_gets_a_fill(start_venue, tmp_path):
    venue, program, screen = (
        start_venue(settings=SETTINGS),
        tmp_path / "tradeclient",
        tmp_path / "screen",
    )
    order(venue, "CUST2", "sell", 5, "1.20")
    program.write_bytes(gzip.decompress(PACKED.read_bytes()))
    program.chmod(0o700)
    (tmp_path / "client.cfg").write_text(CONFIG.format(port=venue.fix_port))
    with (
        screen.open("wb") as out,
        subprocess.Popen(
            [program, "client.cfg"], cwd=tmp_path, stdin=subprocess.PIPE, stdout=out
        ) as client,
    ):
        try:
            eventually(lambda: b"Logon - " in screen.read_bytes())
            client.stdin.write(ANSWERS.encode())
            client.stdin.flush()
            eventually(lambda: b"\x01150=2\x01" in screen.read_bytes())
        finally:
            client.kill()
    assert b"\x0135=3\x01" not in screen.read_bytes()
    assert venue.api("GET", "/api/trades")[0]["buyer"] == "CLIENT1"
