"""Many messages as one piece of the NATS protocol.

The library frames one message a call, which costs more than matching the order that it tells of.
"""

from typing import Final

from librt.strings import BytesWriter

from strikeline_protocol.core.wire import write_int
from strikeline_server.nats.outbox import OutboxMessage

ID_HEADER: Final = "Nats-Msg-Id"
_HEADERS: Final = b"NATS/1.0\r\n%b: " % ID_HEADER.encode()


def framed(messages: list[OutboxMessage], id_prefix: bytes, inbox: bytes, first: int) -> bytes:
    """Each is to be answered under its own number, counting from `first`."""
    out, headers = BytesWriter(), BytesWriter()
    headers.write(_HEADERS + id_prefix)
    shared, reply = len(headers), b" %b." % inbox
    for at, message in enumerate(messages):
        headers.truncate(shared)
        position = message.position
        # One that release 0.1.0 left waiting has no time of a start, and keeps its id.
        for number in position if position[0] else position[1:]:
            headers.append(ord("-"))
            write_int(headers, number)
        headers.write(b"\r\n\r\n")
        out.write(b"HPUB ")
        out.write(message.subject.encode())
        out.write(reply)
        write_int(out, first + at)
        out.append(ord(" "))
        write_int(out, len(headers))
        out.append(ord(" "))
        write_int(out, len(headers) + len(message.payload))
        out.write(b"\r\n")
        out.write(headers.getvalue())
        out.write(message.payload)
        out.write(b"\r\n")
    return out.getvalue()
