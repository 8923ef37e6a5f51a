from datetime import date, timedelta

import pytest

from strikeline_engine.reference.nearest import nearest_contract
from strikeline_engine.reference.series import Listing, OptionClass, osi_symbol
from tests.engine.harness import JANUARY, JUNE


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


CONTRACTS = [
    (day, strike, call)
    for day in (JANUARY, JUNE)
    for strike in (5_000, 500_000, 525_000)
    for call in (True, False)
]
LISTING = Listing(
    [
        OptionClass(root, CONTRACTS, underlying_symbol=underlying)
        for root, underlying in {
            "XYZ": "",
            "XYZ1": "XYZ",
            "BRKB": "",
            "SPXW": "SPX",
            "NDXP": "NDX",
            "NDXQ": "NDX",
            "FARW": "FAR",
        }.items()
    ],
    ["FAR"],
)


@pytest.mark.parametrize(
    ("symbol", "names"),
    [
        (
            "XYZ300118C00050000",
            "XYZ300118C00050000;XYZ   300118C00050000;XYZ 300118C00050000;xyz300118c00050000;"
            "XYZ___300118C00050000;XYZ---300118C00050000;O:XYZ300118C00050000;.XYZ300118C50;"
            " -XYZ300118C50;XYZ_011830C50;XYZ 300118C50;OPRA:XYZ300118C50.0;US.XYZ300118C50000;"
            "XYZ300118C50000.US;XYZ 01/18/2030 50.00 C;XYZ US 01/18/30 C50 Equity;"
            "XYZ|20300118|50.00C;XYZ 18JAN30 50 C;XYZ Jan18'30 50 Call;XYZ:2030:1:18:CALL:50;"
            "XYZ Jan 18 2030 $50.00 Call;XYZ 2030-01-18 50 C",
        ),
        ("XYZ300621P00052500", ".XYZ300621P52.5;XYZ_062130P52.5;-xyz300621p52.50"),
        ("XYZ300118C00000500", ".XYZ300118C0.5;.XYZ300118C.5"),
        ("XYZ1300118C00050000", "XYZ1  300118C00050000;.XYZ1300118C50;XYZ1_011830C50"),
        ("BRKB300118C00050000", "BRK.B300118C00050000;BRK/B 300118C00050000;BRK B 300118C50"),
    ],
)
def test_a_series_is_found_by_each_usual_spelling(symbol, names):
    found = {name: repr(LISTING.find(name)) for name in names.split(";")}
    assert found == dict.fromkeys(found, symbol)


@pytest.mark.parametrize(
    "name",
    [
        "XYZ300118C0000050",
        "XYZ300118C50000",
        ".XYZ300118C50.0001",
        ".XYZ011830C50",
        "XYZ300118C\u0665\u0660",
        "SPX300118C00050000",
        "XYZ",
    ],
)
def test_no_series_is_guessed(name):
    assert LISTING.find(name) is None


@pytest.mark.parametrize(
    ("root", "names"),
    [
        ("XYZ", "XYZ;xyz; XYZ  ;O:XYZ;XYZ US Equity;US.XYZ;XYZ.US"),
        ("BRKB", "BRK.B;BRK/B;BRK B;brk-b"),
        ("SPXW", "SPXW;SPX;^SPX;$SPX.X;.SPX;I:SPX;SPX Index"),
        (None, ";BRK;BRK.A;NDX;FAR;X.Y.Z;XYZ300118C00050000;[N/A]"),
    ],
)
def test_a_class_is_found_by_its_root_or_by_an_underlying_that_it_alone_has(root, names):
    found = {name: LISTING.find_class(name) for name in names.split(";")}
    assert found == dict.fromkeys(found, root)


@pytest.mark.parametrize(
    ("name", "nearest"),
    [
        ("XYZ300118C00099000", "series is XYZ300118C00052500"),
        (".XYZ300118P51", "series is XYZ300118P00050000"),
        ("XYZ300119C00050000", "series is XYZ300118C00050000"),
        ("XYZ300601P00052500", "series is XYZ300621P00052500"),
        ("XYZ990101C00050000", "series is XYZ300621C00050000"),
        ("XYZ010101C00050000", "series is XYZ300118C00050000"),
        ("XYZ300118P0005000", "series is XYZ300118P00050000"),
        ("XYZ300631C00050000", "series is XYZ300621C00050000"),
        ("XZY300118C00050000", "series is XYZ300118C00050000"),
        ("SPX300118C00050000", "series is SPXW300118C00050000"),
        ("BRK.A", "class is BRKB"),
        ("spy", "class is SPXW"),
        ("YZ", "class is XYZ"),
    ],
)
def test_an_unknown_name_is_answered_with_the_nearest(name, nearest):
    text = f"UNKNOWN_SERIES: {name} is not listed; the nearest {nearest}"
    assert LISTING.unlisted(name).text() == text


SOME = "XYZ, XYZ1, BRKB, SPXW, NDXP and 2 more"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("", "UNKNOWN_SERIES: an unnamed series is not listed"),
        ("QQQ", f"UNKNOWN_SERIES: QQQ is not listed; the classes are {SOME}"),
        ("XYZ", "UNKNOWN_SERIES: XYZ is a class; name a series, such as XYZ300118P00000500"),
        ("NDX", "UNKNOWN_SERIES: NDX is the underlying of NDXP, NDXQ; name one by its root"),
        *[
            (
                name,
                f"CLASS_SERVED_ELSEWHERE: another venue process serves FAR; this one serves {SOME}",
            )
            for name in ("FAR   300118C00050000", ".FAR300118C50", "far")
        ],
    ],
)
def test_why_a_name_is_not_served(name, text):
    assert LISTING.unlisted(name).text() == text


def test_the_nearest_series_is_found_without_walking_the_chain():
    class Counted(list):
        reads = 0

        def __getitem__(self, at):
            self.reads += 1
            return super().__getitem__(at)

        def __iter__(self):
            raise AssertionError("it walked the chain")

    days = [date(2030, 1, 1) + timedelta(weeks) * 7 for weeks in range(100)]
    contracts = Counted([(day, k * 10_000, True) for day in days for k in range(1, 1001)])
    at = nearest_contract(contracts, (days[40] + timedelta(1), 5_004_000, False))
    assert contracts[at] == (days[40], 5_000_000, True)
    assert contracts.reads < 200
