"""A QuickFIX initiator that a script can drive: send a message, then wait for the answer."""

import argparse
import queue
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import quickfix as fix
import quickfix44 as fix44

SERIES = "XYZ300118C00050000"
MAKER, CUSTOMER, FEED = "QF-MAKER", "QF-CUSTOMER", "QF-FEED"
PATIENCE_S = 20

Fields = list[tuple[int, str]]


class Client(fix.Application):
    """QuickFIX calls these methods from a thread of its own."""

    def __init__(self) -> None:
        super().__init__()
        self.inbox: dict[str, queue.Queue[Fields]] = {}
        self.logons: dict[str, threading.Semaphore] = {}

    def onCreate(self, session: fix.SessionID) -> None:
        self.logons[name_of(session)] = threading.Semaphore(0)
        self.inbox[name_of(session)] = queue.Queue()

    def onLogon(self, session: fix.SessionID) -> None:
        self.logons[name_of(session)].release()

    def fromApp(self, message: fix.Message, session: fix.SessionID) -> None:
        pairs = [field.partition("=") for field in message.toString().split("\x01")[:-1]]
        self.inbox[name_of(session)].put([(int(tag), value) for tag, _, value in pairs])

    def onLogout(self, session: fix.SessionID) -> None: ...
    def toAdmin(self, message: fix.Message, session: fix.SessionID) -> None: ...
    def fromAdmin(self, message: fix.Message, session: fix.SessionID) -> None: ...
    def toApp(self, message: fix.Message, session: fix.SessionID) -> None: ...

    def wait_for_logon(self, name: str) -> None:
        if not self.logons[name].acquire(timeout=PATIENCE_S):
            sys.exit(f"{name} could not log on: is `strikeline serve` running on these ports?")

    def send(self, name: str, message: fix.Message) -> None:
        fix.Session.sendToTarget(message, fix.SessionID("FIX.4.4", name, "STRIKELINE"))

    def wait(self, name: str, field: fix.FieldBase) -> Fields:
        """The session's next message that has this field. Those before it are passed over."""
        tag, value = field.getTag(), field.getString()
        deadline = time.monotonic() + PATIENCE_S
        while True:
            try:
                fields = self.inbox[name].get(timeout=max(deadline - time.monotonic(), 0))
            except queue.Empty:
                sys.exit(f"{name} got no message with {tag}={value}; see quickfix-log/")
            if (tag, value) in fields:
                return fields


def name_of(session: fix.SessionID) -> str:
    return str(session.getSenderCompID().getValue())


def ports() -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    for name, port in (("fix", 9878), ("feed", 9879), ("http", 9880)):
        parser.add_argument(f"--{name}-port", type=int, default=port)
    return parser.parse_args()


def read_settings(options: argparse.Namespace) -> fix.SessionSettings:
    from_file = fix.SessionSettings(str(Path(__file__).with_name("initiator.cfg")))
    settings = fix.SessionSettings()
    settings.set(from_file.get())
    for name in (MAKER, CUSTOMER, FEED):
        session = fix.SessionID("FIX.4.4", name, "STRIKELINE")
        values = from_file.get(session)
        values.setString("DataDictionary", str(Path(sys.prefix, "share/quickfix/FIX44.xml")))
        values.setInt("SocketConnectPort", options.feed_port if name == FEED else options.fix_port)
        settings.set(session, values)
    return settings


@contextmanager
def connected(settings: fix.SessionSettings) -> Iterator[Client]:
    client, store, log = Client(), fix.MemoryStoreFactory(), fix.FileLogFactory(settings)
    initiator = fix.SocketInitiator(client, store, settings, log)
    initiator.start()
    try:
        for name in client.logons:
            client.wait_for_logon(name)
        yield client
    finally:
        initiator.stop()


def fill(part: fix.FieldMap, *fields: fix.FieldBase) -> fix.FieldMap:
    for field in fields:
        part.setField(field)
    return part


def buy(message: fix.Message, cl_ord_id: str, quantity: int, price: float | None) -> fix.Message:
    """Fills in an order or a replace. A `price` of None is at market."""
    fill(message, fix.ClOrdID(cl_ord_id), fix.Symbol(SERIES), fix.Side(fix.Side_BUY))
    fill(message, fix.OrderQty(quantity), fix.TransactTime())
    if price is None:
        return fill(message, fix.OrdType(fix.OrdType_MARKET))
    return fill(message, fix.OrdType(fix.OrdType_LIMIT), fix.Price(price))


def subscription(request_id: str) -> fix.Message:
    """For the series' national best bid and offer, and its trades."""
    request = fill(fix44.MarketDataRequest(), fix.MDReqID(request_id), fix.MarketDepth(1))
    fill(request, fix.SubscriptionRequestType(fix.SubscriptionRequestType_SNAPSHOT_AND_UPDATES))
    fill(request, fix.MDUpdateType(fix.MDUpdateType_INCREMENTAL_REFRESH))
    fill(request, fix.Scope(fix.Scope_NATIONAL))
    for kind in (fix.MDEntryType_BID, fix.MDEntryType_OFFER, fix.MDEntryType_TRADE):
        request.addGroup(fill(fix44.MarketDataRequest.NoMDEntryTypes(), fix.MDEntryType(kind)))
    request.addGroup(fill(fix44.MarketDataRequest.NoRelatedSym(), fix.Symbol(SERIES)))
    return request


def show(what: str, fields: Fields, kinds: list[type[fix.FieldBase]]) -> None:
    tags = [kind().getTag() for kind in kinds]
    print(f"{what:10}", "|".join(f"{tag}={value}" for tag, value in fields if tag in tags))
