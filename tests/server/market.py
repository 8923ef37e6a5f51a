"""Small acts on a venue process, for the tests of market time."""

from datetime import datetime

CALL = "XYZ300118C00050000"


def status(venue, series=CALL):
    return venue.api("GET", f"/api/books/{series}")["status"]


def now(venue):
    return datetime.fromisoformat(venue.api("GET", "/api/clock")["time"])


def across(venue, instant, series=CALL):
    """The status a millisecond before `instant`, and at it."""
    venue.advance(round((datetime.fromisoformat(instant) - now(venue)).total_seconds() * 1000) - 1)
    before = status(venue, series)
    venue.advance(1)
    return before, status(venue, series)


def quote(venue, series=CALL):
    sides = {"bid": "1.00", "bid_size": 10, "ask": "1.20", "ask_size": 10}
    venue.api("POST", "/api/quotes/MM", series=series, **sides)


def bid(venue, name, series=CALL, **more):
    terms = {"series": series, "side": "buy", "quantity": 1, "price": "0.50"} | more
    return venue.request("POST", "/api/orders/C", terms | {"cl_ord_id": name})[1]


def open_orders(venue):
    return [order["cl_ord_id"] for order in venue.api("GET", "/api/orders?status=open")]


def warnings(venue):
    """Apart from those about a refusal."""
    return [
        line for line in venue.log().splitlines() if "warning" in line and "refused" not in line
    ]


def settings_of(expirations, more="", strikes="50"):
    return (
        '[venue]\nopen_access = true\n[[class]]\nroot = "XYZ"\n'
        f"expirations = [{expirations}]\nstrikes = [{strikes}]\n{more}\n"
    )
