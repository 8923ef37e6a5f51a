"""A bare FIX connection for load: messages are encoded beforehand, and replies are just bytes."""

import select
import socket
import ssl
import time

from strikeline_cli.load_generator.templates import NUMBER, TEXT, fields, mark
from strikeline_protocol.core.values import YES, EncryptMethod, SessionMsgType
from strikeline_protocol.core.wire import byte_sum, field, timestamp
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    BeginString,
)

PATIENCE_S = 60
_FRAME = fields({tags.BEGIN_STRING: TEXT, tags.BODY_LENGTH: NUMBER}) + TEXT
# The two CompIDs go in the middle, and the body at the end.
_HEADER = fields({tags.MSG_TYPE: TEXT, tags.MSG_SEQ_NUM: NUMBER}) + TEXT
_HEADER += field(tags.SENDING_TIME, TEXT) + TEXT
_CHECKED = TEXT + field(tags.CHECK_SUM, b"%03d")


class LoadError(Exception):
    """One plain line."""


class LogonRefused(LoadError):
    pass


class Peer:
    def __init__(
        self,
        address: tuple[str, int],
        comp_id: str,
        target: str = "STRIKELINE",
        begin: bytes = BeginString.FIX44,
        tls: ssl.SSLContext | None = None,
    ) -> None:
        try:
            self.socket = socket.create_connection(address, PATIENCE_S)
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if tls is not None:
                self.socket = tls.wrap_socket(self.socket, server_hostname=address[0])
        except OSError as error:
            raise LoadError(
                f"cannot connect to {address[0]}:{address[1]}: {error.strerror or error}"
            ) from None
        self.socket.setblocking(False)
        self.stamp = b""
        self.restamp()
        self._begin = begin
        self._comp_ids = fields({tags.SENDER_COMP_ID: comp_id, tags.TARGET_COMP_ID: target})
        self._number = 0

    def restamp(self, ahead_s: float = 0) -> None:
        """Sets the SendingTime of the messages encoded from now on."""
        self.stamp = timestamp(int((time.time() + ahead_s) * 1e6))

    def encode(self, msg_type: bytes, body: bytes) -> bytes:
        self._number += 1
        body = _HEADER % (msg_type, self._number, self._comp_ids, self.stamp, body)
        head = _FRAME % (self._begin, len(body), body)
        return _CHECKED % (head, byte_sum(head, 0, len(head)) & 0xFF)

    def marker(self) -> tuple[bytes, bytes]:
        """A TestRequest, and what its answer holds: by then all before it has been answered."""
        request_id = field(tags.TEST_REQ_ID, f"end-{self._number}")
        return self.encode(SessionMsgType.TEST_REQUEST, request_id), request_id

    def log_on(self, password: str = "", heartbeat_s: int = 0) -> None:
        logon = fields(
            {
                tags.ENCRYPT_METHOD: EncryptMethod.NONE,
                tags.HEART_BT_INT: heartbeat_s,
                tags.RESET_SEQ_NUM_FLAG: YES,
                tags.PASSWORD: password,
            }
        )
        self.send(self.encode(SessionMsgType.LOGON, logon))
        try:
            self._read_until(mark(tags.MSG_TYPE, SessionMsgType.LOGON))
        except LoadError:
            raise LogonRefused("the venue refused the logon") from None

    def log_out(self) -> None:
        self.restamp()
        self.send(self.encode(SessionMsgType.LOGOUT, b""))
        self._read_until(mark(tags.MSG_TYPE, SessionMsgType.LOGOUT))

    def ask(self, msg_type: bytes, body: bytes) -> bytes:
        """Sends one message, and gives all that comes of it."""
        self.restamp()
        request = self.encode(msg_type, body)
        marker, answer = self.marker()
        self.send(request + marker)
        return self._read_until(answer)

    def send(self, data: bytes) -> None:
        while data := data[self.send_some(data) :]:
            select.select([], [self.socket], [], PATIENCE_S)

    def send_some(self, data: bytes | memoryview) -> int:
        try:
            return self.socket.send(data)
        except (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError):
            return 0
        except OSError:
            raise LoadError("the venue closed the connection; its log says why") from None

    def receive(self) -> bytes:
        """What has arrived, which may be nothing."""
        try:
            data = self.socket.recv(1 << 16)
        except (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError):
            return b""
        except OSError:
            data = b""
        if not data:
            raise LoadError("the venue closed the connection; its log says why")
        return data

    def close(self) -> None:
        self.socket.close()

    def _read_until(self, wanted: bytes) -> bytes:
        seen = bytearray()
        while True:
            if not select.select([self.socket], [], [], PATIENCE_S)[0]:
                raise LoadError(f"the venue said nothing for {PATIENCE_S} s")
            searched = max(len(seen) - len(wanted), 0)
            seen += self.receive()
            if seen.find(wanted, searched) >= 0:
                return bytes(seen)
