"""The answer to a request that has no refusal of its own."""

from typing import Final

from strikeline_engine.reasons import Code, Reason
from strikeline_protocol.core.message import MAX_ID_BYTES, Message
from strikeline_protocol.core.session import Session
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import BusinessRejectReason, MsgType

_BUSINESS_REJECT_REASON: Final = {
    Code.UNKNOWN_REQUEST: BusinessRejectReason.UNKNOWN_ID,
    Code.UNKNOWN_SERIES: BusinessRejectReason.UNKNOWN_SECURITY,
    Code.CLASS_SERVED_ELSEWHERE: BusinessRejectReason.UNKNOWN_SECURITY,
    Code.FIELD_MISSING: BusinessRejectReason.CONDITIONALLY_REQUIRED_FIELD_MISSING,
    Code.NOT_AUTHORIZED: BusinessRejectReason.NOT_AUTHORIZED,
}
# A business reject names its message by the first of these that the message has.
_ID_TAGS: Final = [
    tags.CL_ORD_ID,
    tags.QUOTE_STATUS_REQ_ID,
    tags.QUOTE_ID,
    tags.CROSS_ID,
    tags.MD_REQ_ID,
    tags.MASS_STATUS_REQ_ID,
    tags.SECURITY_REQ_ID,
    tags.SECURITY_STATUS_REQ_ID,
    tags.TRAD_SES_REQ_ID,
]


def number_for(reason: Reason) -> bytes:
    return _BUSINESS_REJECT_REASON.get(reason.code, BusinessRejectReason.OTHER)


def reject(session: Session, message: Message, code: bytes, reason: Reason) -> None:
    message.focus_top()
    ids = [message.get(tag) for tag in _ID_TAGS]
    body = (
        field(tags.REF_MSG_TYPE, message.msg_type)
        + field(tags.BUSINESS_REJECT_REF_ID, max(ids, key=bool)[:MAX_ID_BYTES])
        + field(tags.BUSINESS_REJECT_REASON, code)
    )
    session.refuse(MsgType.BUSINESS_MESSAGE_REJECT, message, body, reason.text())
