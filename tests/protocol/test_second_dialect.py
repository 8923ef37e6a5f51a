"""A made-up dialect beside FIX 4.4, which the server is told of only by its registration."""

import asyncio
from functools import partial

import pytest

from strikeline_config.resolved import load
from strikeline_protocol.core.dictionary import Dictionary
from strikeline_protocol.dialect import Dialect
from strikeline_protocol.dialects import all_dialects
from strikeline_protocol.fix44.dialect import Fix44
from strikeline_protocol.fix44.dictionary import TEXT
from strikeline_server.app import server as server_module
from strikeline_server.fix.connection import Connection
from tests.protocol.harness import CALL, read_bytes
from tests.support.messages import market_data_request, now, order_fields
from tests.support.wire import PATIENCE_S, Received, check_messages, frame

SETTINGS = """
[venue]
open_access = true

[[class]]
root = "XYZ"
expirations = [2030-01-18]
strikes = [50]

[[participant]]
comp_id = "COPY"
role = "drop-copy"
"""
# It has a group with high tags in a Heartbeat, and only one reason for a Reject.
TOY = Dictionary(
    b"FIX.9.9",
    TEXT + "field 373 SessionRejectReason int 6=incorrect_data_format\n"
    "field 9000 NoToys count\nfield 20001 ToyPrice decimal\n"
    "message 0 Heartbeat 112 9000 [ 20001 ]\n",
    {},
)


class Toy(Fix44):
    """Its ids start with T, and it writes statuses and refusals in its own way."""

    def __init__(self, listing):
        super().__init__(listing, "T")
        Dialect.__init__(self, TOY)

    def send_series_status(self, sender, request_id, status, unsolicited):
        sender.send(b"f", f"58={status.status.value}\x01".encode())

    def refuse_type(self, session, message, reason):
        session.refuse(b"j", message, b"", "no toy")


class Client:
    def __init__(self, streams, name, begin):
        self.reader, self.writer = streams
        self.name, self.begin, self.sent = name, begin, 0

    def send(self, msg_type, fields, begin=None):
        self.sent += 1
        head = f"35={msg_type}|34={self.sent}|49={self.name}|56=STRIKELINE|52={now()}"
        self.writer.write(frame(f"{head}|{fields}", begin or self.begin))

    async def expect(self, *patterns):
        for pattern in patterns:
            async with asyncio.timeout(PATIENCE_S):
                raw = await self.reader.readuntil(b"\x0110=") + await self.reader.readexactly(4)
            assert raw == frame(raw[raw.index(b"35=") : -7], self.begin)
            check_messages([Received(raw)], pattern)


@pytest.fixture
async def log_on(tmp_path, monkeypatch):
    def with_toy(listing, id_prefix):
        return [*all_dialects(listing, id_prefix), Toy(listing)]

    monkeypatch.setattr(server_module, "all_dialects", with_toy)
    (tmp_path / "settings.toml").write_text(SETTINGS)
    server = server_module.Server(load(tmp_path / "settings.toml", [], False), None, True)
    server.start()
    loop, clients = asyncio.get_running_loop(), []
    ports = {
        feed: await loop.create_server(partial(Connection, server.acceptor, feed), "127.0.0.1", 0)
        for feed in (False, True)
    }

    async def connect(name, begin, feed=False):
        streams = await asyncio.open_connection(*ports[feed].sockets[0].getsockname())
        clients.append(client := Client(streams, name, begin))
        client.send("A", "98=0|108=30")
        await client.expect("35=A")
        return client

    yield connect
    for each in [client.writer for client in clients] + list(ports.values()):
        each.close()
    await server.stop()
    server.close()


async def test_each_session_is_told_of_a_trade_in_its_own_dialect(log_on):
    seller, buyer = await log_on("S", "FIX.4.4"), await log_on("B", "FIX.9.9")
    copy = await log_on("COPY", "FIX.9.9")
    feeds = {"1": await log_on("S", "FIX.4.4", True), "T1": await log_on("B", "FIX.9.9", True)}
    for feed in feeds.values():
        feed.send("V", market_data_request(CALL, types="2"))
        await feed.expect("35=W")
    seller.send("D", order_fields("A", "sell", 5, "1.10", CALL))
    await seller.expect("150=0|37=1")
    await copy.expect("150=0|37=T1|448=S")
    buyer.send("D", order_fields("B", "buy", 5, "1.10", CALL))
    await buyer.expect("150=0|37=T2", "150=F|527=T1")
    await seller.expect("150=F|527=1")
    for trade_id, feed in feeds.items():
        await feed.expect(f"35=X|278={trade_id}")


async def test_statuses_rejects_and_resends_are_in_the_session_s_dialect(log_on):
    toy, stock = await log_on("T", "FIX.9.9"), await log_on("S", "FIX.4.4")
    for client in (toy, stock):
        client.send("e", f"324=E|55={CALL}|263=0")
        client.send("B", "148=News")
        client.send("1", "")
        client.send("0", "9000=1|20001=x")
        client.send("2", "7=1|16=2")
    await stock.expect("35=f|326=17", "35=j|380=3", "35=3|373=1", "35=4", "35=f|43=Y")
    await toy.expect("35=f|58=open", "35=j|58=no toy", "35=3|371=112|373=")
    await toy.expect("35=3|373=6|58=INCORRECT_DATA_FORMAT: ToyPrice(20001) *", "35=4", "35=f|43=Y")


async def test_a_session_keeps_the_dialect_of_its_logon(log_on):
    toy = await log_on("T", "FIX.9.9")
    toy.send("0", "", begin="FIX.4.4")
    await toy.expect("35=5|58=BEGIN_STRING: BeginString(8) is FIX.4.4, not FIX.9.9")


def test_a_group_of_high_tags_is_read_entry_by_entry():
    message = read_bytes(frame(f"35=0|34=2|49=C|56=V|52={now()}|9000=2|20001=1.5|20001=2"), TOY)
    assert (message.rejection, message.has(20001)) == (None, False)
    prices = []
    for entry in message.entries(9000):
        message.focus(entry)
        prices.append(message.decimal(20001))
    assert prices == [15_000, 20_000]
