import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikeline_protocol.core import framing
from strikeline_protocol.core.framing import Framer
from tests.support.wire import frame

GOOD = frame("35=0|34=2|49=C|56=V")
NEXT = frame("35=1|34=3|112=next")


def bars(text):
    return text.replace("|", "\x01").encode()


def summed(head):
    return head + b"10=%03d\x01" % (sum(head) % 256)


def run(pieces, max_bytes=1_000):
    """The frames found, and the reasons given for what was passed over."""
    framer, frames, reasons = Framer(max_bytes), [], []
    for piece in pieces:
        framer.feed(piece)
        while (found := framer.next()) != framing.NEED_MORE:
            if found == framing.FRAME:
                frames.append(framer.data[framer.start : framer.end])
                continue
            reasons.append(framer.why)
            if found == framing.TOO_LARGE:
                return frames, reasons
    return frames, reasons


@pytest.fixture(params=["whole", "byte by byte", "with trailing bytes"])
def deliver(request):
    def pieces(data):
        if request.param == "byte by byte":
            return [data[at : at + 1] for at in range(len(data))]
        return [data if request.param == "whole" else data + NEXT[:17]]

    return lambda data, **options: run(pieces(data), **options)


@pytest.mark.parametrize(
    "message",
    [
        GOOD,
        summed(bars("8=FIX.4.4|9=0000010|35=0|34=2|")),
        frame("35=0", begin="FIX.4.2"),
        frame("35=0", begin="FIXT.1.1"),
        frame("35=0|58=8=FIX.4.4 a=b"),
        frame(b"35=0\x01354=%d\x01355=%b\x01" % (len(GOOD), GOOD)),
        frame(b"35=0\x0158=\xff\x00\xfe\x01"),
        frame("35=0|58=" + "x" * 991),
    ],
)
def test_frames(deliver, message):
    assert deliver(message + message) == ([message, message], [])


@pytest.mark.parametrize(
    ("garbled", "why"),
    [
        (b"GET / HTTP/1.1\r\n", "BeginString(8)"),
        (b"\n", "BeginString(8)"),
        (b"8=FI", "BeginString(8)"),
        (bars("35=0|8=FIX.4.4|9=5|10=000|"), "BeginString(8)"),
        (bars("8=FIX.4.4|35=0|9=5|10=000|"), "BodyLength(9) is not the second field"),
        (bars("8=FIX.4.4|9=|35=0|10=000|"), "BodyLength(9) is not a length"),
        (bars("8=FIX.4.4|9=-5|35=0|10=000|"), "BodyLength(9) is not a length"),
        (bars("8=FIX.4.4|9=5x|35=0|10=000|"), "BodyLength(9) is not a length"),
        (bars("8=FIX.4.4|9=" + "0" * 60), "no BodyLength(9)"),
        (b"8=FIX" + b"." * 60, "no BodyLength(9)"),
        (GOOD.replace(b"9=20", b"9=19"), "CheckSum(10) is not where"),
        (GOOD.replace(b"9=20", b"9=30"), "CheckSum(10) is not where"),
        (GOOD[:-12], "CheckSum(10) is not where"),
        (GOOD[:-4] + b"7\x01", "CheckSum(10) is not where"),
        (GOOD[:-4] + b"256\x01", f"CheckSum(10) should be {GOOD[-4:-1].decode()}"),
        (frame("34=2|35=0"), "MsgType(35) is not the third field"),
    ],
)
def test_passes_over_what_is_garbled_and_finds_the_next(deliver, garbled, why):
    frames, reasons = deliver(GOOD + garbled + NEXT)
    assert frames == [GOOD, NEXT]
    assert why in reasons[0]


@pytest.mark.parametrize("length", ["1001", "9" * 30])
def test_a_length_over_the_limit_is_refused_before_its_body_comes(deliver, length):
    assert deliver(bars(f"8=FIX.4.4|9={length}|")) == (
        [],
        ["BodyLength(9) is over the limit of 1000 bytes"],
    )


def test_garbage_is_not_kept():
    framer = Framer(1_000)
    for _ in range(100):
        framer.feed(b"x" * 1_000 + b"8=F")
        while framer.next() != framing.NEED_MORE:
            pass
    assert len(framer.data) <= 1_006


@given(st.lists(st.sampled_from([GOOD, NEXT, GOOD[:25], b"8=", b"\x01", b"junk"])), st.data())
def test_where_the_reads_fall_makes_no_difference(parts, data):
    stream = b"".join(parts)
    cuts = sorted(data.draw(st.sets(st.integers(0, len(stream)))) | {0, len(stream)})
    pieces = [stream[start:end] for start, end in zip(cuts, cuts[1:], strict=False)]  # noqa: RUF007
    assert run(pieces)[0] == run([stream])[0]
