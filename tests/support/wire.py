"""A bare FIX client that sends exactly what a test writes, with bars for SOH.

If FIX_CAPTURE names a file, every message read from a venue is added to it, one a line, for
checking against the stock dictionaries.
"""

import os
import re
import socket
from datetime import UTC, datetime

PATIENCE_S = 20
_HEAD = re.compile(rb"8=FIX\.4\.4\x019=(\d+)\x01")


def now():
    return datetime.now(UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def frame(body, begin="FIX.4.4"):
    """`body` starts with 35, and is bytes or Latin-1 text with bars."""
    if isinstance(body, str):
        body = (body.rstrip("|") + "|").replace("|", "\x01").encode("latin-1")
    head = b"8=%b\x019=%d\x01%b" % (begin.encode(), len(body), body)
    return head + b"10=%03d\x01" % (sum(head) % 256)


def capture(raw):
    if (path := os.environ.get("FIX_CAPTURE")) and b"\n" not in raw:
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

    def __repr__(self):
        return self.raw.decode("latin-1").replace("\x01", "|")


class Wire:
    def __init__(self, port, comp_id, target="STRIKELINE", next_out=1, tls=None):
        self.comp_id, self.target, self.next_out = comp_id, target, next_out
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
        return frame("|".join(filter(None, [head, header, fields])))

    def send(self, msg_type, fields="", seq=None, header=""):
        self.socket.sendall(self.encode(msg_type, fields, seq, header))

    def order(self, cl_ord_id, side, quantity, price, series, more=""):
        """`side` is "buy" or "sell"; a `price` of None is at market."""
        limit = "40=1" if price is None else f"40=2|44={price}"
        terms = f"55={series}|54={1 if side == 'buy' else 2}|38={quantity}|{limit}|60={now()}"
        self.send("D", f"11={cl_ord_id}|{terms}|{more}")

    def logon(self, fields="141=Y", heartbeat=30):
        self.send("A", f"98=0|108={heartbeat}|{fields}")
        return self.expect("35=A")

    def read(self, check=True):
        """The next message, or None once the venue has closed the connection."""
        while not (head := _HEAD.match(self._buffer)) or (
            len(self._buffer) < head.end() + int(head[1]) + 7
        ):
            try:
                data = self.socket.recv(1 << 16)
            except ConnectionResetError:
                data = b""
            if not data:
                return None
            self._buffer += data
        raw = bytes(self._buffer[: head.end() + int(head[1]) + 7])
        del self._buffer[: len(raw)]
        assert not check or raw[-7:] == b"10=%03d\x01" % (sum(raw[:-7]) % 256), raw
        capture(raw)
        return Received(raw)

    def expect(self, fields):
        """The next message, which must have these fields. A value ending in * is a prefix."""
        message = self.read()
        assert message is not None, f"the venue hung up before sending {fields}"
        for tag, _, value in (field.partition("=") for field in fields.split("|")):
            got = message.get(int(tag)) or ""
            matches = got.startswith(value[:-1]) if value.endswith("*") else got == value
            assert matches, f"expected {tag}={value} in {message}"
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

    def close(self):
        self.socket.close()
