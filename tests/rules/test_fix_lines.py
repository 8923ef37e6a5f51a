"""Every example's FIX run rests on this comparison, so it must be able to fail."""

import pytest

from tests.rules.fix_lines import Lines

ACCEPTED, TRADE, QUOTED = "C1 accepted", "C1 buys 1 at 1.00 from MM1", "MM2 quoted"
HEARD = Lines([ACCEPTED, TRADE, QUOTED], streams=[[ACCEPTED, TRADE], [QUOTED]])


@pytest.mark.parametrize(
    ("expected", "equal"),
    [
        ([ACCEPTED, TRADE, QUOTED], True),
        ([ACCEPTED, QUOTED, TRADE], True),
        ([ACCEPTED, TRADE, QUOTED, "MM3 loses 1 quoted in ABC: DISCONNECTED"], True),
        ([TRADE, ACCEPTED, QUOTED], False),
        ([ACCEPTED, TRADE], False),
        ([ACCEPTED, TRADE, TRADE, QUOTED], False),
        ([ACCEPTED, TRADE, QUOTED, "MM3 loses 1 quoted in ABC: MARKET_CLOSED"], False),
        ([], False),
    ],
)
def test_only_what_no_client_can_see_is_left_open(expected, equal):
    assert (expected == HEARD, expected != HEARD) == (equal, not equal)
