"""What the venue does with each field and coded value of each message that it takes.

The table is text, and the head of `fix44/field_classes.txt` describes it. It is also what refuses:
a field or value that it classes as refused needs no code anywhere else.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Final, final

from strikeline_engine.reasons import Code, Reason, Term, readable
from strikeline_protocol.core.dictionary import COUNT, DECIMAL, TEXT, Dictionary
from strikeline_protocol.core.message import Message

EVERY_MESSAGE: Final = "*"


class FieldClass(StrEnum):
    OBEYED = "obeyed"
    ECHOED = "echoed"
    HARMLESS = "harmless"
    REFUSED = "refused"


@final
@dataclass
class Line:
    """`items` are tags, `tag=value,value`, and the names of the dictionary's parts."""

    msg_types: list[str]
    field_class: FieldClass
    items: list[str]


@final
class MessageClasses:
    """A tag is in `fields` whatever its value, or in `values` with all that are not refused."""

    def __init__(self, fields: dict[int, FieldClass], values: dict[int, dict[bytes, FieldClass]]):
        self.fields = fields
        self.values = values
        refused = [tag for tag, each in fields.items() if each is FieldClass.REFUSED]
        watched = {*refused, *values}
        self.watched = bytes([tag in watched for tag in range(max([0, *watched]) + 1)])
        self.usual = [b""] * len(self.watched)
        for tag, codes in values.items():
            self.usual[tag] = b"".join([code for code in codes if len(code) == 1])

    def tags(self) -> set[int]:
        return {*self.fields, *self.values}


@final
class FieldClasses:
    def __init__(self, dictionary: Dictionary, text: str) -> None:
        self.lines: list[Line] = []
        self._dictionary = dictionary
        self._later_names: dict[int, str] = {}
        self._by_type: dict[bytes, MessageClasses] = {}
        for line in text.splitlines():
            words = line.partition("#")[0].split()
            if words and words[0] == "later":
                self._later_names[int(words[1])] = words[2]
            elif words and line.startswith(" "):
                self.lines[-1].items += words
            elif words:
                self.lines.append(Line(words[0].split(","), FieldClass(words[1]), words[2:]))

    def name_of(self, tag: int) -> str:
        later = self._later_names.get(tag)
        return f"{later}({tag})" if later else self._dictionary.name_of(tag)

    def of(self, msg_type: bytes) -> MessageClasses:
        found = self._by_type.get(msg_type)
        if found is None:
            found = self._by_type[msg_type] = self._classes(msg_type.decode())
        return found

    def refusal(self, message: Message) -> Reason | None:
        """Names the first field or value in it that is refused."""
        classes = self.of(message.msg_type)
        for tag, value in message.unusual(classes.watched, classes.usual):
            taken = classes.values.get(tag)
            if taken is None and not self._is_nothing(tag, value):
                text = f"{self.name_of(tag)} is not offered in {message.type_name()}"
                return Reason(Code.UNSUPPORTED, text, term=Term.FIELD)
            if taken is not None and value not in taken:
                for code in self._codes(tag, value, taken):
                    if code not in taken:
                        return self._refused_value(tag, code, taken)
        return None

    def _classes(self, msg_type: str) -> MessageClasses:
        """A later line overrules an earlier, but lists of values for a message add up."""
        fields: dict[int, FieldClass] = {}
        values: dict[int, dict[bytes, FieldClass]] = {}
        for scope in (EVERY_MESSAGE, msg_type):
            listed: dict[int, dict[bytes, FieldClass]] = {}
            for line in self.lines:
                for item in line.items if scope in line.msg_types else []:
                    name, _, codes = item.partition("=")
                    for tag in [int(name)] if name.isdigit() else self._dictionary.tags_of(name):
                        if codes:
                            fields.pop(tag, None)
                            values[tag] = listed.setdefault(tag, {})
                            for code in codes.encode().split(b","):
                                values[tag][code] = line.field_class
                        else:
                            values.pop(tag, None)
                            fields[tag] = line.field_class
        return MessageClasses(fields, values)

    def _is_nothing(self, tag: int, value: bytes) -> bool:
        """Many clients send 0 in each amount or count that they do not use."""
        field = self._dictionary.fields.get(tag)
        return (field is None or field.format in (DECIMAL, COUNT)) and not value.strip(b"-0.")

    def _codes(self, tag: int, value: bytes, taken: dict[bytes, FieldClass]) -> list[bytes]:
        """A number may be padded, and a field of letters may hold several, spaced or not."""
        field = self._dictionary.fields[tag]
        if field.format == DECIMAL and b"." in value:
            value = value.rstrip(b"0").rstrip(b".")
        if field.format != TEXT:
            return [value.lstrip(b"0") or b"0"]
        if any(len(code) > 1 for code in taken):
            return [value.upper()]
        return [bytes([code]) for code in value.replace(b" ", b"")]

    def _refused_value(self, tag: int, code: bytes, taken: dict[bytes, FieldClass]) -> Reason:
        shown = readable(code[:32])
        meaning = self._dictionary.fields[tag].meanings.get(shown, "").replace("_", " ")
        obeyed = [each for each, use in taken.items() if use is FieldClass.OBEYED]
        offered = readable(b", ".join(obeyed or list(taken)))
        what = (
            f"{self.name_of(tag)} {shown} ({meaning})"
            if meaning
            else f"{self.name_of(tag)} {shown}"
        )
        text = f"{what} is not offered; the venue takes {offered}"
        return Reason(Code.UNSUPPORTED, text, term=Term.FIELD)
