"""The session rules, after the test cases in volume 2 of FIX 4.4."""

import pytest

from strikeline_protocol.core.early import MAX_QUEUED_BYTES, MAX_QUEUED_MESSAGES
from strikeline_protocol.core.logon import check_logon
from strikeline_protocol.core.session import State
from tests.protocol.harness import NOW, ORDER, START_US, Peer, read_bytes
from tests.support.wire import Received, frame

LOGON = f"35=A|34=1|49=C|56=V|52={NOW}|98=0|108=30"
REPORT = "37=1|11={}|17=1|150=0|39=0|55=X|54=1|151=1|14=0|6=0"


@pytest.fixture
def peer():
    peer = Peer()
    assert peer.logon() == ["35=A|34=1|98=0|108=30"]
    return peer


@pytest.mark.parametrize(
    ("raw", "why"),
    [
        (frame(LOGON, "FIX.4.2"), "BeginString(8) is FIX.4.2"),
        (frame(LOGON.replace("35=A", "35=0")), "must be a Logon"),
        (frame(LOGON.replace("56=V", "56=W")), "TargetCompID(56) is W"),
        (frame(LOGON.replace("15:00:00", "15:02:01")), "SendingTime(52)"),
        (frame(LOGON.replace("15:00:00", "14:57:59")), "SendingTime(52)"),
        (frame(LOGON.replace("98=0", "98=1")), "EncryptMethod(98)"),
        (frame(LOGON.replace("|108=30", "")), "HeartBtInt(108) is required"),
        (frame(LOGON.replace("108=30", "108=-1")), "HeartBtInt(108) must be"),
        (frame(LOGON.replace("108=30", "108=86401")), "HeartBtInt(108) must be"),
        (frame(LOGON.replace("34=1", "34=0")), "MsgSeqNum(34) must be 1 or more"),
        (frame(LOGON.replace("34=1", "34=2") + "|141=Y"), "ResetSeqNumFlag(141)"),
    ],
)
def test_invalid_logons(raw, why):
    assert why in check_logon(read_bytes(raw), "V", START_US)


def test_a_logon_that_is_ahead_is_answered_and_then_the_gap_asked_for():
    peer = Peer()
    assert peer.logon(3) == ["35=A|34=1|98=0|108=30", "35=2|34=2|7=1|16=0"]
    assert peer.send("4", 1, peer.again() + "123=Y|36=2") == []
    assert peer.order(2, peer.again()) + peer.order(4) == []
    assert peer.delivered == ["2", "4"]


def test_numbers_outlive_a_connection_unless_reset(peer):
    peer.session.disconnected()
    assert peer.logon(2) == ["35=A|34=2|98=0|108=30"]
    peer.session.disconnected()
    assert peer.logon(1) == ["35=5|34=3|SEQUENCE_TOO_LOW"]
    peer.session.disconnected()
    assert peer.logon(1, "141=Y") == ["35=A|34=1|98=0|108=30|141=Y"]
    peer.session.disconnected()
    assert peer.logon(1, always_reset=True) == ["35=A|34=1|98=0|108=30"]


def test_sub_ids_come_back_reversed():
    peer = Peer()
    peer.session.log_on(read_bytes(frame(LOGON.replace("98=", "50=DESK|57=OPT|98="))), False)
    assert peer.said() == ["35=A|34=1|50=OPT|57=DESK|98=0|108=30"]


def test_next_expected_in_step(peer):
    peer.session.disconnected()
    assert peer.logon(2, "789=2") == ["35=A|34=2|98=0|108=30|789=3"]


def test_next_expected_behind_brings_a_resend_unasked(peer):
    peer.session.disconnected()
    peer.report("A")
    assert peer.logon(2, "789=2") == [
        "35=A|34=3|98=0|108=30|789=3",
        "35=8|34=2|43=Y|" + REPORT.format("A"),
        "35=4|34=3|43=Y|123=Y|36=4",
    ]


def test_next_expected_stands_in_for_a_resend_request(peer):
    peer.session.disconnected()
    assert peer.logon(4, "789=2") == ["35=A|34=2|98=0|108=30|789=2"]
    assert peer.send("4", 2, peer.again() + "123=Y|36=5") + peer.order(5) == []
    assert peer.delivered == ["5"]


@pytest.mark.parametrize(("seq", "fields"), [(2, "789=3"), (1, "141=Y|789=2")])
def test_next_expected_ahead_is_refused_and_resets_nothing(peer, seq, fields):
    peer.session.disconnected()
    assert peer.logon(seq, fields) == ["35=5|34=2|SEQUENCE_TOO_HIGH"]
    assert (peer.session.state, peer.session.next_in) == (State.CLOSING, 2)


