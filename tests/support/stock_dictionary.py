"""Holds a message against its dialect's QuickFIX dictionary, as a client that validates would.

It shares nothing with the venue's parser. `wire.capture` gives it all that the tests read.
"""

import re
import sys
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

PATH = Path(sys.prefix, "share/quickfix/FIX44.xml")
PATHS = {
    "fix44": PATH,
    "fix42": PATH.with_name("FIX42.xml"),
    "nasdaq": Path(__file__).parents[2] / "examples/quickfix/NASDAQ42.xml",
}
_TIME = r"\d\d:\d\d:\d\d(\.\d{3})?"
_PATTERNS = {
    r"-?(\d+(\.\d*)?|\.\d+)": "AMT FLOAT PERCENTAGE PRICE PRICEOFFSET QTY",
    r"-?\d+": "INT",
    r"\d+": "LENGTH NUMINGROUP SEQNUM",
    r"\d{8}": "LOCALMKTDATE UTCDATEONLY",
    rf"\d{{8}}-{_TIME}": "UTCTIMESTAMP",
    _TIME: "UTCTIMEONLY",
    "[YN]": "BOOLEAN",
    ".": "CHAR",
}


class Invalid(AssertionError):
    pass


def validate(raw, dialect="fix44"):
    """Raises Invalid. Without quickfix-py it checks nothing, and its own tests say they skipped."""
    if PATHS[dialect].exists():
        fields = [field.partition("=") for field in raw.decode("latin-1").split("\x01")[:-1]]
        try:
            _stock(dialect).check([(tag, value) for tag, _, value in fields])
        except Invalid as error:
            raise Invalid(f"{error} in {raw.replace(bytes([1]), b'|')}") from None


@cache
def _stock(dialect):
    return _Stock(ElementTree.parse(PATHS[dialect]).getroot())


class _Stock:
    def __init__(self, root):
        patterns = {kind: pattern for pattern, kinds in _PATTERNS.items() for kind in kinds.split()}
        self._root = root
        self._tags, self._patterns = {}, {}
        for field in root.find("fields"):
            tag = self._tags[field.get("name")] = field.get("number")
            pattern = "|".join(re.escape(value.get("enum")) for value in field)
            if pattern and field.get("type") == "MULTIPLEVALUESTRING":
                pattern = f"({pattern})( ({pattern}))*"
            pattern = pattern or patterns.get(field.get("type"), ".+")
            self._patterns[tag] = pattern
        self._layouts = {}

    def check(self, fields):
        for tag, value in fields:
            if tag not in self._patterns:
                raise Invalid(f"tag {tag} is undefined")
            if not re.fullmatch(self._patterns[tag], value, re.DOTALL):
                raise Invalid(f"tag {tag} cannot be {value!r}")
        msg_type, rest = fields[2][1], fields[::-1]
        if msg_type not in self._layouts:
            body = self._root.find(f"messages/message[@msgtype='{msg_type}']")
            nodes = [*self._root.find("header"), *body, *self._root.find("trailer")]
            self._layouts[msg_type] = self._layout(nodes, True)
        _take(rest, self._layouts[msg_type], ordered=False)
        if rest:
            raise Invalid(f"tag {rest[-1][0]} is repeated or out of place")

    def _layout(self, nodes, required):
        """By tag: its position, whether it is required, and its group's layout."""
        flat = list(self._flatten(nodes, required))
        return {
            self._tags[node.get("name")]: (at, needed, self._layout(node, True))
            for at, (node, needed) in enumerate(flat)
        }

    def _flatten(self, nodes, required):
        for node in nodes:
            needed = required and node.get("required") == "Y"
            if node.tag == "component":
                found = self._root.find(f"components/component[@name='{node.get('name')}']")
                yield from self._flatten(found, needed)
            else:
                yield node, needed


def _take(rest, layout, ordered):
    """Pops the fields of a message, or of one entry of a group, where their order matters."""
    seen, last = set(), -1
    while rest and rest[-1][0] in layout and rest[-1][0] not in seen:
        tag, value = rest[-1]
        position, _, group = layout[tag]
        if ordered and position < last:
            break
        rest.pop()
        seen.add(tag)
        last = position
        if group:
            opener, count = next(iter(group)), 0
            while rest and rest[-1][0] == opener:
                _take(rest, group, ordered=True)
                count += 1
            if count != int(value):
                raise Invalid(f"tag {tag} says {value}, and its group has {count}")
    if not ordered and rest:
        return
    for tag, (_, needed, _) in layout.items():
        if needed and tag not in seen:
            raise Invalid(f"tag {tag} is missing")
