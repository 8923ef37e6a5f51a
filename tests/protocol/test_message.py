"""Formats, groups, and the SessionRejectReason(373) for each error in a message."""

from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikeline_protocol.core.dictionary import Dictionary
from strikeline_protocol.core.errors import Rejection, SessionRejectReason
from strikeline_protocol.core.formats import HUGE
from strikeline_protocol.core.message import MAX_FIELDS, MAX_GROUP_ENTRIES
from strikeline_protocol.fix44.dictionary import DICTIONARY, TEXT
from tests.protocol.harness import NOW, ORDER, read, read_bytes
from tests.support.wire import frame

FRACTIONS = ["", ".123", ".123456", ".123456789", ".123456789012"]
# By a tag of each format: good values, then bad ones.
FORMATS = {
    99: (
        ["1", "-1", "1.", ".5", "-.5", "001.2000", "9" * 32],
        [".", "-", "+1", "1e3", "1,5", " 1", "1.2.3", "9" * 33],
    ),
    423: (["0", "-3", "007"], ["-", "+1", "1.0", "x"]),
    369: (["0", "0012"], ["-1", "1.0"]),
    21: (["1", "z"], ["11"]),
    114: (["Y", "N"], ["y", "YES", "1"]),
    126: (
        [NOW + fraction for fraction in FRACTIONS] + ["20261231-23:59:60"],
        [
            "20260105",
            NOW + ".",
            NOW + ".1",
            NOW + ".1234",
            NOW + "Z",
            "20261305-15:00:00",
            "20260100-15:00:00",
            "20260105-24:00:00",
            "20260105 15:00:00",
        ],
    ),
    273: (["15:00:00" + fraction for fraction in FRACTIONS], ["15:00", "15:60:00", "15-00-00"]),
    432: (["20300118"], ["2030011", "2030-01-18", "20300132"]),
    200: (["203001", "20300118", "203001w3"], ["2030", "203013", "203001w6", "2030011"]),
}


def blame(message):
    return message.rejection and (message.rejection.reason, message.rejection.tag)


@pytest.mark.parametrize(("tag", "values"), FORMATS.items())
def test_formats(tag, values):
    good, bad = values
    found = {value: blame(read("D", f"{tag}={value}|{ORDER}")) for value in good + bad}
    assert found == dict.fromkeys(good) | dict.fromkeys(
        bad, (SessionRejectReason.INCORRECT_DATA_FORMAT, tag)
    )


@pytest.mark.parametrize(
    ("msg_type", "fields", "reason", "tag"),
    [
        ("D", f"{ORDER}|0=x", SessionRejectReason.INVALID_TAG_NUMBER, 0),
        ("D", f"{ORDER}|-1=x", SessionRejectReason.INVALID_TAG_NUMBER, -1),
        ("D", f"{ORDER}|4x9=x", SessionRejectReason.INVALID_TAG_NUMBER, None),
        ("D", f"{ORDER}|=x", SessionRejectReason.INVALID_TAG_NUMBER, None),
        ("D", f"{ORDER}|12345678901=x", SessionRejectReason.INVALID_TAG_NUMBER, None),
        ("D", ORDER.replace("54=1|", ""), SessionRejectReason.REQUIRED_TAG_MISSING, 54),
        ("1", "", SessionRejectReason.REQUIRED_TAG_MISSING, 112),
        ("D", f"{ORDER}|58=", SessionRejectReason.TAG_WITHOUT_VALUE, 58),
        ("D", f"{ORDER}|9999=", SessionRejectReason.TAG_WITHOUT_VALUE, 9999),
        ("D", f"{ORDER}|354=9|355=abc", SessionRejectReason.VALUE_OUT_OF_RANGE, 354),
        ("*", "", SessionRejectReason.INVALID_MSG_TYPE, 35),
        ("ZZ", "", SessionRejectReason.INVALID_MSG_TYPE, 35),
        ("D", f"{ORDER}|40=1", SessionRejectReason.TAG_REPEATED, 40),
        ("D", f"49=C|{ORDER}", SessionRejectReason.TAG_REPEATED, 49),
        ("D", f"{ORDER}|43=N", SessionRejectReason.TAG_OUT_OF_ORDER, 43),
        ("D", f"93=1|89=s|{ORDER}", SessionRejectReason.TAG_OUT_OF_ORDER, 11),
        ("D", f"{ORDER}|453=1|447=D|448=P", SessionRejectReason.GROUP_OUT_OF_ORDER, 453),
        ("D", f"{ORDER}|453=2|448=P", SessionRejectReason.INCORRECT_GROUP_COUNT, 453),
        ("D", f"{ORDER}|453=1|448=P|448=Q", SessionRejectReason.INCORRECT_GROUP_COUNT, 453),
        ("D", f"{ORDER}|453=0|448=P", SessionRejectReason.INCORRECT_GROUP_COUNT, 453),
        ("D", f"{ORDER}|453=1|448=P|802=2|523=s", SessionRejectReason.INCORRECT_GROUP_COUNT, 802),
        ("0", "453=2|448=P", SessionRejectReason.INCORRECT_GROUP_COUNT, 453),
        ("D", f"{ORDER}|58=one|two", SessionRejectReason.DELIMITER_IN_VALUE, None),
        ("D", f"{ORDER}|453={MAX_GROUP_ENTRIES + 1}", SessionRejectReason.VALUE_OUT_OF_RANGE, 453),
    ],
)
def test_rejections(msg_type, fields, reason, tag):
    message = read(msg_type, fields)
    assert blame(message) == (reason, tag)
    assert message.integer(34) == 2


