"""Reading one message: its fields, their formats, its groups, and then its values.

A Message is used over and over, and holds only positions in the bytes it was last given, so that
a field which nobody asks for is never copied. Values are read by tag from the part in focus: at
first the top level, or one entry of a group after `focus`.

Any tag can be read. One that the dictionary lacks belongs to no group, so its first value in the
message is found whatever the focus. Only such a message pays for that search.
"""

from typing import Final, final

from librt.strings import BytesWriter, read_i64_le, write_i64_le
from librt.vecs import vec
from mypy_extensions import i64

from strikeline_engine.build import COMPILED
from strikeline_engine.reasons import readable
from strikeline_protocol.core import dictionary
from strikeline_protocol.core.dictionary import Dictionary, Layout
from strikeline_protocol.core.errors import Rejection, SessionRejectReason, missing, over_limit
from strikeline_protocol.core.formats import (
    EXPECTED,
    HUGE,
    MAX_NUMBER_LENGTH,
    conforms,
    is_among,
    is_equal,
    read_decimal,
    read_natural,
    read_seconds,
)
from strikeline_protocol.core.tags import (
    MSG_TYPE,
    ORIG_SENDING_TIME,
    POSS_DUP_FLAG,
    POSS_RESEND,
    SIGNATURE,
    SIGNATURE_LENGTH,
)
from strikeline_protocol.core.wire import SOH, find_soh

MAX_FIELDS: Final = 100_000
MAX_GROUP_ENTRIES: Final = 5_000
MAX_ID_LENGTH: Final = 128  # in characters, of up to four bytes each
MAX_ID_BYTES: Final = 4 * MAX_ID_LENGTH


