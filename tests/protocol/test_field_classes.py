"""Every field and coded value of every message that the venue takes has a class, and it holds.

After a change to `field_classes.txt`, write the tables in the docs again with

    python -m tests.protocol.test_field_classes
"""

from pathlib import Path

import pytest

from strikeline_engine.commands import Respond
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.rulebook import guest
from strikeline_protocol.core import dictionary
from strikeline_protocol.core.field_classes import FieldClass, FieldClasses
from strikeline_protocol.dialects import Dialects
from strikeline_protocol.fix42 import dictionary as fix42
from strikeline_protocol.fix44.dialect import Fix44
from strikeline_protocol.fix44.dictionary import DICTIONARY, FIELD_CLASSES, GLOSSARY, TABLES
from strikeline_protocol.nasdaq import dictionary as nasdaq
from strikeline_protocol.requests import BadRequest, DefinitionQuery, FeedRefusal, MarketDataQuery
from tests.protocol.harness import CALL, NOW, ORDER, START_US, listing, read

DOCS = Path(__file__).parents[2] / "docs"
MARK = "<!-- The rest is written by: python -m tests.protocol.test_field_classes -->\n"
TAKEN = [each for each in DICTIONARY.message_names if DICTIONARY.layout_of(each.encode()).readable]
FIELDS = GLOSSARY
QUOTE = f"55={CALL}|132=1.00|133=1.20|134=10|135=10"
LEGS = f"555=2|600={CALL}|623=1|624=1|600={CALL.replace('C000', 'P000')}|623=1|624=1"
SPREAD = f"54=1|55=XYZ|38=1|40=2|44=1.00|60={NOW}|{LEGS}"
# A good message of each type. A field that is added at the end joins the last group, if it can.
GOOD = {
    "D": ORDER,
    "F": f"11=B|41=A|55={CALL}|54=1|60={NOW}",
    "G": f"41=Z|{ORDER}",
    "AB": f"11=A|{SPREAD}",
    "AC": f"11=A|41=Z|{SPREAD}",
    "c": f"320=D|321=1|{LEGS}",
    "H": f"11=A|55={CALL}|54=1",
    "q": f"11=A|530=7|60={NOW}",
    "AF": "584=A|585=7",
    "s": f"548=X|549=1|550=0|55={CALL}|40=2|44=1.20|60={NOW}|"
    "552=2|54=1|11=B|38=1000|54=2|11=S|38=1000",
    "S": f"117=Q|{QUOTE}",
    "i": f"117=Q|296=1|302=1|304=1|295=1|299=1|{QUOTE}",
    "Z": f"117=Q|298=1|295=1|55={CALL}",
    "a": "55=XYZ",
    "W": f"55={CALL}|268=1|269=0|270=1.00|271=10",
    "V": f"262=V|263=0|264=0|267=1|269=0|146=1|55={CALL}",
    "x": "320=L|559=4",
    "e": f"324=E|55={CALL}|263=0",
    "g": "335=G|263=0",
}
SAMPLES = {
    dictionary.FLAG: "Y",
    dictionary.TIMESTAMP: NOW,
    dictionary.TIME: NOW[9:],
    dictionary.DATE: NOW[:8],
    dictionary.MONTH: NOW[:6],
}


def all_tags(layout):
    for tag in layout.tags:
        yield tag
        if tag in layout.groups:
            yield from all_tags(layout.groups[tag])


def unclassed(table, msg_type, fields=DICTIONARY):
    classes = table.of(msg_type.encode())
    tags = set(all_tags(fields.layout_of(msg_type.encode())))
    return sorted(tags - set(classes.fields) - set(classes.values))


@pytest.mark.parametrize("msg_type", TAKEN)
def test_every_field_is_classed(msg_type):
    assert unclassed(FIELD_CLASSES, msg_type) == []


@pytest.mark.parametrize("dialect", [fix42, nasdaq])
def test_every_field_of_the_other_dialects_is_classed(dialect):
    taken = set(dialect.DICTIONARY.readable_layouts()) - {"8", "9"}
    assert {"D", "F", "G"} < taken
    found = {each: unclassed(dialect.FIELD_CLASSES, each, dialect.DICTIONARY) for each in taken}
    assert {each: tags for each, tags in found.items() if tags} == {}


