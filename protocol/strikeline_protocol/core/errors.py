"""A fault in a client's message, with what the Reject(3) needs."""

from enum import IntEnum

from strikeline_protocol.core.dictionary import name_of


class Fault(IntEnum):
    """SessionRejectReason(373)."""

    INVALID_TAG_NUMBER = 0
    REQUIRED_TAG_MISSING = 1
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
    """`tag` is None when no one field is at fault. `code` stands in for the fault's name."""

    def __init__(self, fault: Fault, tag: int | None, words: str, code: str = "") -> None:
        self.fault = fault
        self.tag = tag
        subject = "" if tag is None else name_of(tag) + " "
        self.text = f"{code or fault.name}: {subject}{words}"
        super().__init__(self.text)


def missing(tag: int) -> Rejection:
    return Rejection(Fault.REQUIRED_TAG_MISSING, tag, "is required")


def over_limit(tag: int, words: str) -> Rejection:
    return Rejection(Fault.VALUE_OUT_OF_RANGE, tag, words, "LIMIT_EXCEEDED")
