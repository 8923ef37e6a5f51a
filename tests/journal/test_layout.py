"""Format 2 may only grow. `layout.json` is what it had when last written out, by

    python -m tests.journal.test_layout

Write it out again after adding a field, a member or a kind of record, and never to pass a removal.
"""

import json
from enum import Enum
from pathlib import Path

import msgspec
from msgspec.inspect import EnumType, StructType, Type, multi_type_info

from strikeline_engine.stored import rows
from strikeline_engine.stored.packer import Packer
from strikeline_server.journal import contents

STORED = Path(__file__).with_name("layout.json")
ROOTS = [
    *rows.Row.__subclasses__(),
    rows.NewOrderRecord,
    contents.Header,
    contents.Batch,
    contents.Snapshot,
]


def layout():
    """By kind of record, each field with its default; and by enum, its values."""
    structs = {kind.__name__ for kind in every_struct()}
    found = {name: names for name, names in rows.legend().items() if name not in structs}
    seen = set()

    def visit(node):
        if isinstance(node, tuple):
            for each in node:
                visit(each)
        elif isinstance(node, EnumType):
            found.setdefault(node.cls.__name__, sorted(member.value for member in node.cls))
        elif isinstance(node, StructType):
            if node.cls not in seen:
                seen.add(node.cls)
                name = node.cls.__name__ + (f" tagged {node.tag}" if node.tag is not None else "")
                found[name] = [describe(field) for field in node.fields]
                visit(tuple(field.type for field in node.fields))
        elif isinstance(node, Type):
            visit(msgspec.structs.astuple(node))

    visit(multi_type_info(ROOTS))
    return dict(sorted(found.items()))


def describe(field):
    if field.required:
        return field.encode_name
    default = field.default_factory() if field.default is msgspec.NODEFAULT else field.default
    packed = msgspec.json.encode(default.value if isinstance(default, Enum) else default)
    return f"{field.encode_name}={packed.decode()}"


def breaks(then, now):
    """What would stop data that was written `then` from opening as it was."""
    positional = {name for name in then if name.split()[0] in contents.header_for([]).legend}
    for name, fields in then.items():
        current = now.get(name, [])
        yield from (f"{name} lost {each}" for each in fields if each not in current)
        if name in positional and current[: len(fields)] != fields:
            yield f"{name} may grow only at its end"
        is_enum = not any(kind.__name__ == name.split()[0] for kind in every_struct())
        added = [each for each in current if each not in fields and "=" not in each]
        yield from (f"{name}.{each} needs a default" for each in added if not is_enum)


def every_struct(base=msgspec.Struct):
    for kind in base.__subclasses__():
        if kind.__module__.startswith(("strikeline_engine", "strikeline_server.journal")):
            yield kind
            yield from every_struct(kind)


def test_data_that_was_written_earlier_still_means_the_same():
    assert list(breaks(json.loads(STORED.read_text()), layout())) == []


def test_what_has_been_added_is_written_out_so_that_it_is_held_too():
    assert layout() == json.loads(STORED.read_text())


def test_each_kind_of_break_is_named():
    now = layout()
    then = {
        "OrderRow": now["OrderRow"][1:],
        "Labels": [*now["Labels"], "colour=1"],
        "Instructions": ["iso=true", *now["Instructions"][1:]],
        "Capacity": now["Capacity"][::-1],
    }
    assert list(breaks(then, now)) == [
        "OrderRow may grow only at its end",
        "OrderRow.series needs a default",
        "Labels lost colour=1",
        "Instructions lost iso=true",
        "Capacity may grow only at its end",
    ]


def test_the_packer_writes_what_the_library_reads():
    edges = [0, 1 << 7, 1 << 16, 1 << 32, (1 << 63) - 1, -(1 << 62)]
    numbers = [each + step for each in edges for step in (-1, 0)]
    texts = ["", "é" * 15, "x" * 31, "x" * 32, "é" * 70_000]
    packer = Packer()
    packer.array(4)
    packer.array(len(numbers))
    for number in numbers:
        packer.number(number)
    packer.array(len(texts))
    for text in texts:
        packer.text(text.encode())
    sizes = [0, 15, 16, 255, 256, 65_535, 65_536]
    packer.array(len(sizes))
    for size in sizes:
        packer.binary(bytes(size))
    packer.array(len(sizes))
    for size in sizes:
        packer.array(size)
        packer.packed(bytes(size))
    assert msgspec.msgpack.decode(packer.take()) == [
        numbers,
        texts,
        [bytes(size) for size in sizes],
        [[0] * size for size in sizes],
    ]


if __name__ == "__main__":
    if found := list(breaks(json.loads(STORED.read_text()), layout())):
        raise SystemExit(f"earlier data would no longer open: {'; '.join(found)}")
    lines = [f" {json.dumps(name)}: {json.dumps(fields)}" for name, fields in layout().items()]
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
