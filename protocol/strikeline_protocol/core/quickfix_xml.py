"""A dictionary in the XML form that QuickFIX and its ports read."""

from typing import Final
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from strikeline_protocol.core import dictionary
from strikeline_protocol.core.dictionary import Dictionary, Field, Layout
from strikeline_protocol.core.values import SessionMsgType

_TYPES: Final[dict[int, str]] = {
    dictionary.TEXT: "STRING",
    dictionary.CHAR: "CHAR",
    dictionary.FLAG: "BOOLEAN",
    dictionary.INT: "INT",
    dictionary.NATURAL: "INT",
    dictionary.COUNT: "NUMINGROUP",
    dictionary.DECIMAL: "FLOAT",
    dictionary.TIMESTAMP: "UTCTIMESTAMP",
    dictionary.TIME: "UTCTIMEONLY",
    dictionary.DATE: "LOCALMKTDATE",
    dictionary.MONTH: "MONTHYEAR",
    dictionary.DATA: "DATA",
}
_LAST_NUMBERED_SESSION_TYPE: Final = SessionMsgType.LOGOUT


def quickfix_xml(known: Dictionary, lists: list[int]) -> str:
    """Of the messages that have a layout. `lists` are the fields that may hold several values."""
    _, major, minor = known.begin_string.decode().split(".")
    root = Element("fix", {"type": "FIX", "major": major, "minor": minor, "servicepack": "0"})
    parts = {name: SubElement(root, name) for name in ("header", "messages", "trailer")}
    for name, layout in known.readable_layouts().items():
        code = name.encode()
        is_session = code <= _LAST_NUMBERED_SESSION_TYPE or code == SessionMsgType.LOGON
        facts = {"name": known.message_names[name], "msgtype": name}
        message = SubElement(parts["messages"], "message", facts)
        message.set("msgcat", "admin" if is_session else "app")
        _add_layout(message, known, layout, dictionary.BODY)
        if code == SessionMsgType.LOGON:
            _add_layout(parts["header"], known, layout, dictionary.HEADER)
            _add_layout(parts["trailer"], known, layout, dictionary.TRAILER)
    SubElement(root, "components")
    fields = SubElement(root, "fields")
    for tag, field in sorted(known.fields_in_use().items()):
        _add_field(fields, field, tag in lists)
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _add_layout(parent: Element, known: Dictionary, layout: Layout, place: int) -> None:
    for tag in layout.tags:
        if layout.places[tag] == place:
            group, required = layout.groups.get(tag), "Y" if tag in layout.expected else "N"
            facts = {"name": known.fields[tag].name, "required": required}
            node = SubElement(parent, "field" if group is None else "group", facts)
            if group is not None:
                _add_layout(node, known, group, dictionary.BODY)


def _add_field(parent: Element, field: Field, is_list: bool) -> None:
    kind = "MULTIPLEVALUESTRING" if is_list else _TYPES[field.format]
    node = SubElement(parent, "field", {"number": str(field.tag), "name": field.name, "type": kind})
    for code, meaning in field.meanings.items():
        SubElement(node, "value", {"enum": code, "description": meaning.upper()})
