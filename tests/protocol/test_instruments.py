import pytest

from strikeline_engine.reasons import Code
from strikeline_engine.reference.series import Listing, OptionClass
from strikeline_protocol.fix44.instruments import SPARE_NAMINGS, Instruments
from tests.protocol.harness import CALL, option_class, read

PADDED = "XYZ   300118C00050000"
TERMS = "461=OCXXXX|167=OPT|541=20300118|202=50.00"
FIFTY = "541=20300118|202=50|201=1"
PUT = "XYZ300118P00050000"
CONTRACTS = option_class().contracts
LISTING = Listing(
    [
        option_class(),
        OptionClass("XYZW", CONTRACTS),
        OptionClass("ABC", CONTRACTS),
        OptionClass("BRKB", CONTRACTS, underlying_symbol="BRK.B"),
        OptionClass("SPX", CONTRACTS[:2]),
        OptionClass("SPXW", CONTRACTS, underlying_symbol="SPX"),
        OptionClass("RUTW", CONTRACTS, underlying_symbol="RUT"),
        OptionClass("NDXP", CONTRACTS[:2], underlying_symbol="NDX"),
        OptionClass("NDXQ", CONTRACTS, underlying_symbol="NDX"),
    ],
    ["FAR"],
)
# Shared, so that a case would notice if it were given what was remembered of another.
instruments = Instruments(LISTING)


def name(fields, default=b""):
    message = read("H", f"11=A|54=1|{fields}")
    assert message.rejection is None
    named = instruments.read(message, default)
    return named, instruments.echoed(named.series, named.labels).decode().replace("\x01", "|")


@pytest.mark.parametrize(
    ("fields", "echo"),
    [
        (f"48={PADDED}|22=8", "55=XYZ"),
        (f"48={CALL}", "55=XYZ"),
        (f"55=XYZ|48={CALL}|22=8", "55=XYZ"),
        (f"55=[N/A]|48={CALL}|22=8", "55=[N/A]"),
        (f"55={CALL}", f"55={CALL}"),
        (f"55={PADDED}", f"55={PADDED}"),
        (f"55={CALL}|48=037833100|22=1", f"55={CALL}"),
        (f"55={CALL}|201=1", f"55={CALL}|201=1"),
        ("55=xyz300118c00050000", "55=xyz300118c00050000"),
        ("55=.XYZ300118C50", "55=.XYZ300118C50"),
        (f"48=O:{CALL}|22=8", "55=XYZ"),
        (f"55=XYZ|48={CALL}|22=J", "55=XYZ"),
        (f"55=XYZ|454=1|455={CALL}|456=8", "55=XYZ"),
        (f"55=mine|65=7|48={CALL}", "55=mine"),
        (f"55={CALL}|711=1|311=XYZ|309=ABC|305=1", f"55={CALL}"),
        (f"55={CALL}|711=1|311=XYZ|309=XYZ|305=8", f"55={CALL}"),
        (f"55=XYZ 300118C50000|48={CALL}", "55=XYZ 300118C50000"),
        (f"55={CALL}|200=203001|205=18|461=OCASPS|167=OPT|231=100.0", f"55={CALL}"),
        (f"55={CALL}|200=203001w3|461=OXXXXX", f"55={CALL}"),
        (f"55={CALL}|65=[N/A]|205=0|461=XXXXXX|167=NONE|231=0|711=1|311=[N/A]", f"55={CALL}"),
        (f"55={CALL}|454=3|455=ABC|456=1|455=mine|456=8|455={PADDED}", f"55={CALL}"),
        (f"55=xyz|{FIFTY}|200=203001|711=1|311=XYZ", f"55=xyz|{TERMS}|201=1"),
        (f"55=[N/A]|{FIFTY}|711=1|311=XYZ", f"55=XYZ|{TERMS}|201=1"),
        ("55=XYZ|541=20300118|202=50|201=1", f"55=XYZ|{TERMS}|201=1"),
        ("55=XYZ|541=20300118|202=50.000|461=OCASPS", f"55=XYZ|{TERMS}"),
        ("55=XYZ|200=203001|205=18|202=50|461=OC", f"55=XYZ|{TERMS}"),
        ("55=XYZ|200=20300118|202=50|461=OC", f"55=XYZ|{TERMS}"),
    ],
)
def test_each_way_of_naming_a_series(fields, echo):
    named, echoed = name(fields)
    assert (named.series.symbol, echoed) == (CALL, f"{echo}|48={PADDED}|22=8|")


