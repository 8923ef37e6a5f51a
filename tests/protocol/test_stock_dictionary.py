"""The check that every message read from a venue goes through can fail, for each of its rules."""

import pytest

from tests.protocol.harness import NOW
from tests.support import stock_dictionary
from tests.support.wire import capture, frame

pytestmark = pytest.mark.skipif(
    not stock_dictionary.PATH.exists(),
    reason="quickfix-py is not installed, so no message is held against a stock dictionary",
)
REPORT = (
    f"35=8|34=2|49=V|56=C|52={NOW}|37=1|17=1|150=0|39=0|55=X|54=1|151=1|14=0|6=0|"
    "453=1|448=P|447=D|452=1|797=Y"
)


@pytest.mark.parametrize(
    ("right", "wrong", "why"),
    [
        ("797=Y", "7001=1", "tag 7001 is undefined"),
        ("797=Y", "112=T", "tag 112 is repeated or out of place"),
        ("797=Y", "37=2", "tag 37 is repeated or out of place"),
        ("447=D|452=1", "452=1|447=D", "tag 447 is repeated or out of place"),
        ("|17=1", "", "tag 17 is missing"),
        ("150=0", "150=2", "tag 150 cannot be '2'"),
        ("151=1", "151=1e3", "tag 151 cannot be '1e3'"),
        ("55=X", "55=", "tag 55 cannot be ''"),
        ("453=1", "453=2", "tag 453 says 2, and its group has 1"),
    ],
)
def test_what_a_validating_client_would_reject(right, wrong, why, monkeypatch):
    monkeypatch.delenv("FIX_CAPTURE", raising=False)
    capture(frame(REPORT))
    with pytest.raises(stock_dictionary.Invalid, match=why):
        capture(frame(REPORT.replace(right, wrong)))