def test_a_field_that_is_left_out_is_found():
    table = FieldClasses(DICTIONARY, "* harmless Header Trailer\n2 obeyed 7")
    assert unclassed(table, "2") == [16]


# The code that reads each of these gives each of its values a meaning, or a refusal of its own.
WHOLLY_READ = {22, 35, 43, 97, 98, 123, 141, 167, 201, 204, 263, 265, 269, 298, 301, 456, 528, 552}
WHOLLY_READ |= {559, 7003}


@pytest.mark.parametrize("msg_type", TAKEN)
def test_every_coded_value_of_an_obeyed_field_is_classed(msg_type):
    classes = FIELD_CLASSES.of(msg_type.encode())
    obeyed = {tag for tag, use in classes.fields.items() if use is FieldClass.OBEYED}
    assert {tag for tag in obeyed if FIELDS[tag].meanings} <= WHOLLY_READ
    for tag, listed in classes.values.items():
        known = FIELDS[tag].meanings
        assert not known or {code.decode() for code in listed} <= set(known), tag


@pytest.mark.parametrize(("name", "also_read"), [("fix42", set()), ("nasdaq", {847})])
def test_the_other_dialects_class_every_message_and_coded_value_that_they_take(name, also_read):
    dialect = Dialects(listing(), "", {}).named(name)
    fields, tables = dialect.dictionary, dialect.tables
    taken = {each for each in fields.message_names if dialect.service_of(read(each))}
    assert {"D", "F", "G"} < taken <= set(fields.readable_layouts())
    for msg_type in map(str.encode, taken):
        classes = tables.field_classes.of(msg_type).fields
        obeyed = [t for t in all_tags(fields.layout_of(msg_type)) if classes.get(t) == "obeyed"]
        assert {tag for tag in obeyed if tables.glossary[tag].meanings} <= WHOLLY_READ | also_read


def test_every_application_message_has_a_sample():
    dialect = Fix44(listing(), "")
    assert set(GOOD) == {each for each in TAKEN if dialect.service_of(read(each))}


def refusal_of(msg_type, fields):
    message = read(msg_type, fields)
    assert message.rejection is None, message.rejection.text(DICTIONARY)
    request = Fix44(listing(), "").read(message, guest("C"), START_US)
    if isinstance(request, BadRequest):
        return request.reason
    if isinstance(request, DefinitionQuery):
        return request.subject if isinstance(request.subject, Reason) else None
    if isinstance(request, MarketDataQuery):
        return request.selection.reason if isinstance(request.selection, FeedRefusal) else None
    return getattr(
        request.entry if isinstance(request, Respond) else request, "reject_reason", None
    )


def with_field(msg_type, tag, value):
    """In the place of any that the sample has. A count gets an entry."""
    fields = GOOD[msg_type].split("|")
    given = [at for at, each in enumerate(fields) if each.startswith(f"{tag}=")]
    if given:
        fields[given[0]] = f"{tag}={value}"
    elif tag in DICTIONARY.fields and DICTIONARY.fields[tag].format == dictionary.COUNT:
        opener = DICTIONARY.stray_groups[tag].tags[0]
        fields.append(f"{tag}=1|{opener}={'DAY' if opener == 336 else sample_of(opener)}")
    else:
        fields.append(f"{tag}={value}")
    return "|".join(fields)


def sample_of(tag):
    field = DICTIONARY.fields.get(tag)
    return "7" if field is None else next(iter(field.meanings), SAMPLES.get(field.format, "7"))


def body_tags(msg_type, classed):
    """But for raw data and the members of groups, which cannot stand alone."""
    header = {*DICTIONARY.tags_of("Header"), *DICTIONARY.tags_of("Trailer")}
    members = {tag for group in DICTIONARY.stray_groups.values() for tag in group.tags}
    top = set(DICTIONARY.layout_of(msg_type.encode()).tags)
    for tag in classed:
        field = DICTIONARY.fields.get(tag)
        is_data = field is not None and field.format == dictionary.DATA
        if not is_data and tag not in header and (tag in top or tag not in members):
            yield tag