def test_a_second_logon_is_rejected(peer):
    assert peer.send("A", 2, "98=0|108=30") == ["35=3|34=2|45=2|372=A|373=99|ALREADY_LOGGED_ON"]


def test_a_reset_in_mid_session(peer):
    peer.order(2)
    assert peer.send("A", 1, "98=0|108=30|141=Y") == ["35=A|34=1|98=0|108=30|141=Y"]
    assert peer.send("1", 2, "112=T") == ["35=0|34=2|112=T"]


@pytest.mark.parametrize(
    ("seq", "terms"), [(1, "98=0|108=-1"), (1, "98=1|108=30"), (2, "98=0|108=30")]
)
def test_a_reset_in_mid_session_is_checked_like_any_logon(peer, seq, terms):
    assert peer.send("A", seq, f"{terms}|141=Y") == ["35=5|34=2|INVALID_LOGON"]


def test_a_duplicate_of_the_first_logon_resets_nothing(peer):
    peer.order(2)
    assert peer.send("A", 1, peer.again() + "98=0|108=30|141=Y") == []
    assert peer.session.next_in == 3


def test_a_reset_does_not_undo_a_logout(peer):
    peer.session.log_out("SHUTDOWN: stopping")
    assert peer.send("A", 1, "98=0|108=30|141=Y") == ["35=5|34=2|SHUTDOWN"]
    assert peer.session.state is State.CLOSING


def test_a_gap_is_asked_for_once_and_messages_are_taken_in_order(peer):
    assert peer.order(4) == ["35=2|34=2|7=2|16=0"]
    assert peer.order(5) + peer.order(2, peer.again()) == []
    assert peer.delivered == ["2"]
    assert [peer.order(seq, peer.again()) for seq in (3, 4, 5)] == [[], [], []]
    assert peer.delivered == ["2", "3", "4", "5"]
    assert peer.order(7) == ["35=2|34=3|7=6|16=0"]


def test_a_gap_behind_a_gap(peer):
    assert peer.order(3) + peer.order(5) == ["35=2|34=2|7=2|16=0"]
    assert peer.order(2, peer.again()) == ["35=2|34=3|7=4|16=0"]


def test_a_gap_that_stays_is_asked_for_again(peer):
    peer.order(3)
    assert peer.wait(9_999) == []
    assert peer.wait(1) == ["35=2|34=3|7=2|16=0"]


