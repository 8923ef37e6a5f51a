"""The coded values of the session messages, whatever the version: a class for each field."""

from typing import Final

YES: Final = b"Y"
NO: Final = b"N"


class SessionMsgType:
    HEARTBEAT: Final = b"0"
    TEST_REQUEST: Final = b"1"
    RESEND_REQUEST: Final = b"2"
    REJECT: Final = b"3"
    SEQUENCE_RESET: Final = b"4"
    LOGOUT: Final = b"5"
    LOGON: Final = b"A"
    BUSINESS_MESSAGE_REJECT: Final = b"j"
    USER_REQUEST: Final = b"BE"


class EncryptMethod:
    NONE: Final = b"0"
