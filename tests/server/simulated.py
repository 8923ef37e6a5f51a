"""A small simulated venue, and how its tests look at it."""

from decimal import Decimal

CALL = "XYZ300118C00050000"
SETTINGS = """
[venue]
open_access = true
{venue}
[[class]]
root = "XYZ"
expirations = [{expirations}]
strikes = [{strikes}]
{option_class}
[simulation]
{simulation}
"""


def book(venue, series=CALL):
    return venue.api("GET", f"/api/books/{series}")


def chain(venue, root="XYZ"):
    listed = venue.api("GET", f"/api/classes/{root}/series")
    return [each | book(venue, each["series"]) for each in listed]


def home(each):
    return Decimal(each["bids"][0]["price"]), Decimal(each["asks"][0]["price"])


def order(venue, side, quantity, price=None, series=CALL, **more):
    terms = {"series": series, "side": side, "quantity": quantity, "price": price}
    return venue.api("POST", "/api/orders/C", **terms, **more)["order"]


def makers_trades_with_each_other(venue):
    trades = venue.api("GET", "/api/trades?limit=50000")
    return [
        t for t in trades if t["buyer"].startswith("SIM-MM") and t["seller"].startswith("SIM-MM")
    ]
