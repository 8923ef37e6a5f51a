"""How a client's message breaks FIX, with what the Reject(3) needs."""

from enum import IntEnum

from strikeline_protocol.core.dictionary import Dictionary


class SessionRejectReason(IntEnum):
    """The values of tag 373. A name is also the code that starts the Reject's Text(58)."""

    INVALID_TAG_NUMBER = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_FOR_MESSAGE = 2
    TAG_WITHOUT_VALUE = 4
    VALUE_OUT_OF_RANGE = 5
    INCORRECT_DATA_FORMAT = 6
    DECRYPTION_PROBLEM = 7
    COMPID_PROBLEM = 9
    SENDING_TIME_ACCURACY = 10
    INVALID_MSG_TYPE = 11
    TAG_REPEATED = 13
    TAG_OUT_OF_ORDER = 14
    GROUP_OUT_OF_ORDER = 15
    INCORRECT_GROUP_COUNT = 16
    DELIMITER_IN_VALUE = 17
    OTHER = 99


class Rejection(Exception):
    """`tag` is None when no one field is to blame. `code` stands in for the reason's name."""

    def __init__(
        self, reason: SessionRejectReason, tag: int | None, detail: str, code: str = ""
    ) -> None:
        self.reason = reason
        self.tag = tag
        self._detail = detail
        self._code = code or reason.name
        super().__init__(self._code, tag, detail)

    def text(self, dictionary: Dictionary) -> str:
        subject = "" if self.tag is None else dictionary.name_of(self.tag) + " "
        return f"{self._code}: {subject}{self._detail}"


def missing(tag: int) -> Rejection:
    return Rejection(SessionRejectReason.REQUIRED_TAG_MISSING, tag, "is required")


def over_limit(tag: int, detail: str) -> Rejection:
    return Rejection(SessionRejectReason.VALUE_OUT_OF_RANGE, tag, detail, "LIMIT_EXCEEDED")
