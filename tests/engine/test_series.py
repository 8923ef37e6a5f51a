import pytest

from strikeline_engine.reference.series import Listing, OptionClass, osi_symbol
from tests.engine.harness import CALL, JANUARY, JUNE, rulebook


def test_an_osi_symbol_is_padded_to_21_characters():
    assert osi_symbol("ABC", JANUARY, 525_000, True) == "ABC   300118C00052500"
    assert osi_symbol("ABCDEF", JUNE, 12_345_000, False) == "ABCDEF300621P01234500"


def test_series_are_numbered_by_expiration_strike_and_kind_without_repeats():
    contracts = [(JUNE, 10_000, True), (JANUARY, 20_000, True), (JANUARY, 20_000, False)]
    listing = Listing([OptionClass("A", contracts * 2), OptionClass("B", contracts[:1])])
    assert [(series.index, series.symbol) for series in listing.series] == [
        (0, "A300118P00002000"),
        (1, "A300118C00002000"),
        (2, "A300621C00001000"),
        (3, "B300621C00001000"),
    ]
    assert listing.chains["B"] == listing.series[3:]


def test_a_series_is_found_padded_or_bare_but_not_half_padded():
    listing = rulebook().listing
    assert listing.find("ABC   300118C00050000").symbol == listing.find(CALL).symbol == CALL
    assert listing.find("ABC 300118C00050000") is None


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("ABC300118C00099000", "UNKNOWN_SERIES: ABC300118C00099000 is not listed"),
        ("", "UNKNOWN_SERIES: an unnamed series is not listed"),
        ("XYZ", "UNKNOWN_SERIES: XYZ is a class; name a series, such as XYZ300118C00050000"),
        (
            "FAR   300118C00050000",
            "CLASS_SERVED_ELSEWHERE: another venue process serves FAR; this one serves ABC, XYZ",
        ),
    ],
)
def test_why_a_name_is_not_served(name, text):
    assert rulebook().listing.unlisted(name).text() == text
