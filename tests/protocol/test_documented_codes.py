from pathlib import Path

from strikeline_engine.reasons import Code
from strikeline_protocol.core.errors import SessionRejectReason


def test_every_reason_code_is_in_the_fix_reference():
    page = (Path(__file__).parents[2] / "docs" / "fix.md").read_text()
    codes = [
        each.name for each in (*Code, *SessionRejectReason) if each is not SessionRejectReason.OTHER
    ]
    assert [code for code in codes if f"`{code}`" not in page] == []
