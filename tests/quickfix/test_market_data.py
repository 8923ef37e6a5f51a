"""The feed and the security list, as a real QuickFIX initiator validates them."""

import json
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.quickfix.test_quickfix import run

pytestmark = pytest.mark.skipif(not find_spec("quickfix"), reason="quickfix-py is not installed")


def test_lists_refreshes_statistics_and_the_underlying_on_an_order_session(start_venue, tmp_path):
    venue = start_venue("--clock", "manual", "--no-sim")
    assert json.loads(run(Path(__file__).with_name("follow_market.py"), venue, tmp_path)) == {
        "list": "146=2|461=OPXXXX|231=100|711=1|311=XYZ|461=OCXXXX|231=100|711=1|311=XYZ",
        "stock": "35=X|167=CS|270=60.00|167=CS|270=60.02",
        "full": "35=W|269=1|270=1.20|271=3|269=2|270=1.20|271=2|"
        "269=4|270=1.20|269=7|270=1.20|269=8|270=1.20|269=B|271=2|269=C|271=2",
        "part": "35=X|269=2|269=1|269=4|269=7|269=8|269=B|269=C",
    }
