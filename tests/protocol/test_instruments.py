import pytest

from strikeline_engine.reasons import Code
from strikeline_protocol.fix44.instruments import Instruments
from tests.protocol.harness import CALL, listing, read

PADDED = "XYZ   300118C00050000"
TERMS = "461=OCXXXX|167=OPT|541=20300118|202=50.00"


def name(fields, default=b""):
    instruments, message = Instruments(listing()), read("H", f"11=A|54=1|{fields}")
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
