"""Many messages as one piece of the NATS protocol.

The library frames one message a call, which costs more than matching the order that it tells of.
"""

from typing import Final

from librt.strings import BytesWriter

from strikeline_protocol.core.wire import digit_count, write_int
from strikeline_server.nats.outbox import OutboxMessage, Position

ID_HEADER: Final = "Nats-Msg-Id"
_HEADERS: Final = b"NATS/1.0\r\n%b: " % ID_HEADER.encode()
_END_OF_HEADERS: Final = b"\r\n\r\n"
_OUT: Final = BytesWriter()


def framed(
    messages: list[OutboxMessage], id_prefix: bytes, inbox: bytes, numbers: list[bytes]
) -> bytes:
    """Each is to be answered under its own of the `numbers`."""
    out, reply = _OUT, b" %b." % inbox
    out.truncate(0)
    batch: Position | None = None
    headers = b""  # up to the last number of the id, which is all that differs within a batch
    for at, message in enumerate(messages):
        if message.batch is not batch:
            batch = message.batch
            # One that release 0.1.0 left waiting has no time of a start, and keeps its id.
            parts = batch[1:] if batch and not batch[0] else batch
            headers = _HEADERS + id_prefix + b"".join([b"-%d" % each for each in parts]) + b"-"
        header_bytes = len(headers) + digit_count(message.number) + len(_END_OF_HEADERS)
        out.write(b"HPUB ")
        out.write(message.subject.encode())
        out.write(reply)
        out.write(numbers[at])
        out.append(ord(" "))
        write_int(out, header_bytes)
        out.append(ord(" "))
        write_int(out, header_bytes + len(message.payload))
        out.write(b"\r\n")
        out.write(headers)
        write_int(out, message.number)
        out.write(_END_OF_HEADERS)
        out.write(message.payload)
        out.write(b"\r\n")
    return out.getvalue()