@pytest.mark.parametrize(
    ("count", "padding"), [(MAX_QUEUED_MESSAGES, 1), (MAX_QUEUED_BYTES // 1_000_000, 1_000_000)]
)
def test_the_queue_behind_a_gap_is_limited(peer, count, padding):
    for seq in range(3, count + 3):
        peer.send("0", seq, "112=" + "x" * padding)
    assert peer.session.state is State.ACTIVE
    assert peer.send("0", count + 3, "112=" + "x" * padding) == ["35=5|34=3|LIMIT_EXCEEDED"]


def test_a_number_too_low_ends_the_session(peer):
    assert peer.order(1) == ["35=5|34=2|SEQUENCE_TOO_LOW"]
    assert (peer.session.state, peer.delivered) == (State.CLOSING, [])


@pytest.mark.parametrize("number", ["", "34=x|", "34=" + "9" * 20 + "|"])
def test_no_usable_number_ends_the_session(peer, number):
    raw = frame(f"35=0|{number}49=C|56=V|52={NOW}")
    assert peer.send_raw(raw) == ["35=5|34=2|REQUIRED_TAG_MISSING"]


@pytest.mark.parametrize("seq", [1, 2])
def test_poss_dup_needs_an_orig_sending_time(peer, seq):
    assert peer.order(seq, "43=Y|") == [
        f"35=3|34=2|45={seq}|371=122|372=D|373=1|REQUIRED_TAG_MISSING"
    ]
    assert (peer.session.state, peer.session.next_in, peer.delivered) == (State.ACTIVE, seq + 1, [])


@pytest.mark.parametrize("seq", [1, 2])
def test_poss_dup_first_sent_in_the_future(peer, seq):
    assert peer.order(seq, f"43=Y|122={peer.now(1)}|") == [
        f"35=3|34=2|45={seq}|371=122|372=D|373=10|SENDING_TIME_ACCURACY",
        "35=5|34=3|SENDING_TIME_ACCURACY",
    ]


def test_poss_resend_is_for_the_application_to_judge(peer):
    assert (peer.order(2, "97=Y|"), peer.delivered) == ([], ["2"])


@pytest.mark.parametrize(
    ("seq", "fields", "said", "next_in"),
    [
        (2, "123=Y|36=9", [], 9),
        (3, "123=Y|36=9", ["35=2|34=2|7=2|16=0"], 2),
        (1, "43=Y|123=Y|36=9", [], 2),
        (1, "123=Y|36=9", ["35=5|34=2|SEQUENCE_TOO_LOW"], 2),
        (2, "123=Y|36=2", ["35=3|34=2|45=2|371=36|372=4|373=5|VALUE_OUT_OF_RANGE"], 3),
        (0, "36=9", [], 9),
        (50, "123=N|36=9", [], 9),
        (1, "36=2", [], 2),
        (2, "36=1", ["35=3|34=2|45=2|371=36|372=4|373=5|VALUE_OUT_OF_RANGE"], 2),
        (2, "36=" + "9" * 20, ["35=3|34=2|45=2|371=36|372=4|373=5|VALUE_OUT_OF_RANGE"], 2),
        (2, "", ["35=3|34=2|45=2|371=36|372=4|373=1|REQUIRED_TAG_MISSING"], 2),
    ],
)
def test_sequence_resets(peer, seq, fields, said, next_in):
    assert (peer.send("4", seq, fields), peer.session.next_in) == (said, next_in)


def test_a_gap_fill_passes_over_what_was_queued(peer):
    peer.order(3)
    peer.order(4)
    peer.send("4", 2, peer.again() + "123=Y|36=4")
    assert peer.delivered == ["4"]


def test_a_resend_repeats_reports_and_rejects_and_fills_the_rest(peer):
    peer.report("A")
    peer.send("1", 2, "112=T")
    peer.send("1", 3, "112=T")
    peer.send("1", 4)
    peer.wait(5_000)
    assert peer.send("2", 5, "7=1|16=0") == [
        "35=4|34=1|43=Y|123=Y|36=2",
        "35=8|34=2|43=Y|" + REPORT.format("A"),
        "35=4|34=3|43=Y|123=Y|36=5",
        "35=3|34=5|43=Y|45=4|371=112|372=1|373=1|REQUIRED_TAG_MISSING",
    ]
    assert Received(peer.last[1]).show(52, 122) == f"52={peer.now()}|122={NOW}.000"
    assert peer.send("2", 6, "7=3|16=3") == ["35=4|34=3|43=Y|123=Y|36=4"]
    assert len(peer.send("2", 7, "7=5|16=999999")) == 1
    assert peer.send("1", 8, "112=T") == ["35=0|34=6|112=T"]


@pytest.mark.parametrize("fields", ["7=0|16=0", "7=3|16=0", "7=2|16=1"])
def test_a_resend_of_what_was_never_sent(peer, fields):
    peer.report("A")
    assert peer.send("2", 2, fields) == ["35=3|34=3|45=2|371=7|372=2|373=5|VALUE_OUT_OF_RANGE"]


def test_gaps_both_ways_at_once(peer):
    peer.report("A")
    assert peer.send("2", 3, "7=2|16=0") == [
        "35=2|34=3|7=2|16=0",
        "35=8|34=2|43=Y|" + REPORT.format("A"),
    ]
    assert peer.order(2, peer.again()) + peer.order(4) == []
    assert peer.delivered == ["2", "4"]


def test_heartbeat_then_test_request_then_the_end(peer):
    assert peer.wait(29_999) == []
    assert peer.wait(1) == ["35=0|34=2"]
    assert peer.wait(6_000) == [f"35=1|34=3|112={peer.now()}"]
    assert peer.wait(35_999) == []
    assert peer.wait(1) == ["35=5|34=4|HEARTBEAT_TIMEOUT"]
    assert peer.session.state is State.CLOSING


def test_any_message_answers_a_test_request(peer):
    peer.wait(36_000)
    peer.order(2)
    assert peer.wait(35_000) == ["35=0|34=3"]


def test_no_heartbeats_when_the_interval_is_zero():
    peer = Peer()
    peer.logon(heartbeat=0)
    assert peer.wait(86_400_000) == []
    assert peer.send("1", 2, "112=T") == ["35=0|34=2|112=T"]


@pytest.mark.parametrize(
    ("header", "tag", "reason"),
    [
        (f"49=X|56=V|52={NOW}", 49, "9|COMPID_PROBLEM"),
        (f"49=C|56=X|52={NOW}", 56, "9|COMPID_PROBLEM"),
        ("49=C|56=V|52=20260105-15:02:01", 52, "10|SENDING_TIME_ACCURACY"),
        ("49=C|56=V|52=20260105-14:57:59", 52, "10|SENDING_TIME_ACCURACY"),
    ],
)
def test_a_wrong_envelope_is_rejected_and_logged_out(peer, header, tag, reason):
    assert peer.send_raw(frame(f"35=D|34=2|{header}|{ORDER}")) == [
        f"35=3|34=2|45=2|371={tag}|372=D|373={reason}",
        f"35=5|34=3|{reason.partition('|')[2]}",
    ]
    assert peer.send_raw(frame(f"35=5|34=3|{header}")) == []
    assert (peer.session.state, peer.session.next_in, peer.delivered) == (State.CLOSING, 4, [])


def test_a_wrong_begin_string(peer):
    header = f"49=C|56=V|52={NOW}"
    assert peer.send_raw(frame(f"35=0|34=2|{header}", "FIX.4.1")) == ["35=5|34=2|BEGIN_STRING"]
    assert peer.send_raw(frame(f"35=5|34=3|{header}", "FIX.4.1")) == []
    assert (peer.session.state, peer.session.next_in) == (State.CLOSING, 4)


@pytest.mark.parametrize(
    ("body", "reject"),
    [
        (f"35=0|34=2|49=C|52={NOW}", "371=56|372=0|373=1|REQUIRED_TAG_MISSING"),
        (f"35=0|34=2|49=C|56=|52={NOW}", "371=56|372=0|373=4|TAG_WITHOUT_VALUE"),
        ("35=0|34=2|49=C|56=V|52=noon", "371=52|372=0|373=6|INCORRECT_DATA_FORMAT"),
        (f"35=0|34=2|49=C|56=V|52={NOW}|90=1|91=x", "371=91|372=0|373=7|DECRYPTION_PROBLEM"),
        (f"35=*|34=2|49=C|56=V|52={NOW}", "371=35|372=*|373=11|INVALID_MSG_TYPE"),
        (f"35=|34=2|49=C|56=V|52={NOW}", "371=35|373=4|TAG_WITHOUT_VALUE"),
        (f"35=0|34=2|49=C|56=V|52={NOW}|0=x", "371=0|372=0|373=0|INVALID_TAG_NUMBER"),
        (f"35=0|34=2|49=C|56=V|52={NOW}|112=a|112=b", "371=112|372=0|373=13|TAG_REPEATED"),
        (f"35=0|34=2|49=C|56=V|112=a|52={NOW}", "371=52|372=0|373=14|TAG_OUT_OF_ORDER"),
        (f"35=0|34=2|49=C|56=V|52={NOW}|627=1|630=1", "371=627|372=0|373=15|GROUP_OUT_OF_ORDER"),
        (f"35=0|34=2|49=C|56=V|52={NOW}|627=1", "371=627|372=0|373=16|INCORRECT_GROUP_COUNT"),
        (f"35=0|34=2|49=C|56=V|52={NOW}|112=a|b", "372=0|373=17|DELIMITER_IN_VALUE"),
    ],
)
def test_a_reject_uses_up_the_number_and_leaves_the_session_up(peer, body, reject):
    assert peer.send_raw(frame(body)) == [f"35=3|34=2|45=2|{reject}"]
    assert (peer.order(3), peer.delivered) == ([], ["3"])


def test_a_reject_goes_back_the_way_the_message_came(peer):
    assert peer.send("1", 2, "115=FAR|116=DESK")[0].startswith("35=3|34=2|128=FAR|129=DESK|45=2")


def test_the_clients_reject_is_noted_and_not_answered(peer):
    assert peer.send("3", 2, "45=1|58=no") == []
    assert peer.session.warnings == ["CLIENT_REJECT: the client refused message 1: no"]


@pytest.mark.parametrize(("seq", "next_in"), [(2, 3), (9, 2)])
def test_the_clients_logout(peer, seq, next_in):
    assert peer.send("5", seq) == ["35=5|34=2"]
    assert (peer.session.state, peer.session.next_in) == (State.CLOSING, next_in)


def test_our_logout_waits_for_theirs_and_still_resends(peer):
    peer.session.log_out("SHUTDOWN: stopping")
    assert peer.said() == ["35=5|34=2|SHUTDOWN"]
    assert peer.send("2", 2, "7=1|16=1") == ["35=4|34=1|43=Y|123=Y|36=2"]
    assert (peer.send("5", 3), peer.session.state) == ([], State.CLOSING)


def test_our_logout_waits_two_seconds_at_most(peer):
    peer.session.log_out("SHUTDOWN: stopping")
    peer.wait(1_999)
    assert peer.session.state is State.LOGGING_OUT
    peer.wait(1)
    assert peer.session.state is State.CLOSING


def test_a_silenced_session_sends_no_heartbeat_or_test_request(peer):
    peer.session.silent = True
    assert peer.wait(30_000) + peer.wait(6_000) + peer.send("1", 2, "112=T") == []
