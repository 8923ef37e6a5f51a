"""FIX fields as bytes, built once from their names, so that sending costs only a `%`."""

from strikeline_protocol.core.wire import field

SOH = b"\x01"
# Values to fill in later with `%`.
TEXT, NUMBER = b"%b", b"%d"
# A value to capture in a regular expression.
CAPTURED = b"([^\x01]+)"


def fields(values: dict[int, bytes | str | int]) -> bytes:
    """Fields in the order given. One with an empty value is left out."""
    return b"".join(field(tag, value) for tag, value in values.items())


def mark(tag: int, value: bytes | None = None) -> bytes:
    """What to search replies for: a whole field, or with no value the start of one."""
    return b"%b%d=%b" % (SOH, tag, b"" if value is None else value + SOH)