@pytest.mark.parametrize("right", ["201=0", "461=OPXXXX"])
def test_a_put_at_a_fractional_strike(right):
    assert name(f"55=XYZ|541=20300118|202=52.5|{right}")[0].series.symbol == "XYZ300118P00052500"


@pytest.mark.parametrize("symbol", ["", "55=[N/A]|"])
def test_the_underlying_stands_in_for_the_root(symbol):
    assert name(f"{symbol}541=20300118|202=50|201=1", b"XYZ")[0].series.symbol == CALL


@pytest.mark.parametrize(
    "fields",
    [
        "",
        "55=XYZ300118C00051000",
        f"55={CALL}|48=NOPE|22=8",
        "55=XYZ|541=20300118|202=50",
        "55=XYZ|541=20300118|201=1",
        "55=XYZ|200=203001|202=50|201=1",
        "55=XYZ|200=203001w3|202=50|201=1",
        "55=XYZ|541=20300231|202=50|201=1",
        "55=XYZ|541=21300118|202=50|201=1",
        "55=XYZ|541=20300118|202=50.00001|201=1",
        "55=XYZ|541=20300118|202=-50|201=1",
    ],
)
def test_names_that_are_no_series(fields):
    named, echoed = name(fields)
    assert (named.series, named.root, named.reject_reason.code) == (None, "", Code.UNKNOWN_SERIES)
    assert echoed.startswith("55=")


def test_a_root_alone_is_a_class():
    named, _ = name("55=XYZ")
    assert (named.series, named.root) == (None, "XYZ")


def test_a_class_of_another_process():
    assert name("55=FAR300118C00050000")[0].reject_reason.code is Code.CLASS_SERVED_ELSEWHERE


@pytest.mark.parametrize(
    ("fields", "at_odds"),
    [
        (f"55={CALL}|461=OPXXXX", "CFICode(461)"),
        (f"55={CALL}|461=ESXXXX", "CFICode(461)"),
        (f"55={CALL}|167=FUT", "SecurityType(167)"),
        (f"55={CALL}|231=10", "ContractMultiplier(231)"),
        (f"55={CALL}|200=203002", "MaturityMonthYear(200)"),
        (f"55={CALL}|200=20300119", "MaturityMonthYear(200)"),
        (f"55={CALL}|200=203001w2", "MaturityMonthYear(200)"),
        (f"55={CALL}|205=19", "MaturityDay(205)"),
        (f"55={CALL}|202=50.00001", "StrikePrice(202)"),
        (f"55={CALL}|65=WI", "SymbolSfx(65)"),
        (f"55={CALL}|48={PUT}|22=J", "SecurityID(48)"),
        (f"55={CALL}|454=2|455=X|456=1|455={PUT}|456=8", "SecurityAltID(455)"),
        (f"55={CALL}|711=1|311=ABC", "UnderlyingSymbol(311)"),
        (f"55={CALL}|311=FAR", "UnderlyingSymbol(311)"),
        (f"55={CALL}|309=ABC|305=8", "UnderlyingSecurityID(309)"),
        (f"55={CALL}|711=1|311=XYZ|309=ABC|305=8", "UnderlyingSecurityID(309)"),
        (f"55={CALL}|711=2|311=XYZ|309=X|305=1|311=[N/A]|309=ABC", "UnderlyingSecurityID(309)"),
        (f"55=XYZ300118C00051000|48={CALL}", "Symbol(55)"),
        (f"55=QQQ300118C00050000|48={CALL}", "Symbol(55)"),
        (f"55=.XYZ300118P50|48={CALL}", "Symbol(55)"),
        (f"55=FAR|48={CALL}", "Symbol(55)"),
        (f"55=RUT|48={CALL}", "Symbol(55)"),
        (f"55=BRK|65=B|48={CALL}", "Symbol(55)"),
        ("55=SPX300118C00050000|48=SPXW300118C00050000", "Symbol(55)"),
        (f"55=XYZ|{FIFTY}|461=OPXXXX", "CFICode(461)"),
        (f"55=XYZ|{FIFTY}|200=203002", "MaturityMonthYear(200)"),
        (f"55=XYZ|{FIFTY}|200=203001|205=19", "MaturityDay(205)"),
        ("55=XYZ|200=20300118|205=19|202=50|201=1", "MaturityDay(205)"),
        ("55=XYZ|200=203001w1|205=18|202=50|201=1", "MaturityMonthYear(200)"),
        (f"55=XYZ|{FIFTY}|167=CS", "SecurityType(167)"),
        (f"55=XYZ|{FIFTY}|65=A", "SymbolSfx(65)"),
        (f"55=XYZ|{FIFTY}|454=1|455={PUT}|456=8", "PutOrCall(201)"),
        (f"55=XYZ|{FIFTY}|711=1|311=ABC", "UnderlyingSymbol(311)"),
        ("55=XYZ|311=ABC", "UnderlyingSymbol(311)"),
        ("55=XYZ|231=10", "ContractMultiplier(231)"),
    ],
)
def test_a_field_that_disagrees_is_named(fields, at_odds):
    assert name(f"55={CALL}")[0].series is name(f"55=XYZ|{FIFTY}")[0].series
    named, _ = name(fields)
    assert (named.series, named.root) == (None, "")
    assert named.reject_reason.text().startswith(f"UNKNOWN_SERIES: {at_odds} does not agree with")


