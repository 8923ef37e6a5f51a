"""An error inside the engine. The venue runs in this process, so that the test can cause one."""

import asyncio
from functools import partial

import pytest

from strikeline_config.resolved import load
from strikeline_server.app.server import Server
from strikeline_server.fix.connection import Connection
from strikeline_server.fix.faults import Faults
from tests.gateway.market import CALL, SETTINGS, rest, terms
from tests.support.messages import cancel_fields
from tests.support.wire import Wire, check_messages


@pytest.mark.parametrize("data", [None, "data"])
async def test_a_half_applied_command_is_undone(tmp_path, data):
    (tmp_path / "settings.toml").write_text(SETTINGS)
    server = Server(load(tmp_path / "settings.toml", [], False), data and tmp_path / data, True)
    server.start()
    listener = await asyncio.get_running_loop().create_server(
        partial(Connection, server.acceptor, False), "127.0.0.1", 0
    )
    wire = Wire(listener.sockets[0].getsockname()[1], "CUST1")

    def trade():
        wire.logon()
        rest(wire, "A", "sell", 5, "1.10")
        rest(wire, "B", "sell", 5, "1.20")
        # Filling B will now fail, by which time the incoming order has traded with A.
        del server.sequencer.engine.market.accounts["CUST1"].live[b"B"]
        wire.socket.sendall(
            wire.encode("D", terms("SAME-BATCH", "buy", 1, "0.50"))
            + wire.encode("D", terms("C"))
            + wire.encode("F", cancel_fields("BEHIND-IT", "NONE", CALL, "buy"))
        )
        wire.expect("150=0|11=SAME-BATCH|37=3")
        wire.expect("35=j|379=C|380=0|58=INTERNAL_ERROR: *")
        wire.expect("35=9|11=BEHIND-IT")
        assert rest(wire, "C")[37] == "4"
        fills = [each.show(11, 32, 31) for each in wire.drain() if each[11] != "C"]
        assert fills == ["11=A|32=5|31=1.10", "11=B|32=5|31=1.20"]
        wire.send("H", "11=SAME-BATCH|54=1")
        wire.expect("150=I|39=0")

    def hold():
        rest(wire, "D", "sell", 5, "1.20")
        session.faults = Faults(hold=2)
        wire.send("D", terms("FAILS"))
        wire.send("D", terms("BEHIND", price="0.50"))
        check_messages(wire.drain(), "150=A", "150=A")

    session = server.gateway.sessions.trading["CUST1"]
    try:
        await asyncio.to_thread(trade)
        await asyncio.to_thread(hold)
        del server.sequencer.engine.market.accounts["CUST1"].live[b"D"]
        server.acceptor.handlers.intake.release(session)
        server.sequencer.flush()
        released = await asyncio.to_thread(wire.drain)
        check_messages(released, "150=8|11=FAILS|58=INTERNAL_ERROR: *", "150=0|11=BEHIND")
        assert server.sequencer.failure == ""
    finally:
        wire.close()
        listener.close()
        await server.stop()
        server.close()
