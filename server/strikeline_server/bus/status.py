"""How publishing is going. Apart from the publisher, so that reading it needs no NATS library."""

from msgspec import Struct


class BusStatus(Struct):
    """`backlog` counts trades and executions yet to be stored. `error` is the last failure."""

    connected: bool = False
    published: int = 0
    backlog: int = 0
    dropped: int = 0
    error: str | None = None
