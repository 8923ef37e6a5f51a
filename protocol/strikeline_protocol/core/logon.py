"""What a Logon says, whether it is valid, and its answer. The server decides who may log on."""

from typing import Final

from strikeline_protocol.core import tags
from strikeline_protocol.core.formats import HUGE
from strikeline_protocol.core.framing import frame
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.redaction import hide_run_on
from strikeline_protocol.core.values import YES, EncryptMethod, SessionMsgType
from strikeline_protocol.core.wire import field, timestamp

MAX_CLOCK_SKEW_S: Final = 120
MAX_HEARTBEAT_S: Final = 86_400
_MAX_SUB_ID_BYTES: Final = 64
_VISIT: Final = b"VISIT"
# For the text of the server's own refusals.
COMP_ID_FIELD: Final = "SenderCompID(49)"
PASSWORD_FIELD: Final = "Password(554)"
RESET_CURE: Final = "log on once with ResetSeqNumFlag(141)=Y (ResetOnLogon=Y in QuickFIX)"


def is_logon(message: Message) -> bool:
    return message.msg_type == SessionMsgType.LOGON


def comp_id_of(logon: Message) -> str:
    return logon.text(tags.SENDER_COMP_ID)


def password_of(logon: Message) -> bytes:
    """Older versions have no field for it, and their engines use RawData(96)."""
    return logon.get(tags.PASSWORD) or logon.get(tags.RAW_DATA)


def target_of(logon: Message) -> str:
    return logon.text(tags.TARGET_COMP_ID)


def starts_at_one(logon: Message) -> bool:
    return logon.integer(tags.MSG_SEQ_NUM) == 1


def asks_for_reset(logon: Message) -> bool:
    return logon.flag(tags.RESET_SEQ_NUM_FLAG)


def next_expected(logon: Message) -> int:
    """-1 when absent, and in a version that lacks the field, where no answer could have it."""
    layout = logon.dictionary.layout_of(SessionMsgType.LOGON)
    is_defined = layout is not None and tags.NEXT_EXPECTED_MSG_SEQ_NUM in layout.tags
    return logon.integer(tags.NEXT_EXPECTED_MSG_SEQ_NUM) if is_defined else -1


def is_visit(logon: Message) -> bool:
    """Whether it asks for a session apart, which leaves the CompID's own numbers alone."""
    return logon.equals(tags.TARGET_SUB_ID, _VISIT)


def check_logon(message: Message, venue: str, now_us: int) -> str | None:
    """Why a connection's first message is no valid Logon, and what would cure it."""
    spoken = message.dictionary.begin_string.decode()
    if message.text(tags.BEGIN_STRING) != spoken:
        found = message.text(tags.BEGIN_STRING)
        return f"BeginString(8) is {found}, and this session speaks {spoken}; set it to {spoken}"
    if not is_logon(message):
        found = message.text(tags.MSG_TYPE)
        return f"the first message has MsgType(35) {found}, and must be a Logon (A); log on first"
    if message.rejection is not None:
        return f"{message.rejection.text(message.dictionary)}; mend that in the Logon"
    if message.text(tags.TARGET_COMP_ID) != venue:
        found = message.text(tags.TARGET_COMP_ID)
        return f"TargetCompID(56) is {found}, and this venue is {venue}; set it to {venue}"
    if abs(message.seconds(tags.SENDING_TIME) - now_us // 1_000_000) > MAX_CLOCK_SKEW_S:
        return (
            f"SendingTime(52) {message.text(tags.SENDING_TIME)} is over {MAX_CLOCK_SKEW_S} s from "
            f"{timestamp(now_us).decode()}; send the wall time in UTC, and check your clock"
        )
    if message.integer(tags.ENCRYPT_METHOD) != int(EncryptMethod.NONE):
        return "EncryptMethod(98) must be 0; for encryption, turn on the venue's TLS"
    if not 0 <= message.integer(tags.HEART_BT_INT) <= MAX_HEARTBEAT_S:
        return f"HeartBtInt(108) must be from 0 to {MAX_HEARTBEAT_S}; 30 is usual"
    if not 0 < message.integer(tags.MSG_SEQ_NUM) < HUGE:
        return "MsgSeqNum(34) must be 1 or more, and under 10^17; a new session starts at 1"
    if _resets_from_elsewhere(message):
        return "with ResetSeqNumFlag(141)=Y, MsgSeqNum(34) must be 1; send 1, or leave the flag out"
    return None


def may_be_told(logon: Message, venue: str, open_access: bool) -> bool:
    """Whether an invalid Logon gets a Logout. A closed venue tells a stranger nothing of itself."""
    if (
        not is_logon(logon)
        or not logon.get(tags.SENDER_COMP_ID)
        or not logon.get(tags.TARGET_COMP_ID)
    ):
        return False
    is_ours = logon.equals(tags.BEGIN_STRING, logon.dictionary.begin_string)
    is_ours = is_ours and logon.text(tags.TARGET_COMP_ID) == venue
    return open_access or (is_ours and _resets_from_elsewhere(logon))


def refusal(logon: Message, text: str, now_us: int) -> bytes:
    """A Logout outside any session, with the version and the names that the client expects."""
    header = (
        field(tags.MSG_TYPE, SessionMsgType.LOGOUT)
        + field(tags.MSG_SEQ_NUM, 1)
        + field(tags.SENDER_COMP_ID, hide_run_on(logon.text(tags.TARGET_COMP_ID)))
        + field(tags.TARGET_COMP_ID, hide_run_on(comp_id_of(logon)))
        + field(tags.SENDING_TIME, timestamp(now_us))
    )
    return frame(logon.get(tags.BEGIN_STRING), header + field(tags.TEXT, hide_run_on(text)))


def sequence_cures(comp_id: str) -> str:
    return (
        f"{RESET_CURE}, or set the venue's "
        f"numbers to the client's with PUT /api/sessions/{comp_id}/sequence"
    )


def _resets_from_elsewhere(logon: Message) -> bool:
    return logon.flag(tags.RESET_SEQ_NUM_FLAG) and logon.integer(tags.MSG_SEQ_NUM) != 1


def answering_sub_ids(logon: Message) -> tuple[bytes, bytes]:
    """The Logon's SubIDs the other way round, for the header of all that the venue sends."""
    ours, theirs = logon.get(tags.TARGET_SUB_ID), logon.get(tags.SENDER_SUB_ID)
    return ours[:_MAX_SUB_ID_BYTES], theirs[:_MAX_SUB_ID_BYTES]


def logon_answer(logon: Message, next_in: int) -> bytes:
    body = field(tags.ENCRYPT_METHOD, EncryptMethod.NONE)
    body += field(tags.HEART_BT_INT, logon.integer(tags.HEART_BT_INT))
    if logon.flag(tags.RESET_SEQ_NUM_FLAG):
        body += field(tags.RESET_SEQ_NUM_FLAG, YES)
    if next_expected(logon) >= 0:
        body += field(tags.NEXT_EXPECTED_MSG_SEQ_NUM, next_in)
    return body
