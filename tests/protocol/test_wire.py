"""The compiled build writes digits by hand, so each length of number is held against Python's."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from librt.strings import BytesWriter

from strikeline_engine.prices import format_average
from strikeline_protocol.core.wire import Stamp, timestamp, write_average, write_int


@pytest.mark.parametrize("power", [10**digits for digits in range(19)])
def test_a_number_of_any_length_is_written_with_its_sum(power):
    for number in (power - 1, power, power + 7, 9 * power, 1_234_567_890_123_456_789 // power):
        out = BytesWriter()
        out.write(b"34=")
        total = write_int(out, number)
        assert (out.getvalue(), total) == (b"34=%d" % number, sum(b"%d" % number))


def test_a_stamp_follows_each_millisecond_across_a_second():
    stamp, start_us = Stamp(), 1_767_625_199_000_000
    for time_us in range(start_us, start_us + 2_000_000, 999):
        assert stamp.set(time_us) == timestamp(time_us)


@given(st.integers(-(10**9), 10**9), st.integers(1, 10**6), st.integers(0, 10**6))
def test_an_average_is_written_as_it_is_formatted(price, quantity, more):
    out, notional = BytesWriter(), price * quantity + more
    write_average(out, notional, quantity)
    assert out.getvalue().decode() == format_average(notional, quantity)