@pytest.mark.parametrize(
    ("fields", "underlying", "symbol"),
    [
        ("55=SPX|48=SPXW300118C00050000", b"", "SPXW300118C00050000"),
        ("55=SPXW300118C00050000", b"SPX", "SPXW300118C00050000"),
        ("55=RUT300118C00050000|48=RUTW300118C00050000", b"RUT", "RUTW300118C00050000"),
        ("55=XYZW300118C00050000", b"XYZ", "XYZW300118C00050000"),
        (f"55={CALL}", b"whatever", CALL),
        (f"55=SPX|{FIFTY}", b"", "SPX300118C00050000"),
        ("55=SPX|541=20300118|202=52.5|201=1", b"", "SPXW300118C00052500"),
        ("55=NDX|541=20300118|202=52.5|201=1", b"", "NDXQ300118C00052500"),
        (FIFTY, b"RUT", "RUTW300118C00050000"),
        (f"55=BRK/B|{FIFTY}", b"BRK.B", "BRKB300118C00050000"),
        (f"55=BRK|65=B|{FIFTY}", b"", "BRKB300118C00050000"),
        ("55=BRKB300118C00050000|65=B", b"", "BRKB300118C00050000"),
    ],
)
def test_an_underlying_symbol_stands_beside_a_series_or_for_its_root(fields, underlying, symbol):
    assert name(fields, underlying)[0].series.symbol == symbol


@pytest.mark.parametrize(("symbol", "root"), [("RUT", "RUTW"), ("SPX", "SPX"), ("brk b", "BRKB")])
def test_a_class_by_another_name(symbol, root):
    assert name(f"55={symbol}")[0].root == name("55=[N/A]", symbol.encode())[0].root == root


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ("55=NDX", "NDX is the underlying of NDXP, NDXQ"),
        (f"55=NDX|{FIFTY}", "NDX with these terms fits NDXP300118C00050000 and NDXQ300118C0005"),
        (f"55=XYZ|{FIFTY}|461=OP", "CFICode(461) does not agree with PutOrCall(201)"),
        ("55=XYZ|541=20300118|202=51|201=1", f"is not listed; the nearest series is {CALL}"),
        (f"55=XZY|{FIFTY}", f"is not listed; the nearest series is {CALL}"),
        ("55=XYZ|205=18", "a series named by its root needs"),
        (f"55=FAR|{FIFTY}", "another venue process serves FAR"),
    ],
)
def test_a_refusal_says_what_would_do(fields, text):
    named, _ = name(fields)
    assert (named.series, named.root) == (None, "")
    assert text in named.reject_reason.message


def test_what_is_remembered_of_namings_is_bounded():
    fresh, limit = Instruments(LISTING), SPARE_NAMINGS + 2 * len(LISTING.series)
    fresh._namings = dict.fromkeys(range(limit - 2))
    for number in range(5):
        assert fresh.read(read("H", f"11=A|54=1|55=mine{number}|48={CALL}")).series.symbol == CALL
    assert (len(fresh._namings), fresh._by_osi) == (3, {})
