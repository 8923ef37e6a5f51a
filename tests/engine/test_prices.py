from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikeline_engine.prices import (
    MAX_PRICE,
    Increments,
    format_average,
    format_price,
    increment_at,
    parse_price,
    round_down,
    round_up,
)
from strikeline_engine.reference.risk_limit import format_percentage


@pytest.mark.parametrize(
    ("increments", "under_three", "from_three"),
    [("standard", 500, 1_000), ("penny", 100, 500), ("penny-all", 100, 100)],
)
def test_the_increment_changes_at_three_dollars(increments, under_three, from_three):
    assert increment_at(Increments(increments), 29_999) == under_three
    assert increment_at(Increments(increments), 30_000) == from_three


@pytest.mark.parametrize(
    ("price", "down", "up"),
    [(10_100, 10_000, 10_500), (29_999, 29_500, 30_000), (30_000,) * 3, (30_500, 30_000, 31_000)],
)
def test_rounding_to_the_increment(price, down, up):
    assert round_down(Increments.STANDARD, price) == down
    assert round_up(Increments.STANDARD, price) == up


@pytest.mark.parametrize(
    ("text", "price"),
    [
        ("1.20", 12_000),
        ("1", 10_000),
        ("1.", 10_000),
        (".05", 500),
        ("-0.5", -5_000),
        ("001.2000000", 12_000),
        ("0.0001", 1),
    ],
)
def test_parsing(text, price):
    assert parse_price(text) == price


@pytest.mark.parametrize("text", ["", ".", "-", "+1", "1e2", "nan", " 1", "1\n", "1,2", "\u0661"])
def test_only_plain_decimals_parse(text):
    with pytest.raises(ValueError, match="not a decimal"):
        parse_price(text)


def test_a_fifth_decimal_is_not_rounded_away():
    with pytest.raises(ValueError, match="four decimal places"):
        parse_price("1.00001")


def test_formatting():
    prices = [0, 500, 12_000, 12_345, -500]
    assert list(map(format_price, prices)) == ["0.00", "0.05", "1.20", "1.2345", "-0.05"]


@given(st.integers(-MAX_PRICE, MAX_PRICE))
def test_a_price_survives_being_written_and_read(price):
    assert parse_price(format_price(price)) == price


@pytest.mark.parametrize(
    ("notional", "quantity", "text"),
    [
        (0, 0, "0"),
        (24_000, 2, "1.20"),
        (10_000, 3, "0.333333"),
        (20_000, 3, "0.666667"),
        (1, 200, "0.000001"),
    ],
)
def test_an_average_is_rounded_half_up_to_six_places(notional, quantity, text):
    assert format_average(notional, quantity) == text


def test_a_count_under_the_limit_is_never_written_as_at_it():
    percentages = [Fraction(99_999, 1_000), Fraction(100), Fraction(-241, 2), Fraction(0)]
    assert list(map(format_percentage, percentages)) == ["99.99", "100", "-120.5", "0"]
