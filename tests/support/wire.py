"""The tests' one FIX client. It sends exactly what a test writes, with bars for SOH.

Every message read from a venue is held against QuickFIX's dictionary. If FIX_CAPTURE names a file,
it is also added to that, one a line, for checking against other stock dictionaries.
"""

import os
import re
import socket

from tests.support.messages import cancel_fields, now, order_fields
from tests.support.stock_dictionary import validate

PATIENCE_S = 20
_HEAD = re.compile(rb"8=FIX\.4\.[24]\x019=(\d+)\x01")


def frame(body, begin="FIX.4.4"):
    """`body` starts with 35, and is bytes or Latin-1 text with bars."""
    if isinstance(body, str):
        body = (body.rstrip("|") + "|").replace("|", "\x01").encode("latin-1")
    head = b"8=%b\x019=%d\x01%b" % (begin.encode(), len(body), body)
    return head + b"10=%03d\x01" % (sum(head) % 256)


def capture(raw, dialect=None):
    dialect = dialect or ("fix42" if raw.startswith(b"8=FIX.4.2") else "fix44")
    validate(raw, dialect)
    if (path := os.environ.get("FIX_CAPTURE")) and b"\n" not in raw and dialect != "nasdaq":
        with open(path, "ab", buffering=0) as file:
            file.write(raw + b"\n")


class Received:
    def __init__(self, raw):
        self.raw = raw
        fields = [field.partition("=") for field in raw.decode("latin-1").split("\x01")[:-1]]
        self.pairs = [(int(tag), value) for tag, _, value in fields]
        self._first = dict(reversed(self.pairs))

    def __getitem__(self, tag):
        return self._first[tag]

    def get(self, tag):
        return self._first.get(tag)

    def all(self, tag):
        return [value for each, value in self.pairs if each == tag]

    def show(self, *tags):
        """Those of `tags` that it has, in that order: `35=8|150=0`."""
        return "|".join(f"{tag}={self[tag]}" for tag in tags if tag in self._first)

    def entries(self, first_tag):
        """The entries of its last group, as dicts."""
        found = []
        for tag, value in self.pairs[:-1]:
            if tag == first_tag:
                found.append({})
            if found:
                found[-1][tag] = value
        return found

    def matches(self, fields):
        """A value that ends in * is a prefix, and an empty one means that the tag is absent."""
        for tag, _, value in (field.partition("=") for field in fields.split("|")):
            got = self.get(int(tag)) or ""
            if not (got.startswith(value[:-1]) if value.endswith("*") else got == value):
                return False
        return True

    def original(self):
        """What a resend must give back: the type, the first SendingTime and the body's bytes."""
        last_header_tag = b"\x01122=" if self.get(43) else b"\x0152="
        return self[35], self.raw.partition(last_header_tag)[2][:-7]

    def __repr__(self):
        return self.raw.decode("latin-1").replace("\x01", "|")


def check_messages(messages, *patterns):
    """Exactly one message for each pattern, in order."""
    shown = "\n".join(["expected", *patterns, "got", *map(repr, messages)])
    assert len(messages) == len(patterns), shown
    assert all(map(Received.matches, messages, patterns)), shown
    return messages


class Wire:
    def __init__(self, port, comp_id, target=None, next_out=1, tls=None, dialect="fix44"):
        self.comp_id, self.next_out, self.dialect = comp_id, next_out, dialect
        self.target = target or ("PHLX" if dialect == "nasdaq" else "STRIKELINE")
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=PATIENCE_S)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if tls is not None:
            self.socket = tls.wrap_socket(self.socket, server_hostname="localhost")
        self._buffer = bytearray()
        self._pings = 0

    def encode(self, msg_type, fields="", seq=None, header=""):
        """Takes the next sequence number, unless given one."""
        if seq is None:
            seq, self.next_out = self.next_out, self.next_out + 1
        head = f"35={msg_type}|34={seq}|49={self.comp_id}|56={self.target}|52={now()}"
        begin = "FIX.4.4" if self.dialect == "fix44" else "FIX.4.2"
        return frame("|".join(filter(None, [head, header, fields])), begin)

    def send(self, msg_type, fields="", seq=None, header=""):
        self.socket.sendall(self.encode(msg_type, fields, seq, header))

    def order(self, cl_ord_id, side, quantity, price, series, more=""):
        """`side` is "buy" or "sell"; a `price` of None is at market."""
        self.send("D", f"{order_fields(cl_ord_id, side, quantity, price, series)}|{more}")

    def cancel(self, cl_ord_id, original, series, side="buy"):
        self.send("F", cancel_fields(cl_ord_id, original, series, side))

    def logon(self, fields="141=Y", heartbeat=30):
        self.send("A", f"98=0|108={heartbeat}|{fields}")
        return self.expect("35=A")

    def log_out(self):
        self.send("5")
        self.expect("35=5")
        assert self.read() is None

    def read(self, check=True):
        """The next message, or None once the venue has closed the connection."""
        while (message := self._next_buffered(check)) is None:
            if not self._receive():
                return None
        capture(message.raw, "nasdaq" if self.dialect == "nasdaq" else None)
        return message

    def read_available(self):
        """The messages that one read completes, or None at the end. For load, so not captured."""
        return list(iter(self._next_buffered, None)) if self._receive() else None

    def expect(self, fields):
        """The next message, which must match these fields."""
        message = self.read()
        assert message is not None, f"the venue hung up before sending {fields}"
        assert message.matches(fields), f"expected {fields} in {message}"
        return message

    def drain(self):
        """Everything that the venue has to say so far, found by a TestRequest behind it."""
        self._pings += 1
        self.send("1", f"112=drain-{self._pings}")
        messages = []
        while (message := self.read()) and message.get(112) != f"drain-{self._pings}":
            messages.append(message)
        assert message is not None, f"the venue hung up after {messages}"
        return messages

    def drop(self):
        """Ends the connection with no Logout, and waits until the venue has seen it end."""
        self.socket.shutdown(socket.SHUT_WR)
        while self.read():
            pass

    def close(self):
        self.socket.close()

    def _receive(self):
        try:
            data = self.socket.recv(1 << 18)
        except ConnectionError:
            data = b""
        self._buffer += data
        return bool(data)

    def _next_buffered(self, check=True):
        head = _HEAD.match(self._buffer)
        if not head or len(self._buffer) < (size := head.end() + int(head[1]) + 7):
            return None
        raw = bytes(self._buffer[:size])
        del self._buffer[:size]
        assert not check or raw[-7:] == b"10=%03d\x01" % (sum(raw[:-7]) % 256), raw
        return Received(raw)
