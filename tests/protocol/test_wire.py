"""The compiled build writes digits and reads words by hand, so each is held against Python's."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from librt.strings import BytesWriter

from strikeline_engine.prices import format_average
from strikeline_protocol.core.formats import is_equal, read_seconds
from strikeline_protocol.core.wire import (
    Stamp,
    byte_sum,
    digit_count,
    digit_sum,
    find_soh,
    next_tag,
    timestamp,
    write_average,
    write_int,
    write_tag,
)


@pytest.mark.parametrize("power", [10**digits for digits in range(19)])
def test_a_number_of_any_length_is_written_with_its_sum(power):
    for number in (power - 1, power, power + 7, 9 * power, 1_234_567_890_123_456_789 // power):
        out = BytesWriter()
        out.write(b"34=")
        write_int(out, number)
        digits = b"%d" % number
        assert out.getvalue() == b"34=" + digits
        assert (digit_count(number), digit_sum(number)) == (len(digits), sum(digits))


def test_every_tag_of_two_or_three_digits_is_written():
    out = BytesWriter()
    for tag in range(10, 1000):
        write_tag(out, tag)
    assert out.getvalue() == b"".join(map(next_tag, range(10, 1000)))


@given(st.binary(max_size=100) | st.just(b"\xff" * 5_000), st.integers(0, 20), st.integers(0, 20))
def test_bytes_are_summed_whatever_is_around_them(data, before, after):
    around = b"\xfe" * before + data + b"\xfd" * after
    assert byte_sum(around, before, before + len(data)) % 256 == sum(data) % 256


@pytest.mark.parametrize("filler", [0x00, 0x02, 0x80, 0x81, 0xFF])
def test_the_first_soh_is_found_at_any_distance(filler):
    for length, after in product(range(20), range(10)):
        data = b"\x01" + bytes([filler]) * length + b"\x01" + (b"\x00\x01" * after)[:after]
        assert find_soh(data, 1) == 1 + length


def test_values_are_equal_only_if_every_byte_is():
    for length in range(1, 14):
        value = b"ABCDEFGHIJKLM"[:length]
        assert is_equal(b"=" + value + b"|", 1, 1 + length, value)
        assert not is_equal(b"=" + value + b"|", 1, 2 + length, value)
        for at in range(length):
            assert not is_equal(value[:at] + b"x" + value[at + 1 :], 0, length, value)


def test_a_timestamp_is_checked_though_it_starts_as_the_last_did():
    good = b"20260105-15:00:01.500"
    bad = [b"20260105 15:00:01", good[:-1], good[:-1] + b"x", b"20260105-15:00:61", b"\0" * 17]
    for other in [*bad, b"20261305-15:00:01"]:
        assert read_seconds(good, 0, len(good)) == 1_767_625_201
        assert read_seconds(other, 0, len(other)) == -1
    assert read_seconds(b"20260106-15:00:01", 0, 17) == 1_767_625_201 + 86_400


def test_a_stamp_follows_each_millisecond_across_a_second():
    stamp, start_us = Stamp(), 1_767_625_199_000_000
    for time_us in range(start_us, start_us + 2_000_000, 999):
        assert stamp.set(time_us) == timestamp(time_us)


@given(st.integers(-(10**9), 10**9), st.integers(1, 10**6), st.integers(0, 10**6))
def test_an_average_is_written_as_it_is_formatted(price, quantity, more):
    out, notional = BytesWriter(), price * quantity + more
    write_average(out, notional, quantity)
    assert out.getvalue().decode() == format_average(notional, quantity)
