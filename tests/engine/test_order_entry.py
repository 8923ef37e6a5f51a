import pytest

from strikeline_engine.commands import CancelOrder, MassCancel
from strikeline_engine.events import CancelRejected, OrderRejected, Report
from strikeline_engine.prices import Increments
from strikeline_engine.reasons import Code, Reason
from tests.engine.harness import CALL, OTHER_CLASS, PUT, Venue


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("buy 0 at 1.00", "INVALID_QUANTITY"),
        ("buy -1 at 1.00", "INVALID_QUANTITY"),
        ("buy 1000001 at 1.00", "INVALID_QUANTITY"),
        ("buy 1 at 0", "INVALID_PRICE"),
        ("buy 1 at -1.00", "INVALID_PRICE"),
        ("buy 1 at 100000", "INVALID_PRICE"),
        ("buy 1 at 1.01", "INVALID_INCREMENT"),
        ("buy 1 at 3.05", "INVALID_INCREMENT"),
        ("buy 1 at 1.00 opening", "SERIES_ALREADY_OPEN"),
    ],
)
def test_bad_terms_are_rejected(text, code):
    assert Venue().order("C1", text) == [f"C1 rejected: {code}"]


@pytest.mark.parametrize(
    ("increments", "good", "bad"),
    [("standard", "2.95", "2.99"), ("penny", "2.99", "3.01"), ("penny-all", "3.01", "3.015")],
)
def test_each_class_has_its_own_increments(increments, good, bad):
    venue = Venue(increments=Increments(increments))
    assert venue.order("C1", f"buy 1 at {good}") == ["C1 accepted"]
    assert venue.order("C2", f"buy 1 at {bad}") == ["C2 rejected: INVALID_INCREMENT"]


def test_the_largest_order_trades_and_is_remembered():
    venue = Venue(increments=Increments.PENNY_ALL)
    venue.order("C1", "buy 1000000 at 99999.99")
    venue.order("C2", "sell 1000000 at market")
    assert venue.engine.find_order("C1", b"C1").notional == 999_999_900 * 1_000_000


def test_an_unlisted_series_or_a_fault_in_the_message_is_rejected():
    venue = Venue()
    assert venue.order("C1", "buy 1 at 1.00", "NONE") == ["C1 rejected: UNKNOWN_SERIES"]
    venue.order("C1", "buy 1 at 1.00", fault=Reason(Code.UNSUPPORTED, "a stop order"))
    assert venue.last(OrderRejected).reason.text() == "UNSUPPORTED: a stop order"


def test_a_clordid_is_spent_by_acceptance_and_only_for_its_owner():
    venue = Venue()
    venue.order("C1", "buy 0 at 1.00", name="A")
    assert venue.order("C1", "buy 1 at 1.00", name="A") == ["A accepted"]
    assert venue.order("C1", "buy 1 at 1.00", name="A") == ["A rejected: DUPLICATE_CLORDID"]
    assert venue.order("C2", "sell 1 at 1.00", name="A") == ["A accepted", "A sells 1 at 1.00 to A"]
    assert venue.order("C1", "buy 1 at 1.00", name="A") == ["A rejected: DUPLICATE_CLORDID"]


@pytest.mark.parametrize(
    ("terms", "code"), [("market", "NO_LIQUIDITY"), ("1.20 ioc", "IOC_UNFILLED")]
)
def test_market_and_ioc_orders_never_rest(terms, code):
    venue = Venue()
    venue.order("F1", "sell 5 at 1.20")
    assert venue.order("C1", f"buy 8 at {terms}") == [
        "C1 accepted",
        "C1 buys 5 at 1.20 from F1",
        f"C1 cancelled: {code}",
    ]
    assert venue.top() == "- x -"


def test_an_fok_trades_whole_or_not_at_all():
    venue = Venue()
    venue.order("F1", "sell 5 at 1.20")
    venue.order("F2", "sell 5 at 1.25")
    venue.order("F3", "sell 5 at 1.30")
    assert venue.order("C1", "buy 11 at 1.25 fok") == ["C1 accepted", "C1 cancelled: FOK_UNFILLED"]
    assert venue.order("C2", "buy 10 at 1.25 fok") == [
        "C2 accepted",
        "C2 buys 5 at 1.20 from F1",
        "C2 buys 5 at 1.25 from F2",
    ]


def test_a_cancel_works_once():
    venue = Venue()
    venue.order("C1", "buy 5 at 1.00")
    assert venue.cancel("C1") == ["C1 cancelled"]
    assert venue.top() == "- x -"
    assert venue.cancel("C1") == ["cancel of C1 refused: TOO_LATE"]
    assert venue.last(CancelRejected).status == "cancelled"


def test_a_cancel_needs_ones_own_order_and_a_new_clordid():
    venue = Venue()
    venue.order("C1", "buy 5 at 1.00")
    assert venue.send(CancelOrder("C2", b"X", b"C1")) == ["cancel of C1 refused: UNKNOWN_ORDER"]
    assert venue.send(CancelOrder("C1", b"C1", b"C1")) == [
        "cancel of C1 refused: DUPLICATE_CLORDID"
    ]


