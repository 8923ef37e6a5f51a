"""The settings, stock orders and look-ups that the gateway's tests share."""

import time

from tests.support.messages import mass_quote_fields, order_fields, quote_fields
from tests.support.wire import PATIENCE_S

CALL = "XYZ300118C00050000"
PUT = "XYZ300118P00050000"
OTHER = "ABC300118C00001000"
PASSWORD = "hunter2-sesame"
SETTINGS = f"""
[[class]]
root = "XYZ"
expirations = [2030-01-18]
strikes = [45, 50, 55]

[[class]]
root = "ABC"
expirations = [2030-01-18]
strikes = {list(range(1, 501))}
""" + "".join(
    f'[[participant]]\ncomp_id = "{name}"\n{more}\n'
    for name, more in {
        "MM1": 'role = "market-maker"',
        "MM2": 'role = "market-maker"\nclasses = ["ABC"]',
        "CUST1": "",
        "CUST2": "",
        "CAREFUL": "cancel_on_disconnect = true",
        "FRESH": "reset_on_logon = true",
        "LOCKED": f'password = "{PASSWORD}"',
        "STRICT": 'role = "market-maker"\nstrict = true',
        "AWAY": 'role = "away-market"',
        "COPY": 'role = "drop-copy"',
        "DATA": 'role = "market-data"',
    }.items()
)


def terms(cl_ord_id="A", side="buy", quantity=10, price="1.20", series=CALL):
    return order_fields(cl_ord_id, side, quantity, price, series)


def rest(wire, *order):
    """Enters an order, and gives its acknowledgement."""
    wire.send("D", terms(*order))
    return wire.expect("35=8|150=0")


def quote(wire, series=CALL, more=""):
    wire.send("S", f"117=Q|{quote_fields(series, '1.00', 10, '1.20', 10)}|{more}")


def mass_quote(*sets):
    return mass_quote_fields("M", *sets)


def book(venue, series=CALL):
    """Bids and offers, each a list of price and size."""
    found = venue.api("GET", f"/api/books/{series}")
    return tuple([(row["price"], row["size"]) for row in found[side]] for side in ("bids", "asks"))


def session(venue, comp_id):
    return next(each for each in venue.api("GET", "/api/sessions") if each["comp_id"] == comp_id)


def eventually(condition):
    """For what the venue tells nobody of."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return result


def last_refusal(venue):
    return venue.api("GET", "/api/refused-logons")[-1]["reason"]
