from urllib.parse import quote

import pytest

from tests.http.api import CALL, OTHER, pick

ORDER = {"series": CALL, "side": "buy", "quantity": 1, "price": "1.00"}


def test_an_order_trades_and_its_fix_session_hears(api):
    client = api.logon("C")
    api.quote("MM1", "1.00", "1.20")
    result = api.order("C", "buy", 15, "1.20", cl_ord_id="a", time_in_force="gtc")
    assert pick(result["order"], "status", "filled", "leaves", "average_price", "capacity") == (
        "partially-filled", 10, 5, "1.20", "customer",
    )  # fmt: skip
    assert [pick(each, "execution", "liquidity") for each in result["reports"]] == [
        ("new", None),
        ("fill", "removed"),
    ]
    assert [each.show(11, 150) for each in client.drain()] == ["11=a|150=0", "11=a|150=F"]


def test_replace_and_cancel_by_any_id_the_order_has_had(api):
    api.order("C", "buy", 10, "1.00", cl_ord_id="a")
    replaced = api.api("PUT", "/api/orders/C/a", price="1.05", cl_ord_id="b")["order"]
    assert pick(replaced, "cl_ord_id", "price", "quantity") == ("b", "1.05", 10)
    assert api.refused("DELETE", "/api/orders/FIRM/a") == (404, "UNKNOWN_ORDER")
    assert api.api("DELETE", "/api/orders/C/a")["order"]["status"] == "cancelled"
    assert api.refused("DELETE", "/api/orders/C/a") == (409, "TOO_LATE")
    assert api.refused("POST", "/api/orders/C", **ORDER, cl_ord_id="b")[1] == "DUPLICATE_CLORDID"


def test_listing_orders(api):
    api.order("C", "buy", 1, "1.00", cl_ord_id="a")
    api.order("C", "buy", 1, "1.00", OTHER, cl_ord_id="b")
    api.order("FIRM", "sell", 1, "1.00", cl_ord_id="c")

    def ids(query):
        return "".join(order["cl_ord_id"] for order in api.get(f"/api/orders?{query}"))

    queries = ["", "status=open", "participant=C", "symbol=XYZ", "limit=1"]
    assert [ids(query) for query in queries] == ["cba", "b", "ba", "ca", "c"]


@pytest.mark.parametrize(
    ("change", "status", "code"),
    [
        ({"series": "XYZ300118C00051000"}, 404, "UNKNOWN_SERIES"),
        ({"price": "1.01"}, 422, "INVALID_INCREMENT"),
        ({"price": "1.00001"}, 422, "INVALID_INCREMENT"),
        ({"price": "0"}, 422, "INVALID_PRICE"),
        ({"price": "-1"}, 422, "INVALID_PRICE"),
        ({"price": "NaN"}, 422, "INVALID_PRICE"),
        ({"price": "1e400"}, 422, "INVALID_PRICE"),
        ({"price": "cheap"}, 400, "INVALID_REQUEST"),
        ({"quantity": 0}, 422, "INVALID_QUANTITY"),
        ({"quantity": 10**9}, 422, "INVALID_QUANTITY"),
        ({"quantity": 1.5}, 400, "INVALID_REQUEST"),
        ({"side": "short"}, 400, "INVALID_REQUEST"),
        ({"prise": "1.00"}, 400, "INVALID_REQUEST"),
        ({"cl_ord_id": "a\x0135=5"}, 400, "INVALID_REQUEST"),
        ({"cl_ord_id": "a\n"}, 400, "INVALID_REQUEST"),
        ({"time_in_force": "opening"}, 422, "SERIES_ALREADY_OPEN"),
    ],
)
def test_a_bad_order_changes_nothing(api, change, status, code):
    assert api.refused("POST", "/api/orders/C", **ORDER | change) == (status, code)
    assert api.get("/api/orders") == []


def test_a_role_that_may_not_trade(api):
    assert api.refused("POST", "/api/orders/COPY", **ORDER) == (403, "NOT_AUTHORIZED")


@pytest.mark.parametrize("name", ["a/b", "a%2Fb", "<b>&\"'", "{x}", "é", "注文", "a b+c?d#e", "=1"])
def test_odd_ids_come_back_as_they_went_in(api, name):
    who = quote("A/<b>", safe="")
    api.order(who, "buy", 1, "1.00", cl_ord_id=name)
    path = f"/api/orders/{who}/{quote(name, safe='')}"
    assert pick(api.get(path)["order"], "participant", "cl_ord_id") == ("A/<b>", name)
    assert api.api("DELETE", path)["order"]["status"] == "cancelled"


def test_an_id_sent_in_latin_1_is_found_and_no_other(api):
    client = api.logon("C")
    client.order("é", "buy", 1, "1.00", CALL)
    client.order("?", "buy", 1, "1.00", CALL)
    client.drain()
    assert api.get("/api/orders/C/" + quote("é"))["order"]["order_id"] == "1"
    assert api.refused("DELETE", "/api/orders/C/" + quote("注")) == (404, "UNKNOWN_ORDER")


def test_a_made_up_id_is_never_one_in_use(api):
    def send_all(taken=(None,) * 4):
        api.api("POST", "/api/reset")
        api.away("0.50", "1.50")
        for at, name in enumerate(taken):
            api.order("MM1", "buy", 1, "0.60", cl_ord_id=name or f"mine-{at}")
        cross = {"series": CALL, "quantity": 1000, "price": "1.00"}
        return [
            api.order("MM1", "buy", 1, "0.60")["order"]["cl_ord_id"],
            api.api("PUT", "/api/orders/MM1/" + (taken[0] or "mine-0"), quantity=2)["order"][
                "cl_ord_id"
            ],
            api.api("POST", "/api/crosses/MM1", **cross)["sell"]["cl_ord_id"],
            api.quote("MM1", "0.55", "1.45")["quote_id"],
        ]

    usual = send_all()
    assert send_all() == usual
    assert len({*usual, *send_all(usual)}) == 8


def test_a_cross_and_its_record(api):
    api.quote("MM1", "1.00", "1.20")
    leg = {"symbol": "XYZ", "quantity": 100_000, "price": "50"}
    cross = {"series": CALL, "quantity": 1000, "price": "1.10"}
    result = api.api("POST", "/api/crosses/FIRM", **cross, cross_id="x", stock_leg=leg)
    assert [pick(result[side], "cl_ord_id", "filled") for side in ("buy", "sell")] == [
        ("x-B", 1000),
        ("x-S", 1000),
    ]
    for change, code in [
        ({"quantity": 999}, "QCC_BELOW_MINIMUM"),
        ({"sell_quantity": 1001}, "QCC_UNEQUAL_SIDES"),
        ({"stock_leg": leg | {"price": "NaN"}}, "INVALID_PRICE"),
    ]:
        assert api.refused("POST", "/api/crosses/FIRM", **cross | change) == (422, code)
    traded, small, _ = api.get("/api/qcc")
    assert pick(traded, "origin", "national_bid", "stock_price", "reason") == (
        "HTTP", "1.00", "50.00", None,
    )  # fmt: skip
    assert small["reason"].startswith("QCC_BELOW_MINIMUM")
