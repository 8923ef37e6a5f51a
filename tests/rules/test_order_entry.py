"""New orders, cancels and replaces."""

import pytest

from tests.rules.settings import CALL, OTHER_CLASS, PUT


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
def test_bad_terms_are_rejected(market, text, code):
    assert market.order("C1", text) == [f"C1 rejected: {code}"]
    market.check_fix("C1", "150=8|39=8")


@pytest.mark.parametrize(
    ("increments", "allowed", "refused"),
    [
        ("standard", ["0.05", "2.95", "3.00", "3.10"], ["0.01", "2.99", "3.05"]),
        ("penny", ["0.01", "2.99", "3.00", "3.05"], ["0.015", "3.01"]),
        ("penny-all", ["0.01", "2.99", "3.01"], ["3.005", "3.015"]),
    ],
)
def test_each_class_has_its_own_increments(market, increments, allowed, refused):
    market.configure(increments=increments)
    for price in allowed:
        assert market.order("C1", f"buy 1 at {price}", name=price) == [f"{price} accepted"]
        market.check_fix("C1", f"150=0|44={price}")
    for price in refused:
        assert market.order("C1", f"buy 1 at {price}", name="A") == [
            "A rejected: INVALID_INCREMENT"
        ]


def test_the_largest_order_trades_and_is_remembered(market):
    market.configure(increments="penny-all")
    market.order("C1", "buy 1000000 at 99999.99")
    market.order("C2", "sell 1000000 at market")
    assert market.order_status("C1", "C1").endswith("1000000 filled at 99999.99, 0 open")


def test_an_unlisted_series_is_rejected(market):
    assert market.order("C1", "buy 1 at 1.00", "NONE") == ["C1 rejected: UNKNOWN_SERIES"]


def test_a_clordid_is_spent_by_acceptance_and_only_for_its_owner(market):
    market.order("C1", "buy 0 at 1.00", name="A")
    assert market.order("C1", "buy 1 at 1.00", name="A") == ["A accepted"]
    assert market.order("C1", "buy 1 at 1.00", name="A") == ["A rejected: DUPLICATE_CLORDID"]
    assert market.order("C2", "sell 1 at 1.00", name="A") == [
        "A accepted",
        "A sells 1 at 1.00 to A",
    ]
    assert market.order("C1", "buy 1 at 1.00", name="A") == ["A rejected: DUPLICATE_CLORDID"]
    market.check_fix("C1", "150=8|103=6")


@pytest.mark.parametrize(
    ("terms", "code"), [("market", "NO_LIQUIDITY"), ("1.20 ioc", "IOC_UNFILLED")]
)
def test_market_and_ioc_orders_never_rest(market, terms, code):
    market.order("F1", "sell 5 at 1.20")
    assert market.order("C1", f"buy 8 at {terms}") == [
        "C1 accepted",
        "C1 buys 5 at 1.20 from F1",
        f"C1 cancelled: {code}",
    ]
    assert market.top() == "- x -"


def test_an_fok_trades_whole_or_not_at_all(market):
    market.order("F1", "sell 5 at 1.20")
    market.order("F2", "sell 5 at 1.25")
    market.order("F3", "sell 5 at 1.30")
    assert market.order("C1", "buy 11 at 1.25 fok") == ["C1 accepted", "C1 cancelled: FOK_UNFILLED"]
    assert market.order("C2", "buy 10 at 1.25 fok") == [
        "C2 accepted",
        "C2 buys 5 at 1.20 from F1",
        "C2 buys 5 at 1.25 from F2",
    ]
    assert market.book() == "- x 1.30 (5)"


def test_a_cancel_works_once(market):
    market.order("C1", "buy 5 at 1.00")
    assert market.cancel("C1") == ["C1 cancelled"]
    assert market.top() == "- x -"
    assert market.cancel("C1") == ["cancel of C1 refused: TOO_LATE"]
    assert market.reports() == ["C1 cancelled"]


def test_a_cancel_needs_ones_own_order_and_a_new_clordid(market):
    market.order("C1", "buy 5 at 1.00")
    assert market.cancel("C1", owner="C2") == ["cancel of C1 refused: UNKNOWN_ORDER"]
    assert market.cancel("C1", name="C1") == ["cancel of C1 refused: DUPLICATE_CLORDID"]


def test_only_the_latest_clordid_cancels(market):
    market.order("C1", "buy 5 at 1.00")
    market.replace("C1", "buy 5 at 1.05")
    assert market.cancel("C1") == ["cancel of C1 refused: UNKNOWN_ORDER"]
    assert market.cancel("C1.2") == ["C1.2 cancelled"]
    market.check_fix("C1", "150=4|41=C1.2|151=0")


