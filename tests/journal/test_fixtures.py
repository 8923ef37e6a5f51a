"""Every release must open these folders. See fixtures/README.md before changing anything here."""

import json
import shutil
from typing import get_args

from msgspec import msgpack

from strikeline_server.journal.folder import DataFolder
from strikeline_server.journal.reading import read_batches
from strikeline_server.journal.upgrade.format1.commands import Command
from tests.journal.peer import original
from tests.journal.support import CALL, FIXTURES, PUT, open_orders, resend
from tests.support.wire import Received

FORMAT_1 = FIXTURES / "format-1"


def test_format_1_opens_as_its_clients_left_it(start, data):
    seen = json.loads((FORMAT_1 / "seen.json").read_text())
    sent = [Received(text.replace("|", "\x01").encode()) for text in seen["sent_to_cust1"]]
    shutil.copytree(FORMAT_1 / "data", data)
    venue = start((FORMAT_1 / "settings.toml").read_text())

    assert "warning" not in venue.log()
    assert open_orders(venue) == {"GTC-2": 9, "LAST": 3}
    for path, then in seen["views"].items():
        # Later releases may add fields.
        for now, before in zip(venue.api("GET", path), then, strict=True):
            assert now.items() >= before.items()
    assert venue.api("GET", "/api/clock")["time"].startswith("2026-01-06T15:00:01")
    risk = {(r["root"], r["percentage"], r["quotes"]) for r in venue.api("GET", "/api/risk")}
    assert risk == {("XYZ", "100", 0), ("ABC", "250.5", 0)}
    sessions = venue.api("GET", "/api/sessions")
    assert {s["comp_id"]: [s["next_in"], s["next_out"]] for s in sessions} == seen["numbers"]

    wire = venue.logon("CUST1", fields="", next_out=seen["numbers"]["CUST1"][0])
    assert [original(m) for m in resend(wire) if m[35] != "4"] == [original(m) for m in sent]
    wire.order("GTC-2", "buy", 1, "0.50", PUT)
    wire.expect(f"150=8|103=6|17={int(sent[-1][17]) + 1}")
    wire.order("NEXT", "sell", 1, "1.00", CALL)
    wire.expect(f"150=0|37={int(sent[-1][37]) + 1}")
    wire.order("TRADES", "sell", 1, "0.50", PUT)
    match_id = str(len(seen["views"]["/api/trades"]) + 1)
    assert [m[527] for m in wire.drain() if m.get(150) == "F"] == [match_id] * 2


def test_the_tail_of_format_1_has_every_kind_of_command_of_its_day(data):
    shutil.copytree(FORMAT_1 / "data", data, ignore=shutil.ignore_patterns("*1"))
    payloads = [batch.payload for _, batch in read_batches(DataFolder(data, read_only=True), 2)]
    kinds = {command[0] for payload in payloads for command in msgpack.decode(payload)[0]}
    assert kinds == {kind.__struct_config__.tag for kind in get_args(Command)}
