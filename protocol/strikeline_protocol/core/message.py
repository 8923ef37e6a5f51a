"""Reading one message: its fields, their formats, its groups, and then its values.

A Message is used over and over, and holds only positions in the bytes it was last given, so that
a field which nobody asks for is never copied. Values are read by tag from the part in focus: at
first the top level, or one entry of a group after `focus`.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from strikeline_engine.build import COMPILED
from strikeline_engine.reasons import readable
from strikeline_protocol.core import dictionary
from strikeline_protocol.core.dictionary import FORMATS, TAGS, Layout
from strikeline_protocol.core.errors import Fault, Rejection, missing, over_limit
from strikeline_protocol.core.formats import EXPECTED, MAX_NUMBER_LENGTH, conforms, two_digits
from strikeline_protocol.core.wire import SOH

MAX_FIELDS: Final = 100_000
MAX_GROUP_ENTRIES: Final = 5_000
MAX_ID_BYTES: Final = 128
# Numbers beyond this read as this, which every range check refuses.
HUGE: Final = 10**17
_SCALE: Final = 10_000


@final
class Message:
    def __init__(self) -> None:
        self.data = b""
        self.start: i64 = 0
        self.end: i64 = 0
        self.msg_type = b""
        self.fault: Rejection | None = None  # the first thing wrong with it
        self.inexact = False  # whether the last decimal read had more than four places
        self._count: i64 = 0
        self._has_undefined = False
        # By field number.
        self._tags = vec[i64]([0] * 64)
        self._starts = vec[i64]([0] * 64)
        self._ends = vec[i64]([0] * 64)
        self._after_group = vec[i64]([0] * 64)  # for a count; 0 for any other field
        self._after_entry = vec[i64]([0] * 64)  # for the first field of an entry
        # By tag: `_base` plus the field number. Raising `_base` empties the table at no cost.
        self._in_focus = vec[i64]([0] * TAGS)
        self._base: i64 = 1
        self._seen_in_entry = vec[i64]([0] * TAGS)
        self._entry_serial: i64 = 0

    def read(self, data: bytes, start: i64, end: i64) -> None:
        """Takes a frame that the framer has passed."""
        self.data, self.start, self.end = data, start, end
        self.fault = None
        self._has_undefined = False
        self._scan()
        self.msg_type = data[self._starts[2] : self._ends[2]]
        layout = dictionary.layout_of(self.msg_type)
        if layout is None:
            self._blame(Fault.INVALID_MSG_TYPE, 35, "is not a FIX 4.4 message type")
            self.focus_top()
        else:
            self._check_layout(layout)

    def raw(self) -> bytes:
        return self.data[self.start : self.end]

    def has(self, tag: i64) -> bool:
        return self._in_focus[tag] >= self._base

    def get(self, tag: i64) -> bytes:
        """Empty when the field is absent."""
        at = self._in_focus[tag] - self._base
        return self.data[self._starts[at] : self._ends[at]] if at >= 0 else b""

    def anywhere(self, tag: i64) -> bytes:
        """The first value of a tag that the standard lacks, whether or not it is inside a group."""
        if self._has_undefined:
            for at in range(self._count):
                if self._tags[at] == tag:
                    return self.data[self._starts[at] : self._ends[at]]
        return b""

    def equals(self, tag: i64, value: bytes) -> bool:
        at = self._in_focus[tag] - self._base
        if at < 0 or self._ends[at] - self._starts[at] != len(value):
            return False
        if not COMPILED:
            return self.get(tag) == value
        data, start = self.data, self._starts[at]
        offset: i64 = 0
        while offset < len(value) and data[start + offset] == value[offset]:
            offset += 1
        return offset == len(value)

    def identifier(self, tag: i64) -> bytes:
        """A value that the venue keeps or echoes, and therefore limits."""
        value = self.get(tag)
        if len(value) > MAX_ID_BYTES:
            raise over_limit(tag, f"is longer than the limit of {MAX_ID_BYTES} bytes")
        return value

    def text(self, tag: i64) -> str:
        return readable(self.get(tag)[:MAX_ID_BYTES])

    def flag(self, tag: i64) -> bool:
        at = self._in_focus[tag] - self._base
        return at >= 0 and self.data[self._starts[at]] == ord("Y")

    def choice(self, tag: i64, allowed: bytes, default: i64 = 0) -> i64:
        """The code of a one-character value, which must be among `allowed`."""
        at = self._in_focus[tag] - self._base
        if at < 0:
            return default
        value = self.data[self._starts[at]]
        if self._ends[at] - self._starts[at] != 1 or value not in allowed:
            words = f"is {self.text(tag)}, and must be one of {', '.join(allowed.decode())}"
            raise Rejection(Fault.VALUE_OUT_OF_RANGE, tag, words)
        return value

    def integer(self, tag: i64, default: i64 = -1) -> i64:
        """`default` too when the value is not all digits."""
        at = self._in_focus[tag] - self._base
        return self._natural(at, default) if at >= 0 else default

    def decimal(self, tag: i64) -> i64:
        """In ten-thousandths, and 0 when absent. Its format must have been checked."""
        self.inexact = False
        at = self._in_focus[tag] - self._base
        if at < 0:
            return 0
        data, position, end = self.data, self._starts[at], self._ends[at]
        negative = data[position] == ord("-")
        if negative:
            position += 1
        value: i64 = 0
        while position < end and data[position] != ord("."):
            value = min(value * 10 + (i64(data[position]) - 48) * _SCALE, HUGE)
            position += 1
        weight: i64 = _SCALE
        for position in range(position + 1, end):  # noqa: B020
            weight //= 10
            value += (i64(data[position]) - 48) * weight
            if not weight and data[position] != 48:
                self.inexact = True
        return -value if negative else value

    def seconds(self, tag: i64) -> i64:
        """A UTCTimestamp in whole seconds since 1970; -1 when absent or malformed."""
        at = self._in_focus[tag] - self._base
        if at < 0:
            return -1
        data, start = self.data, self._starts[at]
        if self.fault is not None and not conforms(
            dictionary.TIMESTAMP, data, start, self._ends[at]
        ):
            return -1
        # Count from March, so that the leap day comes last.
        year = two_digits(data, start) * 100 + two_digits(data, start + 2)
        month = two_digits(data, start + 4) - 3
        if month < 0:
            year, month = year - 1, month + 12
        days = year * 365 + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5
        days += two_digits(data, start + 6) - 719_469
        minutes = (days * 24 + two_digits(data, start + 9)) * 60 + two_digits(data, start + 12)
        return minutes * 60 + two_digits(data, start + 15)

    def entries(self, count_tag: i64) -> list[int]:
        """The entries of a group in the part in focus, each to be given to `focus`."""
        found: list[int] = []
        count = self._in_focus[count_tag] - self._base
        if count >= 0:
            entry = count + 1
            while entry < self._after_group[count]:
                found.append(entry)
                entry = self._after_entry[entry]
        return found

    def focus(self, entry: i64) -> None:
        self._focus(entry, self._after_entry[entry])

    def focus_top(self) -> None:
        self._focus(0, self._count)

    def pairs(self) -> list[tuple[int, bytes]]:
        return [
            (self._tags[at], self.data[self._starts[at] : self._ends[at]])
            for at in range(self._count)
        ]

    def _focus(self, at: i64, end: i64) -> None:
        self._base += MAX_FIELDS
        base, tags, in_focus, after_group = (
            self._base,
            self._tags,
            self._in_focus,
            self._after_group,
        )
        while at < end:
            tag = tags[at]
            if tag < TAGS and in_focus[tag] < base:
                in_focus[tag] = base + at
            at = max(after_group[at], at + 1)

    def _natural(self, at: i64, default: i64) -> i64:
        data, value = self.data, i64(0)
        for position in range(self._starts[at], self._ends[at]):
            digit = i64(data[position]) - 48
            if digit < 0 or digit > 9:
                return default
            value = min(value * 10 + digit, HUGE)
        return value if self._starts[at] < self._ends[at] else default

    def _blame(self, fault: Fault, tag: int | None, words: str) -> None:
        if self.fault is None:
            self.fault = Rejection(fault, tag, words)

    def _scan(self) -> None:
        """Finds each field and checks its format. Goes on past a fault, to find the header."""
        data, at, end = self.data, self.start, self.end
        tags, starts, ends, after_group = self._tags, self._starts, self._ends, self._after_group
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
            kind: i64 = FORMATS[tag] if tag < TAGS else dictionary.UNDEFINED
            if kind == dictionary.DATA:
                at = self._end_of_data(tag, count - 1, start)
            elif COMPILED:
                while data[at] != SOH:
                    at += 1
            else:
                at = data.index(SOH, at)
            if at == start:
                self._blame(Fault.TAG_WITHOUT_VALUE, tag, "has no value")
            elif kind == dictionary.UNDEFINED:
                self._has_undefined = True
            elif kind > dictionary.TEXT and not conforms(kind, data, start, at):
                self._blame_format(tag, kind, at - start)
            if count == len(tags):
                if count >= MAX_FIELDS:
                    self.fault = over_limit(tag, f"is past the limit of {MAX_FIELDS} fields")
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
        if self.fault is None:
            tag, equals, _ = self.data[start:end].partition(b"=")
            if not equals:
                words = "a value holds SOH, or a field has no '='"
                self._blame(Fault.DELIMITER_IN_VALUE, None, words)
            elif len(tag) < 10 and tag.removeprefix(b"-").isdigit():
                self._blame(Fault.INVALID_TAG_NUMBER, int(tag), "is not a valid tag")
            else:
                self._blame(Fault.INVALID_TAG_NUMBER, None, "a tag is not a number")
        return end + 1

    def _blame_format(self, tag: i64, kind: i64, length: i64) -> None:
        words = f"must be {EXPECTED[kind]}"
        if dictionary.INT <= kind <= dictionary.DECIMAL and length > MAX_NUMBER_LENGTH:
            words = f"is longer than the limit of {MAX_NUMBER_LENGTH} characters for a number"
        self._blame(Fault.INCORRECT_DATA_FORMAT, tag, words)

    def _end_of_data(self, tag: i64, previous: i64, start: i64) -> i64:
        """Data may hold SOH, so the field before it gives its length."""
        length_tag = 93 if tag == 89 else tag - 1
        if self._tags[previous] == length_tag:
            end = start + self._natural(previous, HUGE)
            if end < self.end - 7 and self.data[end] == SOH:
                return end
            self._blame(Fault.VALUE_OUT_OF_RANGE, length_tag, "is not the length of its data")
        return self.data.index(SOH, start)

    def _check_layout(self, layout: Layout) -> None:
        """Also puts the top level in focus."""
        self._base += MAX_FIELDS
        base, tags, in_focus, places = self._base, self._tags, self._in_focus, layout.places
        section: i64 = dictionary.HEADER
        at: i64 = 0
        while at < self._count:
            tag = tags[at]
            kind: i64 = FORMATS[tag] if tag < TAGS else dictionary.UNDEFINED
            repeated = tag < TAGS and in_focus[tag] >= base
            if tag < TAGS and not repeated:
                in_focus[tag] = base + at
            if kind == dictionary.UNDEFINED:
                at += 1
                continue
            place: i64 = places[tag]
            if place == dictionary.ABSENT:
                place = dictionary.BODY
            # The venue has no layout for a type that it does not take, so cannot judge its groups.
            if repeated and (layout.readable or place != dictionary.BODY):
                self._blame(Fault.TAG_REPEATED, tag, "appears more than once")
            elif place != section:
                if place == dictionary.HEADER or section == dictionary.TRAILER:
                    self._blame(Fault.TAG_OUT_OF_ORDER, tag, "is outside its part of the message")
                else:
                    section = place
            if kind == dictionary.COUNT and (layout.readable or place != dictionary.BODY):
                at = self._check_group(layout, at)
            else:
                at += 1
        self._check_required(layout)

    def _check_required(self, layout: Layout) -> None:
        for tag in layout.required:
            if not self.has(tag) and self.fault is None:
                self.fault = missing(tag)

    def _check_group(self, outer: Layout, count_at: i64) -> i64:
        """Marks out the entries; gives the number of the first field after the group."""
        tags, count_tag = self._tags, self._tags[count_at]
        at = count_at + 1
        group = outer.groups.get(count_tag) or dictionary.STRAY_GROUPS.get(count_tag)
        if group is None:
            return at
        declared = self._natural(count_at, 0)
        if declared > MAX_GROUP_ENTRIES and self.fault is None:
            self.fault = over_limit(count_tag, f"is over the limit of {MAX_GROUP_ENTRIES} entries")
        opener: i64 = group.tags[0]
        found: i64 = 0
        # A series may be named by SecurityID(48) alone, where the standard wants Symbol(55) first.
        while at < self._count and (tags[at] == opener or (opener == 55 and tags[at] == 48)):
            end = self._check_entry(group, at)
            self._after_entry[at] = end
            at = end
            found += 1
        self._after_group[count_at] = at
        if found != declared:
            stray = tags[at] if at < self._count and tags[at] < TAGS else 0
            if group.places[stray] == dictionary.BODY and stray not in outer.tags:
                words = f"needs {dictionary.name_of(opener)} first in each entry"
                self._blame(Fault.GROUP_OUT_OF_ORDER, count_tag, words)
            else:
                words = f"says {declared}, and the group has {found}"
                self._blame(Fault.INCORRECT_GROUP_COUNT, count_tag, words)
        return at

    def _check_entry(self, group: Layout, first: i64) -> i64:
        self._entry_serial += 1
        serial, seen, tags, places = (
            self._entry_serial,
            self._seen_in_entry,
            self._tags,
            group.places,
        )
        opener: i64 = group.tags[0]
        at = first
        while at < self._count:
            tag = tags[at]
            kind: i64 = FORMATS[tag] if tag < TAGS else dictionary.UNDEFINED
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
