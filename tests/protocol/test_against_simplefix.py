"""Whatever either codec writes, the other reads back the same."""

from decimal import Decimal

import simplefix
from hypothesis import given
from hypothesis import strategies as st

from strikeline_protocol.core import framing
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.wire import Stamp, field
from tests.protocol.harness import NOW, read_bytes

values = st.binary(min_size=1, max_size=60).map(lambda raw: raw.replace(b"\x01", b"="))
tags = st.sampled_from([1, 11, 55, 58, 526]) | st.integers(5_000, 999_999_999)
bodies = st.dictionaries(tags, values, max_size=8).map(lambda found: list(found.items()))
data = st.binary(min_size=1, max_size=300) | st.just(b"\x0110=000\x018=FIX.4.4\x01")
times = st.integers(0, 4 * 10**15)


def simple(msg_type, pairs):
    message = simplefix.FixMessage()
    for tag, value in [(8, "FIX.4.4"), (35, msg_type), (34, 2), (49, "C"), (56, "V"), (52, NOW)]:
        message.append_pair(tag, value, header=True)
    for tag, value in pairs:
        message.append_pair(tag, value)
    return message


def parse(raw):
    parser = simplefix.FixParser()
    parser.append_buffer(raw)
    return parser.get_message()


def pairs_of(message):
    return [(int(tag), value) for tag, value in message.pairs]


@given(bodies, data, st.integers(1, 200))
def test_we_read_what_simplefix_writes(body, blob, read_size):
    written = simple("0", body)
    written.append_data(354, 355, blob)
    raw, framer = written.encode(), framing.Framer(1 << 20)
    found = []
    for at in range(0, len(raw), read_size):
        framer.feed(raw[at : at + read_size])
        found.append(framer.next())
    assert found == [framing.NEED_MORE] * (len(found) - 1) + [framing.FRAME]
    message = read_bytes(framer.data[framer.start : framer.end])
    assert message.rejection is None
    assert message.pairs()[7:-1] == [*body, (354, b"%d" % len(blob)), (355, blob)]
    assert message.pairs() == pairs_of(parse(raw))


@given(st.lists(st.lists(values, max_size=3), max_size=5))
def test_we_read_its_groups(parties):
    pairs = [(453, len(parties))]
    for number, sub_ids in enumerate(parties):
        pairs += [(448, number), (802, len(sub_ids)), *[(523, each) for each in sub_ids]]
    message, found = read_bytes(simple("H", [(11, "A"), *pairs, (54, 1)]).encode()), []
    assert (message.rejection, message.get(54)) == (None, b"1")
    for party in message.entries(453):
        message.focus(party)
        found.append([])
        for entry in message.entries(802):
            message.focus(entry)
            found[-1].append(message.get(523))
    assert found == parties


@given(st.decimals(-(10**9), 10**9, places=4))
def test_we_read_its_decimals(price):
    message = read_bytes(simple("0", [(44, f"{price:f}")]).encode())
    assert Decimal(message.decimal(44)) / 10_000 == price


@given(st.lists(bodies, min_size=1, max_size=3), st.integers(1, 10**16), times, values)
def test_simplefix_reads_what_we_write(messages, first, time_us, desk):
    clock = Stamp()
    clock.set(time_us)
    sender = Sender(b"FIX.4.4", "V", "C", clock, [])
    sender.restart_at(first)
    sender.address(b"FIX.4.4", b"", desk)
    for body in messages:
        sender.send(b"8", b"".join(field(tag, value) for tag, value in body))
    written = framing.split(sender.take())
    for number, (raw, body) in enumerate(zip(written, messages, strict=True), first):
        parsed, copy = parse(raw), parse(sender.duplicate(raw))
        # Encoding works out BodyLength(9) and CheckSum(10) afresh.
        assert (parsed.encode(), copy.encode()) == (raw, sender.duplicate(raw))
        assert (int(parsed.get(34)), parsed.get(57)) == (number, desk)
        assert pairs_of(parsed)[8:-1] == pairs_of(copy)[10:-1] == body
        assert (copy.get(43), copy.get(122)) == (b"Y", parsed.get(52))


@given(st.text(min_size=1))
def test_text_cannot_break_out_of_its_field(text):
    parsed = parse(framing.frame(b"FIX.4.4", b"35=5\x01" + field(58, text + "\x0155=X")))
    assert [tag for tag, _ in pairs_of(parsed)] == [8, 9, 35, 58, 10]
