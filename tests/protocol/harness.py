"""A session on an injected clock, and messages written with bars."""

from datetime import date

from strikeline_engine.reference.series import Listing, OptionClass
from strikeline_protocol.core import framing
from strikeline_protocol.core.logon import check_logon
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.session import Session, State
from strikeline_protocol.core.wire import Stamp, timestamp
from strikeline_protocol.fix44.dictionary import DICTIONARY
from tests.support.wire import Received, capture, frame

START_US = 1_767_625_200_000_000
NOW = "20260105-15:00:00"
CALL = "XYZ300118C00050000"
ORDER = f"11=A|55={CALL}|54=1|38=10|40=2|44=1.20|60={NOW}"
_ENVELOPE = {8, 9, 10, 49, 56, 52, 122, 58}


def option_class():
    contracts = [(date(2030, 1, 18), k, call) for k in (500_000, 525_000) for call in (True, False)]
    return OptionClass("XYZ", contracts)


def listing():
    return Listing([option_class()], ["FAR"])


def read_bytes(raw, dictionary=DICTIONARY):
    message = Message(dictionary)
    message.read(raw, 0, len(raw))
    return message


def read(msg_type, fields=""):
    return read_bytes(frame(f"35={msg_type}|34=2|49=C|56=V|52={NOW}|{fields}"))


def brief(raw):
    """Without the fields that every message has, and with only the code of its Text(58)."""
    capture(raw)
    assert raw == frame(raw[raw.index(b"35=") : -7])
    message = Received(raw)
    fields = [f"{tag}={value}" for tag, value in message.pairs if tag not in _ENVELOPE]
    return "|".join(fields + [text.partition(":")[0] for text in message.all(58)])


class Peer:
    """Drives a session as a connection does. Each action gives what the venue said to it."""

    def __init__(self):
        self.clock = Stamp()
        self.clock.set(START_US)
        self.session = Session(DICTIONARY.begin_string, "V", "C", self.clock, [])
        self.delivered = []  # the ClOrdIDs that reached the application
        self.stored = []
        self.last = []

    def now(self, seconds=0):
        return timestamp(self.clock.time_us + seconds * 1_000_000).decode()

    def logon(self, seq=1, fields="", heartbeat=30, always_reset=False):
        head = f"35=A|34={seq}|49=C|56=V|52={self.now()}"
        message = read_bytes(frame(f"{head}|98=0|108={heartbeat}|{fields}"))
        assert check_logon(message, "V", self.clock.time_us) is None
        self.session.log_on(message, always_reset)
        return self.said()

    def send(self, msg_type, seq, fields=""):
        return self.send_raw(frame(f"35={msg_type}|34={seq}|49=C|56=V|52={self.now()}|{fields}"))

    def order(self, seq, header=""):
        return self.send("D", seq, header + ORDER.replace("11=A", f"11={seq}"))

    def again(self):
        """The header fields of a resent message."""
        return f"43=Y|122={self.now()}|"

    def send_raw(self, raw):
        queued = False
        while raw is not None:
            message = read_bytes(raw)
            if self.session.receive(message, queued):
                self.delivered.append(message.text(11))
            closing = self.session.state is State.CLOSING
            raw, queued = None if closing else self.session.next_queued(), True
        return self.said()

    def wait(self, ms):
        self.clock.set(self.clock.time_us + ms * 1000)
        self.session.poll()
        return self.said()

    def report(self, cl_ord_id):
        body = f"37=1|11={cl_ord_id}|17=1|150=0|39=0|55=X|54=1|151=1|14=0|6=0|"
        self.session.sender.send(b"8", body.replace("|", "\x01").encode())
        self.said()

    def said(self):
        session = self.session
        if session.was_reset:
            session.was_reset, self.stored = False, []
        chunk = session.sender.take()
        self.stored += framing.split(chunk)
        if resend := session.resend:
            session.resend = None
            chunk += resend.piece(1, self.stored) + resend.ending()
        self.last = framing.split(chunk)
        return [brief(raw) for raw in self.last]