@pytest.mark.parametrize(
    ("size", "answer", "first"),
    [(9, "9 open, in place", "C1.2"), (10, "10 open", "C2"), (11, "11 open", "C2")],
)
def test_a_replace_keeps_its_place_only_by_lowering_the_size(market, size, answer, first):
    market.order("C1", "buy 10 at 1.00")
    market.order("C2", "buy 10 at 1.00")
    assert market.replace("C1", f"buy {size} at 1.00") == [f"C1.2 replaces C1, {answer}"]
    assert market.order("F1", "sell 1 at 1.00") == ["F1 accepted", f"F1 sells 1 at 1.00 to {first}"]


def test_a_replace_to_another_price_and_back_loses_its_place(market):
    market.order("C1", "buy 10 at 1.00")
    market.order("C2", "buy 10 at 1.00")
    market.replace("C1", "buy 9 at 0.95")
    market.replace("C1.2", "buy 8 at 1.00")
    assert market.order("F1", "sell 1 at 1.00") == ["F1 accepted", "F1 sells 1 at 1.00 to C2"]


def test_a_replace_at_a_new_price_comes_in_anew(market):
    market.order("C1", "buy 10 at 1.00")
    market.order("F1", "sell 4 at 1.10")
    assert market.replace("C1", "buy 9 at 1.15") == [
        "C1.2 replaces C1, 9 open",
        "C1.2 buys 4 at 1.10 from F1",
    ]
    assert market.top() == "1.15 (5) x -"


@pytest.mark.parametrize(
    ("size", "answer", "state", "book"),
    [
        (7, "3 open, in place", "partially-filled, 4 filled at 1.00, 3 open", "1.00 (3) x -"),
        (5, "1 open, in place", "partially-filled, 4 filled at 1.00, 1 open", "1.00 (1) x -"),
        (4, "0 open", "filled, 4 filled at 1.00, 0 open", "- x -"),
        (3, "0 open", "filled, 4 filled at 1.00, 0 open", "- x -"),
    ],
)
def test_a_replace_gives_the_new_total(market, size, answer, state, book):
    market.order("C1", "buy 10 at 1.00")
    market.order("F1", "sell 4 at 1.00")
    assert market.replace("C1", f"buy {size} at 1.00") == [f"C1.2 replaces C1, {answer}"]
    assert (market.reports(), market.book()) == ([f"C1.2 {state}"], book)


@pytest.mark.parametrize(
    ("text", "series", "code"),
    [
        ("sell 5 at 1.00", None, "ORDER_MISMATCH"),
        ("buy 5 at 1.00", PUT, "ORDER_MISMATCH"),
        ("buy 5 at 1.01", CALL, "INVALID_INCREMENT"),
        ("buy 0 at 1.00", None, "INVALID_QUANTITY"),
    ],
)
def test_a_refused_replace_leaves_the_order_alone(market, text, series, code):
    market.order("C1", "buy 10 at 1.00")
    assert market.replace("C1", text, series) == [f"replace of C1 refused: {code}"]
    assert market.top() == "1.00 (10) x -"


def test_a_replace_to_ioc_does_not_stay_in_place(market):
    market.order("C1", "buy 10 at 1.00")
    assert market.replace("C1", "buy 5 at 1.00 ioc") == [
        "C1.2 replaces C1, 5 open",
        "C1.2 cancelled: IOC_UNFILLED",
    ]


def test_a_finished_order_is_found_by_any_of_its_clordids(market):
    market.order("C1", "sell 10 at 1.00 gtc", PUT, account="ACCOUNT")
    market.order("F1", "buy 4 at 1.00", PUT)
    market.replace("C1", "sell 8 at 1.05")
    market.cancel("C1.2")
    for name in ("C1", "C1.2", "C1.3"):
        assert market.order_status("C1", name) == (
            f"C1.3 sell 8 {PUT} at 1.05 gtc for ACCOUNT: cancelled, 4 filled at 1.00, 0 open"
        )
    assert market.order_status("C4", "C1") is None


@pytest.mark.parametrize(
    ("scope", "names"),
    [
        ({}, ["C1", "C1.2", "C1.3"]),
        ({"series": PUT}, ["C1.2"]),
        ({"root": "ABC"}, ["C1", "C1.2"]),
        ({"side": "buy"}, ["C1", "C1.3"]),
        ({"root": "XYZ", "side": "sell"}, []),
    ],
)
def test_a_mass_cancel_takes_the_owners_orders_that_match(market, scope, names):
    market.order("C1", "buy 1 at 1.00")
    market.order("C1", "sell 1 at 1.00", PUT)
    market.order("C1", "buy 1 at 1.00", OTHER_CLASS)
    market.order("C2", "buy 1 at 1.00")
    assert market.mass_cancel("C1", **scope) == [
        f"mass cancel of {len(names)}",
        *(f"{name} cancelled: MASS_CANCEL" for name in names),
    ]