def test_only_the_latest_clordid_cancels():
    venue = Venue()
    venue.order("C1", "buy 5 at 1.00")
    venue.replace("C1", "buy 5 at 1.05")
    assert venue.cancel("C1") == ["cancel of C1 refused: UNKNOWN_ORDER"]
    assert venue.cancel("C1.2") == ["C1.2 cancelled"]


@pytest.mark.parametrize(
    ("size", "answer", "first"),
    [(9, "9 open, in place", "C1.2"), (10, "10 open", "C2"), (11, "11 open", "C2")],
)
def test_a_replace_keeps_its_place_only_by_lowering_the_size(size, answer, first):
    venue = Venue()
    venue.order("C1", "buy 10 at 1.00")
    venue.order("C2", "buy 10 at 1.00")
    assert venue.replace("C1", f"buy {size} at 1.00") == [f"C1.2 replaces C1, {answer}"]
    assert venue.order("F1", "sell 1 at 1.00") == ["F1 accepted", f"F1 sells 1 at 1.00 to {first}"]


def test_a_replace_at_a_new_price_comes_in_anew():
    venue = Venue()
    venue.order("C1", "buy 10 at 1.00")
    venue.order("F1", "sell 4 at 1.10")
    assert venue.replace("C1", "buy 9 at 1.15") == [
        "C1.2 replaces C1, 9 open",
        "C1.2 buys 4 at 1.10 from F1",
    ]
    assert venue.top() == "1.15 (5) x -"


@pytest.mark.parametrize(
    ("size", "answer", "status", "top"),
    [
        (5, "1 open, in place", "partially-filled", "1.00 (1) x -"),
        (4, "0 open", "filled", "- x -"),
        (3, "0 open", "filled", "- x -"),
    ],
)
def test_a_replace_gives_the_new_total(size, answer, status, top):
    venue = Venue()
    venue.order("C1", "buy 10 at 1.00")
    venue.order("F1", "sell 4 at 1.00")
    assert venue.replace("C1", f"buy {size} at 1.00") == [f"C1.2 replaces C1, {answer}"]
    assert (venue.last(Report).status, venue.top()) == (status, top)


@pytest.mark.parametrize(
    ("text", "series", "code"),
    [
        ("sell 5 at 1.00", None, "ORDER_MISMATCH"),
        ("buy 5 at 1.00", PUT, "ORDER_MISMATCH"),
        ("buy 5 at 1.01", CALL, "INVALID_INCREMENT"),
        ("buy 0 at 1.00", None, "INVALID_QUANTITY"),
    ],
)
def test_a_refused_replace_leaves_the_order_alone(text, series, code):
    venue = Venue()
    venue.order("C1", "buy 10 at 1.00")
    assert venue.replace("C1", text, series) == [f"replace of C1 refused: {code}"]
    assert venue.top() == "1.00 (10) x -"


def test_a_replace_to_ioc_does_not_stay_in_place():
    venue = Venue()
    venue.order("C1", "buy 10 at 1.00")
    assert venue.replace("C1", "buy 5 at 1.00 ioc") == [
        "C1.2 replaces C1, 5 open",
        "C1.2 cancelled: IOC_UNFILLED",
    ]


def test_a_finished_order_is_found_by_any_of_its_clordids():
    venue = Venue()
    venue.order("C1", "sell 10 at 1.00 gtc", PUT, echo=b"1=ACCOUNT")
    venue.order("F1", "buy 4 at 1.00", PUT)
    venue.replace("C1", "sell 8 at 1.05")
    venue.cancel("C1.2")
    for name in (b"C1", b"C1.2", b"C1.3"):
        order = venue.engine.find_order("C1", name)
        assert (order.cl_ord_id, order.book.series.symbol, order.buy) == (b"C1.3", PUT, False)
        assert (order.price, order.quantity, order.filled, order.leaves) == (10_500, 8, 4, 0)
        assert (order.status, order.time_in_force, order.echo) == ("cancelled", "gtc", b"1=ACCOUNT")
    assert venue.engine.find_order("NOBODY", b"C1") is None


@pytest.mark.parametrize(
    ("series", "root", "buy", "names"),
    [
        (None, "", None, ["C1", "C1.2", "C1.3"]),
        (PUT, "", None, ["C1.2"]),
        (None, "ABC", None, ["C1", "C1.2"]),
        (None, "", True, ["C1", "C1.3"]),
        (None, "XYZ", False, []),
    ],
)
def test_a_mass_cancel_takes_the_owners_orders_that_match(series, root, buy, names):
    venue = Venue()
    venue.order("C1", "buy 1 at 1.00")
    venue.order("C1", "sell 1 at 1.00", PUT)
    venue.order("C1", "buy 1 at 1.00", OTHER_CLASS)
    venue.order("C2", "buy 1 at 1.00")
    assert venue.send(MassCancel("C1", b"M", series and venue.series(series), root, buy)) == [
        f"mass cancel of {len(names)}",
        *(f"{name} cancelled: MASS_CANCEL" for name in names),
    ]
