"""What stands in for each FIX 4.4 value that 4.2 lacks. docs/fix42.md lists them."""

from typing import Final

from strikeline_protocol.core.wire import field
from strikeline_protocol.fix42 import tags

# By tag and FIX 4.4's value. An empty one leaves the field out.
STAND_INS: Final[dict[tuple[int, bytes], bytes]] = {
    (tags.SIDE, b"A"): b"9",
    (tags.SIDE, b"B"): b"1",
    (tags.SIDE, b"C"): b"2",
    **{(tags.SIDE, code): b"7" for code in (b"D", b"E", b"F", b"G")},
    (tags.POSITION_EFFECT, b"F"): b"",
    (tags.POSITION_EFFECT, b"R"): b"",
    (tags.CXL_REJ_REASON, b"4"): b"2",
    (tags.CXL_REJ_REASON, b"5"): b"2",
    (tags.CXL_REJ_REASON, b"6"): b"2",
    (tags.CXL_REJ_REASON, b"99"): b"2",
    **{(tags.ORD_REJ_REASON, b"%d" % code): b"0" for code in (9, 10, 11, 12, 13, 14, 15, 99)},
    (tags.SECURITY_TYPE, b"MLEG"): b"",
    (tags.TRADE_CONDITION, b"R"): b"",
    (tags.QUOTE_REJECT_REASON, b"99"): b"",
    (tags.SECURITY_TRADING_STATUS, b"21"): b"14",
    (tags.SECURITY_TRADING_STATUS, b"22"): b"1",
    (tags.BUSINESS_REJECT_REASON, b"6"): b"0",
}
_FIELDS: Final = {field(tag, old): field(tag, new) for (tag, old), new in STAND_INS.items()}


def stand_in(tag: int, value: bytes) -> bytes:
    return STAND_INS.get((tag, value), value)


def in_42(body: bytes, without: int = 0) -> bytes:
    """A body that was written for FIX 4.4, less any field with the tag `without`."""
    dropped = b"%d=" % without
    fields = [each + b"\x01" for each in body.split(b"\x01")[:-1] if not each.startswith(dropped)]
    return b"".join([_FIELDS.get(each, each) for each in fields])
