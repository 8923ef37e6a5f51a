"""Messages as they may be shown or logged: with anything that could be a password hidden.

This works on raw bytes, since a message that could not be parsed may hold a password all the same.
"""

import re
from typing import Final

from strikeline_protocol.core import tags
from strikeline_protocol.core.values import SessionMsgType

_PASSWORDS: Final = b"%d|%d" % (tags.PASSWORD, tags.NEW_PASSWORD)
# Some engines put credentials in these. Data may hold SOH, so all of the message from there is
# hidden.
_DATA: Final = b"%d|%d" % (tags.SECURE_DATA, tags.RAW_DATA)
# A bar covers messages typed by hand.
_SECRET: Final = re.compile(
    rb"((?:^|[\x01|])0*(?:" + _PASSWORDS + rb")=)[^\x01]*"
    rb"|((?:^|[\x01|])0*(?:" + _DATA + rb")=).*?(?=\x0110=\d{3}\x01$|\Z)",
    re.DOTALL,
)
_RUN_ON: Final = re.compile(f"({_PASSWORDS.decode()})=.*", re.DOTALL)
_HEAD: Final = re.compile(rb"8=FIX[.\w]*\x019=\d+\x0135=(\w\w?)\x01")
_BOUNDARY: Final = re.compile(rb"(?<=\x0110=\d{3}\x01)(?=8=FIX)")
# In a Logon or a UserRequest a password may be under a damaged or private tag, or hold SOH, so
# only the values of these tags are shown.
_HARMLESS: Final = frozenset(
    [
        b"%d" % tag
        for tag in [
            tags.BEGIN_STRING,
            tags.BODY_LENGTH,
            tags.CHECK_SUM,
            tags.MSG_SEQ_NUM,
            tags.MSG_TYPE,
            tags.POSS_DUP_FLAG,
            tags.SENDER_COMP_ID,
            tags.SENDER_SUB_ID,
            tags.SENDING_TIME,
            tags.TARGET_COMP_ID,
            tags.TARGET_SUB_ID,
            tags.POSS_RESEND,
            tags.ON_BEHALF_OF_COMP_ID,
            tags.ORIG_SENDING_TIME,
            tags.DELIVER_TO_COMP_ID,
            tags.RAW_DATA_LENGTH,
            tags.ENCRYPT_METHOD,
            tags.HEART_BT_INT,
            tags.RESET_SEQ_NUM_FLAG,
            tags.REF_MSG_TYPE,
            tags.MAX_MESSAGE_SIZE,
            tags.NO_MSG_TYPES,
            tags.MSG_DIRECTION,
            tags.TEST_MESSAGE_INDICATOR,
            tags.USERNAME,
            tags.NEXT_EXPECTED_MSG_SEQ_NUM,
        ]
    ]
)


def hide_secrets(message: bytes) -> bytes:
    message = _SECRET.sub(rb"\1\2***", message)
    head = _HEAD.match(message)
    if head is not None and head[1] not in (SessionMsgType.LOGON, SessionMsgType.USER_REQUEST):
        return message
    return b"\x01".join([_hide_field(each) for each in message.split(b"\x01")])


def hide_run_on(text: str) -> str:
    """For a value that may have lost its SOH, and run on into a password."""
    return _RUN_ON.sub(r"\1=***", text)


def show_garbled(piece: bytes) -> bytes:
    """Bytes that do not start a message may be the rest of a password, so are only counted."""
    return hide_secrets(piece) if _HEAD.match(piece) else b"(%d garbled bytes)" % len(piece)


def _hide_field(field: bytes) -> bytes:
    tag, equals, _ = field.partition(b"=")
    if not field or (equals and tag in _HARMLESS):
        return hide_run_on(field.decode("latin-1")).encode("latin-1")
    return tag + b"=***" if equals and tag.isdigit() else b"***"


def messages_in(chunk: bytes) -> list[bytes]:
    if not chunk.startswith(b"8=FIX"):
        return [chunk]  # what `show_garbled` put in the place of some bytes
    return [hide_secrets(message) for message in _BOUNDARY.split(chunk)]
