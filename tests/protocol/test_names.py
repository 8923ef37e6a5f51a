"""Names stand for the dictionary's tags and values, and the server has none of either."""

import ast
import re
from pathlib import Path

import pytest

from strikeline_engine.reference.series import Listing
from strikeline_protocol.core import values as core_values
from strikeline_protocol.core.errors import SessionRejectReason
from strikeline_protocol.fix42 import dictionary as fix42
from strikeline_protocol.fix42 import tags as tags42
from strikeline_protocol.fix42 import values as values42
from strikeline_protocol.fix44 import tags, values
from strikeline_protocol.fix44.dialect import Fix44
from strikeline_protocol.fix44.dictionary import DICTIONARY, GLOSSARY
from strikeline_protocol.nasdaq import dictionary as nasdaq
from strikeline_protocol.nasdaq import tags as nasdaq_tags
from strikeline_protocol.nasdaq import values as nasdaq_values
from tests.protocol.harness import read

ROOT = Path(__file__).parents[2]
FIELDS = {field.name: field for field in GLOSSARY.values()}
FIELDS["SessionMsgType"] = FIELDS["MsgType"]
# The dictionary's name, where it is cut short or would mislead.
RENAMED = {
    "CxlRejResponseTo.ORDER_CANCEL_REPLACE_REQUEST": "order_cancel",
    "HandlInst.AUTOMATED_NO_INTERVENTION": "automated_execution_no_intervention",
    "MultiLegReportingType.INDIVIDUAL_LEG": "individual_leg_of_a_multi_leg_security",
    "QuoteRejectReason.EXCHANGE_CLOSED": "exchange",
    "QuoteRejectReason.INVALID_BID_ASK_SPREAD": "invalid_bid",
    "SecurityListRequestType.SECURITY_TYPE": "security_type_and",
}
# A field as prose names it, or one written out.
BARE_FIELD = re.compile(r"[a-z][A-Za-z]*\(\d+\)|(^|[\x01|])\d+=")
TAKES_A_TAG = {"has", "get", "equals", "identifier", "text", "flag", "choice", "integer", "decimal"}
TAKES_A_TAG |= {"seconds", "entries", "name_of"}


def squashed(name):
    return name.replace("_", "").lower()


def constants(holder):
    return {name: value for name, value in vars(holder).items() if name.isupper()}


def test_each_tag_has_its_field_s_name():
    named = constants(tags)
    assert named["MSG_TYPE"] == 35
    assert {squashed(name): tag for name, tag in named.items()} == {
        squashed(GLOSSARY[tag].name): tag for tag in named.values()
    }


@pytest.mark.parametrize(
    ("module", "tables"), [(tags42, fix42.TABLES), (nasdaq_tags, nasdaq.TABLES)]
)
def test_each_tag_that_a_dialect_adds_has_its_field_s_name(module, tables):
    added = dict(constants(module).items() - constants(tags).items())
    assert len(added) > 3
    assert {squashed(name): tag for name, tag in added.items()} == {
        squashed(tables.glossary[tag].name): tag for tag in added.values()
    }


@pytest.mark.parametrize(
    ("module", "glossary"),
    [
        (core_values, GLOSSARY),
        (values, GLOSSARY),
        (values42, fix42.GLOSSARY),
        (nasdaq_values, nasdaq.TABLES.glossary),
    ],
)
def test_each_value_has_its_meaning_s_name(module, glossary):
    fields = FIELDS | {field.name: field for field in glossary.values()}
    # The dictionary lists no values for these two fields.
    classes = [each for each in vars(module).values() if isinstance(each, type)]
    pairs = {
        f"{kind.__name__}.{name}": (name, fields[kind.__name__].meanings[value.decode()])
        for kind in classes
        if kind.__name__ not in ("BeginString", "CFICode")
        for name, value in constants(kind).items()
    }
    assert len(pairs) >= 10
    wrong = {
        key: meaning
        for key, (name, meaning) in pairs.items()
        if squashed(RENAMED.get(key, name)) != squashed(meaning)
    }
    assert wrong == {}


def test_each_session_reject_reason_is_in_the_dictionary():
    listed = FIELDS["SessionRejectReason"].meanings
    assert [each for each in SessionRejectReason if str(each.value) not in listed] == []


def test_each_application_message_with_a_layout_has_a_service():
    dialect = Fix44(Listing([]), "")
    session_types = {each.decode() for each in constants(core_values.SessionMsgType).values()}
    types = set(DICTIONARY.message_names) - session_types
    laid_out = {each for each in types if DICTIONARY.layout_of(each.encode()).readable}
    assert {each for each in types if dialect.service_of(read(each))} == laid_out


def bare_fix(source):
    """The lines that have a tag, a MsgType or a field's bytes. Docstrings may name fields."""
    nodes = list(ast.walk(ast.parse(source)))
    prose = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
    bare = [node for node in nodes if id(node) not in prose and is_bare(node)]
    bare += [node for node in nodes if isinstance(node, ast.Call) and is_bare_call(node)]
    return sorted({node.lineno for node in bare})


def is_bare(node):
    if isinstance(node, ast.Constant) and isinstance(node.value, str | bytes):
        text = node.value if isinstance(node.value, str) else node.value.decode("latin-1")
        return bool(BARE_FIELD.search(text))
    if isinstance(node, ast.ImportFrom) and node.module == "strikeline_protocol.core.wire":
        return any(each.name in ("field", "first_tag", "next_tag") for each in node.names)
    return isinstance(node, ast.Attribute) and node.attr == "msg_type"


def is_bare_call(call):
    if not isinstance(call.func, ast.Attribute):
        return False
    receiver, method = ast.unparse(call.func.value), call.func.attr
    if receiver.endswith("sender"):
        return method in ("send", "send_shared", "unnumbered")
    numbered = call.args and type(getattr(call.args[0], "value", None)) is int
    return method in TAKES_A_TAG and (numbered or receiver.endswith(("message", "logon")))


def test_the_server_has_no_tag_or_coded_value():
    files = list((ROOT / "server").rglob("*.py"))
    assert len(files) > 50
    # What reads old data folders is frozen, with the FIX that they hold.
    found = {file: bare_fix(file.read_text()) for file in files if "format1" not in file.parts}
    assert {file.name: lines for file, lines in found.items() if lines} == {}


@pytest.mark.parametrize(
    "source",
    [
        "first.get(554)",
        "message.flag(RESEND)",
        'body + b"912=Y\\x01"',
        'f"{name} needs Password(554)"',
        'message.msg_type == b"D"',
        'session.sender.send(b"8", body)',
        "from strikeline_protocol.core.wire import field",
    ],
)
def test_the_search_for_bare_fix_finds_it(source):
    assert bare_fix(source) == [1]


def test_the_core_names_no_version():
    files = list((ROOT / "protocol/strikeline_protocol/core").glob("*.py"))
    assert len(files) > 5
    assert [file.name for file in files if re.search(r"FIX.?4", file.read_text())] == []
