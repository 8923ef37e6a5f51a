"""What is kept of recent events. A start reads only the batches whose events it would keep."""

from itertools import groupby

import pytest

from strikeline_engine.commands import Cross, NewOrder
from strikeline_engine.events import Report
from strikeline_server.core import history
from strikeline_server.reporting import audit
from strikeline_server.reporting.narration import narrate
from strikeline_server.reporting.order_views import report_view
from tests.engine.stored import plain
from tests.journal.support import CALL


@pytest.mark.parametrize("resting", [0, history.MAX_EVENTS + 2_000])
def test_recent_events_and_records_are_as_before_the_kill(recover, data, resting):
    def kept(server):
        rows = [audit.rows(server.history, kind, "") for kind in audit.Kind]
        events = server.history.events.items()
        assert list(server.history.events.newest_first()) == events[::-1]
        assert len(events) == min(resting + 5, history.MAX_EVENTS)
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


def test_the_reports_of_a_flood_are_kept_packed_and_come_back_the_same(recover, data):
    server = recover(data)
    sequencer, sent = server.sequencer, []
    series = sequencer.rulebook.listing.find(CALL)
    for size in [3, 200, 200, 1, 70, 2]:
        for _ in range(size):
            at = len(sent)
            order = NewOrder("CUST1", b"%d" % at, series, at % 3 == 0, 1 + at % 5, 10_000)
            sent += [each for each in sequencer.submit(order) if isinstance(each, Report)]
        sequencer.flush()
    sequencer.journal.close()
    kept = server.history.events.items()
    assert list(server.history.events.newest_first()) == kept[::-1]
    assert [report_view(each, "") for each in kept] == [report_view(each, "") for each in sent]
    assert [narrate(each, "") for each in kept] == [narrate(each, "") for each in sent]
    is_remade = [now is not then for now, then in zip(kept, sent, strict=True)]
    assert [key for key, _ in groupby(is_remade)] == [False, True, False, True, False]