@final
class Message:
    def __init__(self, known: Dictionary) -> None:
        self.dictionary = known
        self.data = b""
        self.start: i64 = 0
        self.end: i64 = 0
        self.msg_type = b""
        self.rejection: Rejection | None = None  # the first thing wrong with it
        self.inexact = False  # whether the last decimal read had more than four places
        self._count: i64 = 0
        self._formats = known.formats
        # Tags under this are looked up in `_in_focus`: none, if the message has an undefined one.
        self._direct: i64 = 0
        # By field number.
        self._tags = vec[i64]([0] * 64)
        self._starts = vec[i64]([0] * 64)
        self._ends = vec[i64]([0] * 64)
        self._after_group = vec[i64]([0] * 64)  # for a count; 0 for any other field
        self._after_entry = vec[i64]([0] * 64)  # for the first field of an entry
        # By tag: `_base` plus the field number. Raising `_base` empties the table at no cost.
        self._in_focus = vec[i64]([0] * len(known.formats))
        self._base: i64 = 1
        self._seen_in_entry = vec[i64]([0] * len(known.formats))
        self._entry_serial: i64 = 0
        self._key = BytesWriter()

    def read(self, data: bytes, start: i64, end: i64) -> None:
        """Takes a frame that the framer has passed."""
        self.data, self.start, self.end = data, start, end
        self.rejection = None
        self._direct = len(self._formats)
        self._scan()
        self.msg_type = data[self._starts[2] : self._ends[2]]
        layout = self.dictionary.layout_of(self.msg_type)
        if layout is None:
            detail = f"is not a {self.dictionary.version} message type"
            self._blame(SessionRejectReason.INVALID_MSG_TYPE, MSG_TYPE, detail)
            self.focus_top()
        else:
            self._check_layout(layout)

    def raw(self) -> bytes:
        return self.data[self.start : self.end]

    def type_name(self) -> str:
        """As prose writes it: `NewOrderSingle(D)`. The type must be in the dictionary."""
        msg_type = self.msg_type.decode()
        return f"{self.dictionary.message_names[msg_type]}({msg_type})"

    def may_be_resent(self) -> bool:
        """Whether its sender says that the same request may have come under another number."""
        return self.flag(POSS_RESEND)

    def first_sent_s(self) -> i64:
        """When a message that is sent again under its own number was first sent, or else -1."""
        return self.seconds(ORIG_SENDING_TIME) if self.flag(POSS_DUP_FLAG) else -1

    def has(self, tag: i64) -> bool:
        return self._in_focus[tag] >= self._base if tag < self._direct else self._find(tag) >= 0

    def get(self, tag: i64) -> bytes:
        """Empty when the field is absent."""
        at = self._in_focus[tag] - self._base if tag < self._direct else self._find(tag)
        return self.data[self._starts[at] : self._ends[at]] if at >= 0 else b""

    def equals(self, tag: i64, value: bytes) -> bool:
        at = self._in_focus[tag] - self._base if tag < self._direct else self._find(tag)
        return at >= 0 and is_equal(self.data, self._starts[at], self._ends[at], value)

    def identifier(self, tag: i64) -> bytes:
        """A value that the venue keeps or echoes, and therefore limits."""
        value = self.get(tag)
        if len(value) > MAX_ID_LENGTH and len(readable(value)) > MAX_ID_LENGTH:
            raise over_limit(tag, f"is longer than the limit of {MAX_ID_LENGTH} characters")
        return value

    def text(self, tag: i64) -> str:
        return readable(self.get(tag))[:MAX_ID_LENGTH]

    def flag(self, tag: i64) -> bool:
        at = self._in_focus[tag] - self._base if tag < self._direct else self._find(tag)
        return at >= 0 and self.data[self._starts[at]] == ord("Y")

    def choice(self, tag: i64, allowed: bytes) -> bytes:
        """A one-character value, which must be among `allowed`. Empty when absent."""
        value = self.get(tag)
        if len(value) > 1 or (len(value) == 1 and not is_among(value[0], allowed)):
            detail = f"is {self.text(tag)}, and must be one of {', '.join(allowed.decode())}"
            raise Rejection(SessionRejectReason.VALUE_OUT_OF_RANGE, tag, detail)
        return value

    def integer(self, tag: i64, default: i64 = -1) -> i64:
        """`default` too when the value is not all digits."""
        at = self._in_focus[tag] - self._base if tag < self._direct else self._find(tag)
        return (
            read_natural(self.data, self._starts[at], self._ends[at], default)
            if at >= 0
            else default
        )

    def decimal(self, tag: i64) -> i64:
        """In ten-thousandths, and 0 when absent. The dictionary must say it is one."""
        self.inexact = False
        at = self._in_focus[tag] - self._base if tag < self._direct else self._find(tag)
        if at < 0:
            return 0
        value, self.inexact = read_decimal(self.data, self._starts[at], self._ends[at])
        return value

    def seconds(self, tag: i64) -> i64:
        """A UTCTimestamp in whole seconds since 1970; -1 when absent or malformed."""
        at = self._in_focus[tag] - self._base if tag < self._direct else self._find(tag)
        return read_seconds(self.data, self._starts[at], self._ends[at]) if at >= 0 else i64(-1)

    def key_of(self, tags: list[int]) -> bytes:
        """Equal for two messages just when those fields are. A count stands for its whole group."""
        out, data = self._key, self.data
        out.truncate(0)
        for tag in tags:
            at = self._find(tag)
            if at >= 0:
                start, end = self._starts[at], self._ends[max(self._after_group[at] - 1, at)]
                if COMPILED and end + 8 <= len(data):
                    length = len(out) + end - start
                    for offset in range(start, end, 8):
                        write_i64_le(out, read_i64_le(data, offset))
                    out.truncate(length)
                else:
                    out.write(data[start:end])
            out.append(SOH)
        return out.getvalue()

    def entries(self, count_tag: i64) -> list[int]:
        """The entries of a group in the part in focus, each to be given to `focus`."""
        found: list[int] = []
        count = self._find(count_tag)
        if count >= 0:
            entry = count + 1
            while entry < self._after_group[count]:
                found.append(entry)
                entry = self._after_entry[entry]
        return found

    def fields_of(self, entry: i64) -> dict[int, bytes]:
        """Reads an entry of a group without moving the focus."""
        return {
            self._tags[at]: self.data[self._starts[at] : self._ends[at]]
            for at in range(entry, self._after_entry[entry])
        }

    def focus(self, entry: i64) -> None:
        self._focus(entry, self._after_entry[entry])

    def focus_as(self, entry: i64, stand_ins: dict[int, int]) -> None:
        """As `focus`. Each key of `stand_ins` then reads as the field whose tag is its value."""
        self.focus(entry)
        for tag, own in stand_ins.items():
            self._in_focus[tag] = self._in_focus[own]

    def focus_top(self) -> None:
        self._focus(0, self._count)

    def pairs(self) -> list[tuple[int, bytes]]:
        return [
            (self._tags[at], self.data[self._starts[at] : self._ends[at]])
            for at in range(self._count)
        ]

    def unusual(self, watched: bytes, usual: list[bytes]) -> list[tuple[int, bytes]]:
        """The watched fields, wherever they stand, that do not have a usual one-character value.

        Both tables are by tag.
        """
        found: list[tuple[int, bytes]] = []
        data, tags, size = self.data, self._tags, i64(len(watched))
        for at in range(self._count):
            tag = tags[at]
            if tag < size and watched[tag]:
                start, end = self._starts[at], self._ends[at]
                if end - start != 1 or not is_among(data[start], usual[tag]):
                    found.append((tag, data[start:end]))
        return found

    def _find(self, tag: i64) -> i64:
        """The field's number; negative when it is absent."""
        if tag < len(self._formats) and self._formats[tag] != dictionary.UNDEFINED:
            return self._in_focus[tag] - self._base
        if not self._direct:
            for at in range(self._count):
                if self._tags[at] == tag:
                    return at
        return -1

    def _focus(self, at: i64, end: i64) -> None:
        self._base += MAX_FIELDS
        base, in_focus, after_group = self._base, self._in_focus, self._after_group
        tags, size = self._tags, i64(len(self._formats))
        while at < end:
            tag = tags[at]
            if tag < size and in_focus[tag] < base:
                in_focus[tag] = base + at
            at = max(after_group[at], at + 1)

    def _blame(self, reason: SessionRejectReason, tag: int | None, detail: str) -> None:
        if self.rejection is None:
            self.rejection = Rejection(reason, tag, detail)

    def _scan(self) -> None:
        """Finds each field and checks its format. Goes on past an error, to find the header."""
        data, at, end = self.data, self.start, self.end
        tags, starts, ends, after_group = self._tags, self._starts, self._ends, self._after_group
        formats, size = self._formats, i64(len(self._formats))
        count: i64 = 0
        while at < end:
            tag: i64 = 0
            first = at
            code = i64(data[at])
            while 48 <= code <= 57 and at - first < 9:
                tag = tag * 10 + code - 48
                at += 1
                code = data[at]
            if code != ord("=") or not tag:
                at = self._pass_bad_tag(first)
                continue
            at += 1
            start = at
            kind: i64 = formats[tag] if tag < size else dictionary.UNDEFINED
            if kind == dictionary.DATA:
                at = self._end_of_data(tag, count - 1, start)
            else:
                at = find_soh(data, at)
            if at == start:
                self._blame(SessionRejectReason.TAG_WITHOUT_VALUE, tag, "has no value")
            elif kind == dictionary.UNDEFINED:
                self._direct = 0
            elif kind > dictionary.TEXT and not conforms(kind, data, start, at):
                self._blame_format(tag, kind, at - start)
            if count == len(tags):
                if count >= MAX_FIELDS:
                    self.rejection = over_limit(tag, f"is past the limit of {MAX_FIELDS} fields")
                    break
                self._grow()
                tags, starts, ends = self._tags, self._starts, self._ends
                after_group = self._after_group
            tags[count], starts[count], ends[count], after_group[count] = tag, start, at, 0
            count += 1
            at += 1
        self._count = count

    def _grow(self) -> None:
        size = min(2 * len(self._tags), MAX_FIELDS)
        self._tags = _longer(self._tags, size)
        self._starts = _longer(self._starts, size)
        self._ends = _longer(self._ends, size)
        self._after_group = _longer(self._after_group, size)
        self._after_entry = _longer(self._after_entry, size)

    def _pass_bad_tag(self, start: i64) -> i64:
        end = self.data.index(SOH, start)
        if self.rejection is None:
            tag, equals, _ = self.data[start:end].partition(b"=")
            if not equals:
                detail = "a value holds SOH, or a field has no '='"
                self._blame(SessionRejectReason.DELIMITER_IN_VALUE, None, detail)
            elif len(tag) < 10 and tag.removeprefix(b"-").isdigit():
                self._blame(SessionRejectReason.INVALID_TAG_NUMBER, int(tag), "is not a valid tag")
            else:
                self._blame(SessionRejectReason.INVALID_TAG_NUMBER, None, "a tag is not a number")
        return end + 1

    def _blame_format(self, tag: i64, kind: i64, length: i64) -> None:
        detail = f"must be {EXPECTED[kind]}"
        if dictionary.INT <= kind <= dictionary.DECIMAL and length > MAX_NUMBER_LENGTH:
            detail = f"is longer than the limit of {MAX_NUMBER_LENGTH} characters for a number"
        self._blame(SessionRejectReason.INCORRECT_DATA_FORMAT, tag, detail)

    def _end_of_data(self, tag: i64, previous: i64, start: i64) -> i64:
        """Data may hold SOH, so the field before it gives its length."""
        length_tag = SIGNATURE_LENGTH if tag == SIGNATURE else tag - 1
        if self._tags[previous] == length_tag:
            end = start + read_natural(
                self.data, self._starts[previous], self._ends[previous], HUGE
            )
            if end < self.end - 7 and self.data[end] == SOH:
                return end
            self._blame(
                SessionRejectReason.VALUE_OUT_OF_RANGE, length_tag, "is not the length of its data"
            )
        return self.data.index(SOH, start)

    def _check_layout(self, layout: Layout) -> None:
        """Also puts the top level in focus."""
        self._base += MAX_FIELDS
        base, tags, in_focus, places = self._base, self._tags, self._in_focus, layout.places
        formats, size = self._formats, i64(len(self._formats))
        section: i64 = dictionary.HEADER
        at: i64 = 0
        while at < self._count:
            tag = tags[at]
            kind: i64 = formats[tag] if tag < size else dictionary.UNDEFINED
            if kind == dictionary.UNDEFINED:
                at += 1
                continue
            repeated = in_focus[tag] >= base
            if not repeated:
                in_focus[tag] = base + at
            place: i64 = places[tag]
            if place == dictionary.ABSENT:
                place = dictionary.BODY
            # The venue has no layout for a type that it does not take, so cannot judge its groups.
            if repeated and (layout.readable or place != dictionary.BODY):
                self._blame(SessionRejectReason.TAG_REPEATED, tag, "appears more than once")
            elif place != section:
                if place == dictionary.HEADER or section == dictionary.TRAILER:
                    self._blame(
                        SessionRejectReason.TAG_OUT_OF_ORDER,
                        tag,
                        "is outside its part of the message",
                    )
                else:
                    section = place
            if kind == dictionary.COUNT and (layout.readable or place != dictionary.BODY):
                at = self._check_group(layout, at)
            else:
                at += 1
        self._check_required(layout)

    def _check_required(self, layout: Layout) -> None:
        for tag in layout.required:
            if self._in_focus[tag] < self._base and self.rejection is None:
                self.rejection = missing(tag)

    def _check_group(self, outer: Layout, count_at: i64) -> i64:
        """Marks out the entries; gives the number of the first field after the group."""
        tags, count_tag = self._tags, self._tags[count_at]
        at = count_at + 1
        group = outer.groups.get(count_tag) or self.dictionary.stray_groups.get(count_tag)
        if group is None:
            return at
        declared = read_natural(self.data, self._starts[count_at], self._ends[count_at], 0)
        if declared > MAX_GROUP_ENTRIES and self.rejection is None:
            self.rejection = over_limit(
                count_tag, f"is over the limit of {MAX_GROUP_ENTRIES} entries"
            )
        opener: i64 = group.tags[0]
        found: i64 = 0
        while at < self._count and (tags[at] == opener or tags[at] == group.other_opener):
            end = self._check_entry(group, at)
            self._after_entry[at] = end
            at = end
            found += 1
        self._after_group[count_at] = at
        if found != declared:
            stray = tags[at] if at < self._count and tags[at] < len(group.places) else 0
            if group.places[stray] == dictionary.BODY and stray not in outer.tags:
                detail = f"needs {self.dictionary.name_of(opener)} first in each entry"
                self._blame(SessionRejectReason.GROUP_OUT_OF_ORDER, count_tag, detail)
            else:
                detail = f"says {declared}, and the group has {found}"
                self._blame(SessionRejectReason.INCORRECT_GROUP_COUNT, count_tag, detail)
        return at

    def _check_entry(self, group: Layout, first: i64) -> i64:
        self._entry_serial += 1
        serial, seen, places = self._entry_serial, self._seen_in_entry, group.places
        tags, formats, size = self._tags, self._formats, i64(len(self._formats))
        opener: i64 = group.tags[0]
        at = first
        while at < self._count:
            tag = tags[at]
            kind: i64 = formats[tag] if tag < size else dictionary.UNDEFINED
            if kind == dictionary.UNDEFINED:
                at += 1
                continue
            place = places[tag]
            if place == dictionary.ENCLOSING or seen[tag] == serial:
                break
            if tag == opener and at > first and tags[first] == opener:
                break
            seen[tag] = serial
            # Only a group's own groups nest in it, which bounds the depth.
            if kind == dictionary.COUNT and place != dictionary.BODY:
                break
            at = self._check_group(group, at) if kind == dictionary.COUNT else at + 1
        return at


def _longer(values: vec[i64], size: i64) -> vec[i64]:
    longer = vec[i64]([0] * size)
    for at in range(len(values)):
        longer[at] = values[at]
    return longer
