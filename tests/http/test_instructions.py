import pytest

from tests.http.api import CALL, START, pick

ORDER = {"series": CALL, "side": "buy", "quantity": 10, "price": "1.00"}
QUOTE = {"series": CALL, "bid": "1.00", "bid_size": 1}
SOON = "2026-01-05T15:00:01.000Z"
EVERYTHING = {
    "stop_price": "2.00",
    "display_quantity": 2,
    "post_only": True,
    "expire_time": SOON,
    "expire_date": "2026-01-06",
    "account": "Ä-1",
    "position_effect": "close",
}


def replace(api, **body):
    return api.api("PUT", "/api/orders/C/a", **body)["order"]


def test_an_order_and_its_reports_show_what_it_was_told(api):
    result = api.order("C", "buy", 10, "1.00", time_in_force="gtd", **EVERYTHING)
    for shown in (result["order"], *result["reports"], *api.get("/api/orders")):
        assert shown.items() >= (EVERYTHING | {"awaits_election": True}).items()
    result = api.order("C", "buy", 9, "1.00", time_in_force="ioc", min_quantity=5, all_or_none=True)
    assert pick(result["order"], "min_quantity", "all_or_none", "account") == (5, True, None)


def test_a_stop_waits_until_it_is_elected(api):
    api.quote("MM1", "1.00", "1.20")
    assert api.order("C", "buy", 3, cl_ord_id="a", stop_price="1.20")["order"]["awaits_election"]
    result = api.api("PUT", "/api/orders/C/a", stop_price="1.00")
    assert [pick(each, "execution", "awaits_election") for each in result["reports"]] == [
        ("replaced", True),
        ("elected", False),
        ("fill", False),
    ]
    api.order("C", "buy", 3, cl_ord_id="b", stop_price="2.00")
    assert not api.api("DELETE", "/api/orders/C/b")["order"]["awaits_election"]


def test_a_replace_keeps_what_it_leaves_out_and_removes_what_it_names(api):
    api.order("C", "buy", 10, "1.00", cl_ord_id="a", time_in_force="gtc", **EVERYTHING)
    kept = EVERYTHING | {"time_in_force": "gtc"}
    assert replace(api, quantity=9, stop_price=None).items() >= kept.items()
    for name, value in EVERYTHING.items():
        kept[name] = False if value is True else None
        assert replace(api, remove=[name]).items() >= kept.items()
    assert replace(api, **EVERYTHING).items() >= EVERYTHING.items()
    changed = replace(api, post_only=False, expire_date="2026-01-07")
    assert pick(changed, "post_only", "expire_time", "expire_date") == (False, None, "2026-01-07")
    both = {"account": "B", "remove": ["account"]}
    assert api.refused("PUT", "/api/orders/C/a", **both) == (400, "INVALID_REQUEST")
    _, answer = api.request("PUT", "/api/orders/C/a", {"remove": ["price"]})
    assert "the values are account, all_or_none" in answer["message"]


def test_a_replace_keeps_do_not_route_until_it_is_removed(api):
    api.away("0.50", "1.50")
    for removed, status in [([], "cancelled"), (["do_not_route"], "filled")]:
        api.order("C", "buy", 1, "1.00", cl_ord_id=status, do_not_route=True)
        api.api("PUT", f"/api/orders/C/{status}", price="1.50", remove=removed)
        api.api("POST", "/api/clock/advance", ms=1000)
        assert api.get(f"/api/orders/C/{status}")["order"]["status"] == status


def test_an_order_and_a_quote_lapse_at_their_time_in_any_zone(api):
    api.order("C", "buy", 1, "0.50", cl_ord_id="a", expire_time="2026-01-05T10:00:01-05:00")
    api.order("FIRM", "sell", 1, "1.00")
    (fill,) = api.quote("MM1", "1.00", "1.20", valid_until=SOON, account="MM-A")["reports"]
    assert pick(fill, "account", "expire_time") == ("MM-A", SOON)
    api.api("POST", "/api/clock/advance", ms=999)
    assert len(api.get(f"/api/books/{CALL}")["bids"]) == 2
    api.api("POST", "/api/clock/advance", ms=1)
    assert api.get(f"/api/books/{CALL}")["bids"] == []
    assert api.get("/api/orders/C/a")["order"]["status"] == "expired"


def test_the_furthest_expiries_are_taken(api):
    for far in ({"expire_date": "9999-12-31"}, {"expire_time": "9999-12-31T23:59:59.999Z"}):
        shown = api.order("C", "buy", 1, "1.00", time_in_force="gtd", **far)["order"]
        assert shown.items() >= far.items()


@pytest.mark.parametrize(
    ("change", "code", "names"),
    [
        ({"stop_price": "0"}, "INVALID_PRICE", "stop_price"),
        ({"stop_price": "-1"}, "INVALID_PRICE", "stop price"),
        ({"stop_price": "sNaN"}, "INVALID_PRICE", "sNaN"),
        ({"stop_price": "1.01"}, "INVALID_INCREMENT", "stop price"),
        ({"min_quantity": 0}, "INVALID_QUANTITY", "min_quantity"),
        ({"min_quantity": -1}, "INVALID_QUANTITY", "minimum"),
        ({"min_quantity": 5}, "UNSUPPORTED", "minimum"),
        ({"all_or_none": True}, "UNSUPPORTED", "all-or-none"),
        ({"display_quantity": 0}, "INVALID_QUANTITY", "display_quantity"),
        ({"display_quantity": -1}, "INVALID_QUANTITY", "display size"),
        ({"time_in_force": "gtd"}, "INVALID_EXPIRY", "GTD"),
        ({"expire_date": "2026-01-04"}, "INVALID_EXPIRY", "2026-01-04"),
        ({"expire_time": START}, "INVALID_EXPIRY", "15:00:00"),
        ({"expire_time": "1970-01-01T00:00:00Z"}, "INVALID_EXPIRY", "expire_time"),
        ({"expire_time": "0001-01-01T00:00:00+10:00"}, "INVALID_EXPIRY", "expire_time"),
        ({"expire_time": "9999-12-31T23:59:59-10:00"}, "INVALID_EXPIRY", "expire_time"),
        ({"expire_time": "2026-01-05T16:00:00"}, "INVALID_REQUEST", "timezone"),
        ({"account": ""}, "INVALID_REQUEST", "account"),
        ({"position_effect": "O"}, "INVALID_REQUEST", "open, close"),
    ],
)
def test_a_bad_instruction_is_refused_by_name(api, change, code, names):
    api.order("C", "buy", 10, "1.00", cl_ord_id="a")
    (before,) = api.get("/api/orders")
    for method, path, body in [("POST", "C", ORDER | change), ("PUT", "C/a", change)]:
        _, answer = api.request(method, f"/api/orders/{path}", body)
        assert answer["code"] == code
        assert names in answer["message"]
    assert api.get("/api/orders") == [before]


def test_a_quote_with_a_bad_time_is_refused(api):
    for time, code in [
        (START, "INVALID_EXPIRY"),
        ("1960-01-01T00:00:00Z", "INVALID_EXPIRY"),
        ("2026-01-05T16:00:00", "INVALID_REQUEST"),
    ]:
        assert api.refused("POST", "/api/quotes/MM1", **QUOTE, valid_until=time)[1] == code
