"""Whatever a message calls a whole strategy must agree with its legs."""

import pytest

from tests.complex.market import OTHER, A, leg_fields, spread_fields

LEGS = "+A -B"


def send_both(wire, names):
    wire.send("AB", spread_fields("V", 1, 1, "1.00", LEGS).replace("55=XYZ|", f"{names}|"))
    wire.send("c", f"320=D|321=1|{names}|{leg_fields(LEGS)}")
    return wire.drain()


@pytest.mark.parametrize(
    ("names", "field"),
    [
        ("55=XYZ|311=ABC", "UnderlyingSymbol(311)"),
        ("55=XYZ|711=1|311=ABC", "UnderlyingSymbol(311)"),
        (f"55=XYZ|454=1|455={OTHER}|456=8", "SecurityAltID(455)"),
        ("55=ABC300118C00099000", "Symbol(55)"),
        ("55=XYZ|48=ABC", "SecurityID(48)"),
        ("55=XYZ|65=B", "SymbolSfx(65)"),
        ("55=XYZ|231=10", "ContractMultiplier(231)"),
        ("55=XYZ|461=FXXXXX", "CFICode(461)"),
    ],
)
def test_a_name_that_disagrees_is_refused(customer, names, field):
    report, definition = send_both(customer, names)
    assert (report[150], definition[323]) == ("8", "5")
    for answer in (report, definition):
        assert answer[58].startswith(f"INVALID_STRATEGY: {field} ")


@pytest.mark.parametrize(
    "names", ["55=my-spread|461=MRXXXX", f"55={A}|461=OMXXXX|231=100|711=1|311=XYZ", "55=[N/A]"]
)
def test_a_name_that_agrees_or_means_nothing_here_is_taken(customer, names):
    report, definition = send_both(customer, names)
    assert (report[150], definition[323]) == ("0", "1")
