"""Writes the busy rows as MessagePack, a field at a time. msgspec reads them, and writes the rest.

To hand msgspec a row, compiled code would first have to make a Python object of every number.
"""

from fractions import Fraction
from typing import Final, TypeVar, final

import msgspec
from librt.strings import BytesWriter, write_i64_be, write_u16_be, write_u32_be
from mypy_extensions import i64, u8, u16, u32

from strikeline_engine.commands import NewOrder, QuoteEntry
from strikeline_engine.instructions import NO_INSTRUCTIONS, Instructions, Labels
from strikeline_engine.label_memo import LabelMemo
from strikeline_engine.reference.series import Series
from strikeline_engine.stored.rows import NewOrderRecord

# The first byte of each kind of value, as the MessagePack specification has them.
_EMPTY_MAP: Final = 0x80
_SHORT_ARRAY: Final = 0x90
_SHORT_TEXT: Final = 0xA0
_NIL: Final = 0xC0
_FALSE: Final = 0xC2
_TRUE: Final = 0xC3
_BYTES_8: Final = 0xC4
_UNSIGNED_16: Final = 0xCD
_UNSIGNED_32: Final = 0xCE
_SIGNED_64: Final = 0xD3
_ARRAY_16: Final = 0xDC
_ARRAY_32: Final = 0xDD
_LARGEST: Final = 1 << 61
_KEPT_BYTES: Final = 1 << 20
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS  # compiled code looks up an imported name at each use
_Member = TypeVar("_Member")  # a bound would be checked at each call


@final
class Packer:
    def __init__(self) -> None:
        self._out = BytesWriter()
        # One order after another has the very same instructions.
        self._instructions: Instructions | None = None
        self._packed_instructions = b""

    def take(self) -> bytes:
        packed = self._out.getvalue()
        if len(packed) > _KEPT_BYTES:
            self._out = BytesWriter()  # give a burst's buffer back
        else:
            self._out.truncate(0)
        return packed

    def clear(self) -> None:
        self._out.truncate(0)

    def array(self, length: i64) -> None:
        """Starts an array, whose values come next."""
        out = self._out
        if length < 16:
            out.append(u8(_SHORT_ARRAY + length))
        elif length < 1 << 16:
            out.append(_ARRAY_16)
            write_u16_be(out, u16(length))
        else:
            out.append(_ARRAY_32)
            write_u32_be(out, u32(length))

    def open_array(self) -> None:
        """First of all, for an array whose length only `take_array` will give."""
        self._out.append(_ARRAY_32)
        write_u32_be(self._out, 0)

    def take_array(self, length: i64) -> bytes:
        for at in range(i64(4)):
            self._out[4 - at] = u8(length >> 8 * at & 0xFF)
        return self.take()

    def number(self, value: i64) -> None:
        out = self._out
        if 0 <= value < 1 << 7:
            out.append(u8(value))
        elif 0 <= value < 1 << 16:
            out.append(_UNSIGNED_16)
            write_u16_be(out, u16(value))
        elif 0 <= value < 1 << 32:
            out.append(_UNSIGNED_32)
            write_u32_be(out, u32(value))
        else:
            out.append(_SIGNED_64)
            write_i64_be(out, value)

    def amount(self, value: int) -> None:
        if -_LARGEST < value < _LARGEST:
            self.number(value)
        else:
            self.value(storable(value))

    def wide_number(self, value: i64) -> None:
        """Always five bytes, so that it can be changed in place."""
        self._out.append(_UNSIGNED_32)
        write_u32_be(self._out, u32(value))

    def flag(self, value: bool) -> None:
        self._out.append(u8(_TRUE if value else _FALSE))

    def nothing(self) -> None:
        self._out.append(_NIL)

    def defaults(self) -> None:
        """A Record in which every field has its default."""
        self._out.append(_EMPTY_MAP)

    def member(self, members: list[_Member], member: _Member) -> None:
        """Its position among `members`, which are all of its enum's."""
        position: i64 = 0
        for each in members:
            if each is member:
                break
            position += 1
        self._out.append(u8(position))

    def binary(self, value: bytes) -> None:
        size = i64(len(value))
        if size >= 1 << 8:
            self.value(value)
            return
        write_u16_be(self._out, u16(_BYTES_8 << 8 | size))
        if size:
            self._out.write(value)

    def text(self, utf_8: bytes) -> None:
        size = i64(len(utf_8))
        if size < 32:
            self._out.append(u8(_SHORT_TEXT + size))
            self._out.write(utf_8)
        else:
            self.value(utf_8.decode())

    def labels(self, labels: Labels) -> None:
        self._out.write(_LABELS.written(labels))

    def instructions(self, instructions: Instructions) -> None:
        if instructions is _NO_INSTRUCTIONS:
            self.defaults()
            return
        if instructions is not self._instructions:
            self._instructions, self._packed_instructions = instructions, _encode(instructions)
        self._out.write(self._packed_instructions)

    def value(self, value: object) -> None:
        """Anything else, by way of msgspec."""
        if value is None:
            self._out.append(_NIL)
        else:
            self._out.write(_encode(value))

    def packed(self, values: bytes) -> None:
        self._out.write(values)

    def quote_entry(self, entry: QuoteEntry) -> None:
        """A QuoteEntryRow."""
        self.array(10 if entry.valid_until_us else 9)
        if entry.series is None:
            self.nothing()
        else:
            self.text(entry.series.symbol_bytes)
        self.number(entry.bid)
        self.number(entry.bid_size)
        self.number(entry.ask)
        self.number(entry.ask_size)
        self.binary(entry.entry_id)
        self.binary(entry.set_id)
        self.labels(entry.labels)
        self.value(entry.reject_reason)
        if entry.valid_until_us:
            self.number(entry.valid_until_us)


def storable(amount: int) -> int | str:
    """A sum with no limit is stored as text once it nears what MessagePack can hold."""
    return amount if -_LARGEST < amount < _LARGEST else str(amount)


def _as_stored(value: object) -> object:
    """For what a Record may hold that msgspec does not know."""
    if isinstance(value, Series):
        return value.symbol
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, NewOrder):
        return msgspec.convert(value, NewOrderRecord, from_attributes=True)
    if isinstance(value, QuoteEntry):
        packer = Packer()
        packer.quote_entry(value)
        return msgspec.Raw(packer.take())
    raise TypeError(f"no way to store {type(value).__name__}")


_encode: Final = msgspec.msgpack.Encoder(enc_hook=_as_stored).encode
_LABELS: Final = LabelMemo(_encode)