@pytest.mark.parametrize("msg_type", GOOD)
def test_a_refused_field_is_named_and_a_harmless_one_is_accepted(msg_type):
    fields = FIELD_CLASSES.of(msg_type.encode()).fields
    assert refusal_of(msg_type, GOOD[msg_type]) is None
    tried = set()
    for tag in body_tags(msg_type, fields):
        if fields[tag] in (FieldClass.REFUSED, FieldClass.HARMLESS) and tag not in (711, 54):
            value = sample_of(tag) if fields[tag] is FieldClass.HARMLESS else nonzero(tag)
            reason = refusal_of(msg_type, with_field(msg_type, tag, value))
            if fields[tag] is FieldClass.REFUSED:
                assert reason.text().startswith(f"UNSUPPORTED: {FIELD_CLASSES.name_of(tag)} ")
            else:
                assert reason is None, tag
            tried.add(fields[tag])
    assert FieldClass.HARMLESS in tried
    # These refuse nothing, or nothing outside a group.
    assert FieldClass.REFUSED in tried or msg_type in ("F", "H", "V")


def nonzero(tag):
    return "1" if sample_of(tag) == "0" else sample_of(tag)


@pytest.mark.parametrize("msg_type", GOOD)
def test_a_value_that_is_not_listed_is_refused_by_name(msg_type):
    for tag, listed in FIELD_CLASSES.of(msg_type.encode()).values.items():
        for code in {*DICTIONARY.fields[tag].meanings, *map(bytes.decode, listed)} or ["7"]:
            reason = refusal_of(msg_type, with_field(msg_type, tag, code))
            if code.encode() not in listed:
                assert reason.text().startswith("UNSUPPORTED: "), (tag, code)
                assert DICTIONARY.name_of(tag) in reason.message, (tag, code)
            elif listed[code.encode()] is FieldClass.HARMLESS:
                assert reason is None, (tag, code)


@pytest.mark.parametrize(
    ("more", "text"),
    [
        ("211=0|389=0.00|152=0|555=0|1138=0|15=usd|423=02|18=1 5|168=" + NOW, None),
        ("18=fh", None),
        (
            "18=1 K",
            "ExecInst(18) K (cancel on trading halt) is not offered; the venue takes 6, G, f, h",
        ),
        ("15=EUR", "Currency(15) EUR is not offered; the venue takes USD"),
        ("386=1|336=AFTER", "TradingSessionID(336) AFTER is not offered; the venue takes DAY, 1, "),
        ("1138=5", "DisplayQty(1138) is not offered in NewOrderSingle(D)"),
        ("555=1|600=XYZ", "NoLegs(555) is not offered in NewOrderSingle(D)"),
        ("59=3|110=2.5", "MinQty(110) 2.5 is not a number of contracts"),
        ("168=20260105-18:00:00", "EffectiveTime(168) is in the future, and no order is held"),
    ],
)
def test_what_an_order_is_told(more, text):
    reason = refusal_of("D", f"{ORDER}|{more}")
    assert (reason and reason.message[: len(text)]) == text


def test_a_cancel_may_repeat_whatever_its_order_said():
    assert refusal_of("F", f"{GOOD['F']}|40=P|59=7|18=K|211=1|15=EUR|555=1|600=X") is None


def table(tables, lines):
    fields, names = tables.glossary, tables.dictionary.message_names

    def shown(item):
        name, _, codes = item.partition("=")
        if not name.isdigit():
            return name
        tag = int(name)
        named = f"{fields[tag].name}({tag})" if tag in fields else tables.field_classes.name_of(tag)
        return f"{named} {codes.replace(',', ', ')}".rstrip()

    def messages(line):
        return ", ".join(
            "All" if each == "*" else f"{names[each]}({each})" for each in line.msg_types
        )

    rows = [
        f"| {messages(line)} | {line.field_class.value} | {'; '.join(map(shown, line.items))} |\n"
        for line in lines
    ]
    return "\n| Messages | Class | Fields and values |\n|---|---|---|\n" + "".join(rows)


PAGES = {
    "fix.md": table(TABLES, FIELD_CLASSES.lines),
    "fix42.md": table(fix42.TABLES, fix42.FIELD_CLASSES.lines[len(FIELD_CLASSES.lines) :]),
    "nasdaq.md": table(nasdaq.TABLES, nasdaq.FIELD_CLASSES.lines),
}


@pytest.mark.parametrize("page", PAGES)
def test_the_reference_shows_the_table(page):
    assert (DOCS / page).read_text().partition(MARK)[2] == PAGES[page]


if __name__ == "__main__":
    for name, text in PAGES.items():
        (DOCS / name).write_text((DOCS / name).read_text().partition(MARK)[0] + MARK + text)
