"""What a session rejects in any message's header, and how a reject points at its message."""

from typing import Final

from strikeline_protocol.core import tags
from strikeline_protocol.core.errors import Rejection, SessionRejectReason
from strikeline_protocol.core.logon import MAX_CLOCK_SKEW_S
from strikeline_protocol.core.message import MAX_ID_BYTES, Message
from strikeline_protocol.core.wire import field

# On a reject, each third-party routing tag comes back as its opposite.
_REVERSED: Final = {
    tags.ON_BEHALF_OF_COMP_ID: tags.DELIVER_TO_COMP_ID,
    tags.ON_BEHALF_OF_SUB_ID: tags.DELIVER_TO_SUB_ID,
    tags.ON_BEHALF_OF_LOCATION_ID: tags.DELIVER_TO_LOCATION_ID,
    tags.DELIVER_TO_COMP_ID: tags.ON_BEHALF_OF_COMP_ID,
    tags.DELIVER_TO_SUB_ID: tags.ON_BEHALF_OF_SUB_ID,
    tags.DELIVER_TO_LOCATION_ID: tags.ON_BEHALF_OF_LOCATION_ID,
}
_MAX_MSG_TYPE_BYTES: Final = 16


def wrong_origin(message: Message, client: bytes, venue: bytes, now_us: int) -> Rejection | None:
    """Whether it has others' CompIDs, or a stale time. An empty value is rejected elsewhere."""
    if not message.equals(tags.SENDER_COMP_ID, client) and message.get(tags.SENDER_COMP_ID):
        return _wrong_comp_id(tags.SENDER_COMP_ID, client)
    if not message.equals(tags.TARGET_COMP_ID, venue) and message.get(tags.TARGET_COMP_ID):
        return _wrong_comp_id(tags.TARGET_COMP_ID, venue)
    sent_s = message.seconds(tags.SENDING_TIME)
    if sent_s == -1 or abs(sent_s - now_us // 1_000_000) <= MAX_CLOCK_SKEW_S:
        return None
    detail = f"is over {MAX_CLOCK_SKEW_S} s from the venue's clock"
    return Rejection(SessionRejectReason.SENDING_TIME_ACCURACY, tags.SENDING_TIME, detail)


def reference_to(message: Message) -> bytes:
    """The fields that start a reject of either level."""
    message.focus_top()
    route = [field(back, message.get(tag)[:MAX_ID_BYTES]) for tag, back in _REVERSED.items()]
    return b"".join(route) + field(tags.REF_SEQ_NUM, message.integer(tags.MSG_SEQ_NUM))


def reject_body(message: Message, rejection: Rejection) -> bytes:
    body = field(tags.REF_TAG_ID, "" if rejection.tag is None else rejection.tag)
    body += field(tags.REF_MSG_TYPE, message.msg_type[:_MAX_MSG_TYPE_BYTES])
    # Versions differ in the reasons that they have, and the field is optional.
    reason = str(rejection.reason.value)
    if reason in message.dictionary.fields[tags.SESSION_REJECT_REASON].meanings:
        body += field(tags.SESSION_REJECT_REASON, reason)
    return body


def _wrong_comp_id(tag: int, right: bytes) -> Rejection:
    return Rejection(SessionRejectReason.COMPID_PROBLEM, tag, f"must be {right.decode()}")
