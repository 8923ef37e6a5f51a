"""The FIX 4.4 dictionary against the FIX44.xml that QuickFIX ships."""

from xml.etree import ElementTree

import pytest

from strikeline_protocol.core import dictionary
from strikeline_protocol.fix44.dictionary import DICTIONARY
from tests.support import stock_dictionary

pytestmark = pytest.mark.skipif(
    not stock_dictionary.PATH.exists(), reason="quickfix-py is not installed"
)

# CustomerOrFirm and MaturityDay left FIX after 4.2, and options clients still send them.
ADDED = {204, 205}
# OrderID may name an order in the place of these.
WAIVED = {("F", 41), ("G", 41), ("AC", 41), ("H", 11)}
FORMATS = {
    dictionary.TEXT: "STRING MULTIPLEVALUESTRING COUNTRY CURRENCY EXCHANGE",
    dictionary.CHAR: "CHAR",
    dictionary.FLAG: "BOOLEAN",
    dictionary.INT: "INT",
    dictionary.NATURAL: "LENGTH SEQNUM",
    dictionary.COUNT: "NUMINGROUP",
    dictionary.DECIMAL: "AMT FLOAT PERCENTAGE PRICE PRICEOFFSET QTY",
    dictionary.TIMESTAMP: "UTCTIMESTAMP",
    dictionary.TIME: "UTCTIMEONLY",
    dictionary.DATE: "LOCALMKTDATE UTCDATEONLY",
    dictionary.MONTH: "MONTHYEAR",
    dictionary.DATA: "DATA",
}
TAKEN = "0 1 2 3 4 5 A D F G H S V W Z a e g i j q s x AF AB AC c"


@pytest.fixture(scope="module")
def stock():
    return ElementTree.parse(stock_dictionary.PATH).getroot()


def test_fields(stock):
    formats = {name: kind for kind, names in FORMATS.items() for name in names.split()}
    theirs = {
        int(each.get("number")): (each.get("name"), formats[each.get("type")])
        for each in stock.find("fields")
    }
    ours = {
        tag: (field.name, field.format)
        for tag, field in DICTIONARY.fields.items()
        if tag not in ADDED
    }
    assert ours == theirs


def test_values(stock):
    theirs = {
        int(each.get("number")): {value.get("enum") for value in each}
        for each in stock.find("fields")
        if each.get("name") != "MsgType" and each.get("type") != "BOOLEAN"
    }
    assert {tag: set(DICTIONARY.fields[tag].meanings) for tag in theirs} == theirs


def test_message_types(stock):
    assert {
        each.get("msgtype"): each.get("name") for each in stock.find("messages")
    } == DICTIONARY.message_names
    assert {
        kind for kind in DICTIONARY.message_names if DICTIONARY.layout_of(kind.encode()).readable
    } == set(TAKEN.split())


@pytest.mark.parametrize("msg_type", TAKEN.split())
def test_layouts(stock, msg_type):
    numbers = {each.get("name"): int(each.get("number")) for each in stock.find("fields")}
    components = {each.get("name"): each for each in stock.find("components")}

    def theirs(nodes, required=True):
        for node in nodes:
            needed = required and node.get("required") == "Y"
            if node.tag == "component":
                yield from theirs(components[node.get("name")], needed)
            else:
                yield numbers[node.get("name")], needed, list(theirs(node))

    def ours(layout):
        return [
            (
                tag,
                tag in layout.required or (msg_type, tag) in WAIVED,
                ours(layout.groups[tag]) if tag in layout.groups else [],
            )
            for tag in layout.tags
            if tag not in ADDED
        ]

    body = stock.find(f"messages/message[@msgtype='{msg_type}']")
    nodes = [*stock.find("header"), *body, *stock.find("trailer")]
    assert ours(DICTIONARY.layout_of(msg_type.encode())) == list(theirs(nodes))
