"""A start reads only the batches whose events it would keep."""

import pytest

from strikeline_engine.commands import Cross, NewOrder
from strikeline_server.core import history
from strikeline_server.reporting import audit
from tests.engine.stored import plain
from tests.journal.support import CALL


@pytest.mark.parametrize("resting", [0, history.MAX_EVENTS + 2_000])
def test_recent_events_and_records_are_as_before_the_kill(recover, data, resting):
    def kept(server):
        rows = [audit.rows(server.history, kind, "") for kind in audit.Kind]
        events = server.history.events.items()
        return rows, len(events), plain(events[:50] + events[-50:])

    server = recover(data)
    sequencer = server.sequencer
    series = sequencer.rulebook.listing.find(CALL)
    sequencer.execute(Cross("CUST1", b"REFUSED", series, 10_000, []))
    sequencer.execute(NewOrder("CUST1", b"B", series, True, 1, 10_000))
    sequencer.execute(NewOrder("CUST2", b"S", series, False, 1, 10_000))
    for at in range(resting):
        sequencer.submit(NewOrder("CUST1", b"%d" % at, series, True, 1, 10_000))
        if at % 1_000 == 999:
            sequencer.flush()
    before = kept(server)
    sequencer.journal.close()
    assert [len(rows) for rows in before[0]] == [1, 1, 0, 0, 0]

    server = recover(data)
    server.sequencer.journal.close()
    assert kept(server) == before
