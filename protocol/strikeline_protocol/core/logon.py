"""What a Logon says, whether it is valid, and its answer. The server decides who may log on."""

from typing import Final

from strikeline_protocol.core import tags
from strikeline_protocol.core.formats import HUGE
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.values import YES, EncryptMethod, SessionMsgType
from strikeline_protocol.core.wire import field

MAX_CLOCK_SKEW_S: Final = 120
MAX_HEARTBEAT_S: Final = 86_400
_MAX_SUB_ID_BYTES: Final = 64
# For the text of the server's own refusals.
COMP_ID_FIELD: Final = "SenderCompID(49)"
PASSWORD_FIELD: Final = "Password(554)"


def is_logon(message: Message) -> bool:
    return message.msg_type == SessionMsgType.LOGON


def comp_id_of(logon: Message) -> str:
    return logon.text(tags.SENDER_COMP_ID)


def password_of(logon: Message) -> bytes:
    return logon.get(tags.PASSWORD)


def check_logon(message: Message, venue: str, now_us: int) -> str | None:
    """Why a connection's first message is no valid Logon."""
    spoken = message.dictionary.begin_string
    if not message.equals(tags.BEGIN_STRING, spoken):
        found = message.text(tags.BEGIN_STRING)
        return f"BeginString(8) is {found}, and this venue speaks {spoken.decode()}"
    if not is_logon(message):
        found = message.text(tags.MSG_TYPE)
        return f"the first message has MsgType(35) {found}, and must be a Logon (A)"
    if message.rejection is not None:
        return message.rejection.text(message.dictionary)
    if message.text(tags.TARGET_COMP_ID) != venue:
        return f"TargetCompID(56) is {message.text(tags.TARGET_COMP_ID)}, and this venue is {venue}"
    if abs(message.seconds(tags.SENDING_TIME) - now_us // 1_000_000) > MAX_CLOCK_SKEW_S:
        found = message.text(tags.SENDING_TIME)
        return f"SendingTime(52) {found} is over {MAX_CLOCK_SKEW_S} s from UTC now"
    if message.integer(tags.ENCRYPT_METHOD) != int(EncryptMethod.NONE):
        return "EncryptMethod(98) must be 0"
    if not 0 <= message.integer(tags.HEART_BT_INT) <= MAX_HEARTBEAT_S:
        return f"HeartBtInt(108) must be from 0 to {MAX_HEARTBEAT_S}"
    if not 0 < message.integer(tags.MSG_SEQ_NUM) < HUGE:
        return "MsgSeqNum(34) must be 1 or more, and under 10^17"
    if message.flag(tags.RESET_SEQ_NUM_FLAG) and message.integer(tags.MSG_SEQ_NUM) != 1:
        return "with ResetSeqNumFlag(141)=Y, MsgSeqNum(34) must be 1"
    return None


def answering_sub_ids(logon: Message) -> tuple[bytes, bytes]:
    """The Logon's SubIDs the other way round, for the header of all that the venue sends."""
    ours, theirs = logon.get(tags.TARGET_SUB_ID), logon.get(tags.SENDER_SUB_ID)
    return ours[:_MAX_SUB_ID_BYTES], theirs[:_MAX_SUB_ID_BYTES]


def logon_answer(logon: Message, next_in: int) -> bytes:
    body = field(tags.ENCRYPT_METHOD, EncryptMethod.NONE)
    body += field(tags.HEART_BT_INT, logon.integer(tags.HEART_BT_INT))
    if logon.flag(tags.RESET_SEQ_NUM_FLAG):
        body += field(tags.RESET_SEQ_NUM_FLAG, YES)
    if logon.integer(tags.NEXT_EXPECTED_MSG_SEQ_NUM) >= 0:
        body += field(tags.NEXT_EXPECTED_MSG_SEQ_NUM, next_in)
    return body
