"""How publishing is going. Apart from the publisher, so that reading it needs no NATS library."""

from msgspec import Struct


class BusStatus(Struct):
    """`backlog` counts the messages, other than quotes, that JetStream has yet to store."""

    connected: bool = False
    published: int = 0
    backlog: int = 0
    dropped: int = 0
    error: str | None = None