@pytest.mark.parametrize(
    "fields",
    [
        "|".join(reversed(ORDER.split("|"))),
        f"{ORDER}|9999=x|9999=y|999=z",
        f"{ORDER}|112=not an order's tag",
        f"453=0|{ORDER}",
        f"453=2|448=P|452=1|447=D|802=1|523=s|803=2|448=Q|9999=x|{ORDER}",
        f"627=1|628=HOP|{ORDER}|386=1|336=DAY|93=3|89=a|b",
        f"{ORDER}|354=10|355=|11=B|10=1",
    ],
)
def test_what_is_not_used_is_ignored(fields):
    message = read("D", fields)
    assert (message.rejection, message.get(11), message.decimal(44)) == (None, b"A", 12_000)


def test_nested_groups_are_read_entry_by_entry():
    message = read(
        "i",
        "296=2|302=a|311=XYZ|295=2|299=1|132=1|299=2|133=2|302=b|295=1|299=3|7001=150|117=Q",
    )
    assert (message.rejection, message.get(117), message.has(302)) == (None, b"Q", False)
    found = []
    for quote_set in message.entries(296):
        message.focus(quote_set)
        set_id = message.text(302)
        for entry in message.entries(295):
            message.focus(entry)
            found.append((set_id, message.text(299), message.has(132)))
    assert found == [("a", "1", True), ("a", "2", False), ("b", "3", False)]
    assert message.get(7001) == b"150"


@pytest.mark.parametrize(
    ("text", "value", "inexact"),
    [
        ("1.2000", 12_000, False),
        (".5", 5_000, False),
        ("-2.", -20_000, False),
        ("1.00000000", 10_000, False),
        ("1.00001", 10_000, True),
        ("9" * 32, HUGE, False),
    ],
)
def test_decimals_are_exact(text, value, inexact):
    message = read("D", f"{ORDER}|99={text}")
    assert (message.decimal(99), message.inexact) == (value, inexact)


@given(st.datetimes(datetime(1970, 1, 1), datetime(9999, 1, 1), timezones=st.just(UTC)))
def test_timestamps_agree_with_the_calendar(instant):
    message = read("D", f"{ORDER}|126={instant:%Y%m%d-%H:%M:%S.%f}")
    assert message.seconds(126) == instant.replace(microsecond=0).timestamp()


def test_a_value_outside_those_allowed():
    with pytest.raises(Rejection) as raised:
        read("D", ORDER).choice(54, b"23")
    text = raised.value.text(DICTIONARY)
    assert text == "VALUE_OUT_OF_RANGE: Side(54) is 1, and must be one of 2, 3"


@pytest.mark.parametrize("tag", [20, 957, 960, 7001, 999_999_999])
def test_a_tag_that_the_dictionary_lacks_is_read_wherever_it_stands(tag):
    assert (read("D", ORDER).has(tag), read("D", f"{ORDER}|5000=x").get(tag)) == (False, b"")
    message = read("D", f"{ORDER}|453=2|448=P|448=Q|{tag}=12|{tag}=13")
    assert (message.get(tag), message.integer(tag), message.get(11)) == (b"12", 12, b"A")
    message.focus(message.entries(453)[0])
    assert message.equals(tag, b"12")
    assert (message.get(448), message.has(11)) == (b"P", False)


def test_the_limit_on_fields():
    assert read("0", "9999=x|" * (MAX_FIELDS - 8)).rejection is None
    assert f"limit of {MAX_FIELDS} fields" in read(
        "0", "9999=x|" * (MAX_FIELDS - 7)
    ).rejection.text(DICTIONARY)


def test_nothing_of_one_message_shows_in_the_next():
    message = read("D", f"{ORDER}|453=1|448=P|58=")
    raw = frame(f"35=0|34=3|49=C|56=V|52={NOW}")
    message.read(b"junk" + raw + b"junk", 4, 4 + len(raw))
    assert (message.rejection, message.has(11), message.entries(453)) == (None, False, [])
    assert message.pairs() == read_bytes(raw).pairs()


def test_a_group_of_high_tags_is_read_entry_by_entry():
    lines = "field 9000 NoToys count\nfield 20001 ToyPrice decimal\n"
    lines += "message 0 Heartbeat 9000 [ 20001 ]\n"
    raw = frame(f"35=0|34=2|49=C|56=V|52={NOW}|9000=2|20001=1.5|20001=2")
    message = read_bytes(raw, Dictionary(b"FIX.4.4", TEXT + lines, {}))
    assert (message.rejection, message.has(20001)) == (None, False)
    prices = []
    for entry in message.entries(9000):
        message.focus(entry)
        prices.append(message.decimal(20001))
    assert prices == [15_000, 20_000]
