"""Commands that no client can send as such, because a port makes them or stops them first."""

from strikeline_engine.commands import Quotes, SetRisk
from strikeline_engine.events import OrderRejected
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.risk_limit import RiskChange
from tests.engine.harness import Venue


def test_an_order_that_could_not_be_read_is_rejected():
    venue = Venue()
    venue.order("C1", "buy 1 at 1.00", reject_reason=Reason(Code.UNSUPPORTED, "a stop order"))
    assert venue.last(OrderRejected).reason.text() == "UNSUPPORTED: a stop order"


def test_a_quote_that_could_not_be_read_is_refused():
    reason = Reason(Code.UNSUPPORTED, "indicative")
    unreadable = Quotes(owner="MM1", quote_id=b"Q", entries=[], reject_reason=reason)
    assert Venue().send(unreadable) == ["MM1 quote refused: UNSUPPORTED"]


def test_a_cross_with_no_sides_is_refused():
    assert Venue().cross(None, "1.10", sides="") == ["cross recorded: QCC_UNEQUAL_SIDES"]


def test_a_first_risk_setting_needs_a_percentage():
    command = SetRisk(owner="MM1", root="ABC", change=RiskChange(window_ms=1_000))
    assert Venue().send(command) == ["refused: INVALID_RISK_SETTING"]


def test_a_participant_that_the_engine_has_never_met_has_no_orders():
    venue = Venue()
    venue.order("C1", "buy 1 at 1.00")
    assert venue.order_status("NOBODY", "C1") is None
