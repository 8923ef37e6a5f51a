"""A bare FIX connection for load: messages are encoded beforehand, and replies are just bytes."""

import select
import socket
import ssl
import time

from strikeline_protocol.core.wire import byte_sum, timestamp

PATIENCE_S = 60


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
        begin: str = "FIX.4.4",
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
        self._begin = begin.encode()
        self._names = b"49=%b\x0156=%b\x01" % (comp_id.encode(), target.encode())
        self._number = 0

    def restamp(self, ahead_s: float = 0) -> None:
        """Sets the SendingTime of the messages encoded from now on."""
        self.stamp = timestamp(int((time.time() + ahead_s) * 1e6))

    def encode(self, msg_type: bytes, body: bytes) -> bytes:
        self._number += 1
        body = b"35=%b\x0134=%d\x01%b52=%b\x01%b" % (
            msg_type,
            self._number,
            self._names,
            self.stamp,
            body,
        )
        head = b"8=%b\x019=%d\x01%b" % (self._begin, len(body), body)
        return b"%b10=%03d\x01" % (head, byte_sum(head, 0, len(head)) & 0xFF)

    def marker(self) -> tuple[bytes, bytes]:
        """A TestRequest, and what its answer holds: by then all before it has been answered."""
        field = b"112=end-%d\x01" % self._number
        return self.encode(b"1", field), field

    def log_on(self, password: str = "", heartbeat_s: int = 0) -> None:
        secret = b"554=%b\x01" % password.encode() if password else b""
        self.send(self.encode(b"A", b"98=0\x01108=%d\x01141=Y\x01%b" % (heartbeat_s, secret)))
        try:
            self._read_until(b"\x0135=A\x01")
        except LoadError:
            raise LogonRefused("the venue refused the logon") from None

    def log_out(self) -> None:
        self.restamp()
        self.send(self.encode(b"5", b""))
        self._read_until(b"\x0135=5\x01")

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
