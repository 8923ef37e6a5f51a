"""Sending a load: as fast as the venue takes it, or at a fixed rate with each latency measured."""

import gc
import re
import select
import selectors
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from hdrh.histogram import HdrHistogram

from strikeline_cli.load_generator.peer import PATIENCE_S, LoadError, Peer
from strikeline_cli.load_generator.templates import SOH, mark
from strikeline_protocol.core.values import SessionMsgType
from strikeline_protocol.fix44 import tags

_MAX_LATENCY_US = 3_600_000_000
# Sleeping overshoots by about this much, so the end of a wait is spent spinning.
_SPIN_S = 0.0001
_ANSWER_ID = SOH + b"(?:%d|%d|%d)=" % (tags.CL_ORD_ID, tags.QUOTE_ID, tags.BUSINESS_REJECT_REF_ID)
_REJECT = mark(tags.MSG_TYPE, SessionMsgType.REJECT)


@dataclass
class Replies:
    """What one connection received, and when, in seconds from the start."""

    chunks: list[bytes] = field(default_factory=list)
    times: list[float] = field(default_factory=list)

    def data(self) -> bytes:
        return b"".join(self.chunks)

    def seconds(self) -> float:
        return self.times[-1]


def new_histogram() -> HdrHistogram:
    return HdrHistogram(1, _MAX_LATENCY_US, 3)


def flood(loads: dict[Peer, list[bytes]], listeners: Sequence[Peer] = ()) -> dict[Peer, Replies]:
    """Ends when every sender has its last answer, and every listener all that came of them."""
    unsent: dict[Peer, memoryview] = {}
    awaited: dict[Peer, bytes] = {}
    for peer, messages in loads.items():
        marker, awaited[peer] = peer.marker()
        unsent[peer] = memoryview(b"".join([*messages, marker]))
    replies = {peer: Replies() for peer in [*loads, *listeners]}
    with selectors.DefaultSelector() as selector, _undisturbed():
        for peer in replies:
            selector.register(
                peer.socket, selectors.EVENT_READ | selectors.EVENT_WRITE * (peer in loads), peer
            )
        started = time.perf_counter()
        while awaited:
            for key, events in selector.select(PATIENCE_S) or _silence():
                peer = key.data
                if events & selectors.EVENT_WRITE:
                    unsent[peer] = unsent[peer][peer.send_some(unsent[peer][: 1 << 18]) :]
                    if not unsent[peer]:
                        selector.modify(peer.socket, selectors.EVENT_READ, peer)
                if events & selectors.EVENT_READ and (data := peer.receive()):
                    chunks = replies[peer].chunks
                    if peer in awaited and _ends(awaited[peer], chunks, data):
                        del awaited[peer]
                    chunks.append(data)
                    replies[peer].times.append(time.perf_counter() - started)
            if not awaited:
                for peer in listeners:
                    peer.restamp()
                    marker, awaited[peer] = peer.marker()
                    peer.send(marker)
                listeners = ()
    return replies


def pace(
    peer: Peer,
    messages: list[bytes],
    *,
    rate: float,
    prefix: bytes,
    first: int,
    latencies: HdrHistogram,
) -> Replies:
    """Sends at `rate` a second. `first` is the number in the id of the first message.

    A latency, in microseconds, runs from when the message was due to its first answer, so a stall
    counts against every message that it delays.
    """
    answer = re.compile(_ANSWER_ID + re.escape(prefix) + b"([0-9]+)" + SOH)
    replies, unsent, tail = Replies(), bytearray(), b""
    sent = 0
    arrivals: list[float] = []
    with _undisturbed():
        started = time.perf_counter()
        while len(arrivals) < len(messages):
            now = time.perf_counter() - started
            while sent < len(messages) and sent <= now * rate:
                unsent += messages[sent]
                sent += 1
            if unsent:
                del unsent[: peer.send_some(memoryview(unsent)[: 1 << 18])]
            if data := peer.receive():
                now = time.perf_counter() - started
                replies.chunks.append(data)
                replies.times.append(now)
                if _REJECT in data:
                    raise LoadError("the venue rejected a message as bad FIX; its log says why")
                # Answers come in order, so the highest id stands for all before it.
                answered = max(map(int, answer.findall(tail + data)), default=-1) - first + 1
                arrivals.extend([now] * (answered - len(arrivals)))
                tail = (tail + data)[-48:]
            elif now - max([len(arrivals) / rate, *replies.times[-1:]]) > PATIENCE_S:
                _silence()
            else:
                # Spinning all the way would take the core that the venue is woken on.
                wait = sent / rate - now - _SPIN_S if sent < len(messages) else 1
                select.select([peer.socket], [peer.socket] * bool(unsent), [], max(wait, 0))
    for number, arrival in enumerate(arrivals):
        latencies.record_value(max(round((arrival - number / rate) * 1e6), 1))
    return replies


def _ends(wanted: bytes, chunks: list[bytes], data: bytes) -> bool:
    # Only the seam is copied: the generator has to stay cheaper than what it measures.
    return data.rfind(wanted) >= 0 or wanted in b"".join(
        [*[c[-32:] for c in chunks[-32:]], data[:32]]
    )


def _silence() -> list[tuple[selectors.SelectorKey, int]]:
    raise LoadError(f"the venue gave no answer for {PATIENCE_S} s")


@contextmanager
def _undisturbed() -> Iterator[None]:
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
