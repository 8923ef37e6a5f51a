"""A venue with a few strikes, and spreads written short: `+A -2B`."""

import re

from tests.operator.market import quote
from tests.support.messages import SIDES, join, now

A, B, C, D, E = (f"XYZ300118C000{strike}000" for strike in (50, 55, 60, 65, 70))
P, JUNE, OTHER = "XYZ300118P00050000", "XYZ300621C00050000", "ABC300118C00050000"
SERIES = {"A": A, "B": B, "C": C, "D": D, "E": E, "P": P, "J": JUNE, "O": OTHER}
LETTERS = {series: letter for letter, series in SERIES.items()}
SETTINGS = """
participant = [
    { comp_id = "COPY", role = "drop-copy" },
    { comp_id = "FIRM", capacity = "firm" },
    { comp_id = "FIRM2", capacity = "firm" },
    { comp_id = "GUARDED", self_trade = "cancel-resting" },
    { comp_id = "STRICT", strict = true },
    { comp_id = "PENDING", pending_reports = true },
]
[[class]]
root = "XYZ"
expirations = [2030-01-18, 2030-06-21]
strikes = [50, 55, 60, 65, 70]
[[class]]
root = "ABC"
expirations = [2030-01-18]
strikes = [50, 55]
price_protection = true
[venue]
open_access = true
"""


def legs(text):
    found = re.findall(r"([+-])(\d*)([A-Z])", text)
    sides = {"+": "buy", "-": "sell"}
    return [
        {"series": SERIES[s], "side": sides[sign], "ratio": int(n or 1)} for sign, n, s in found
    ]


def leg_fields(text):
    each = [
        f"600={leg['series']}|623={leg['ratio']}|624={SIDES[leg['side']]}" for leg in legs(text)
    ]
    return join(f"555={len(each)}", *each)


def spread_fields(name, side, quantity, price, text, more=""):
    """`side` is FIX's code, and `text` is legs, written short or as FIX."""
    limit = "40=1" if price is None else f"40=2|44={price}"
    group = text if "=" in text else leg_fields(text)
    return join(f"11={name}|54={side}|55=XYZ", group, f"60={now()}|38={quantity}|{limit}", more)


def spread(venue, owner, side, quantity, price, text, **more):
    terms = {"legs": legs(text), "side": side, "quantity": quantity, "price": price}
    return venue.api("POST", f"/api/orders/{owner}", **terms, **more)["order"]


def quote_both(venue):
    """Buying A and selling B is then derived 0.95 x 1.10 (10)."""
    quote(venue, "MM1", "2.00", "2.10", series=A)
    quote(venue, "MM1", "1.00", "1.05", series=B)


def trades(venue):
    return [
        "{buyer} buys {quantity} {0} at {price} from {seller}".format(LETTERS[t["series"]], **t)
        for t in venue.api("GET", "/api/trades")
    ]


def state(venue, order):
    now = venue.api("GET", f"/api/orders/{order['participant']}/{order['cl_ord_id']}")["order"]
    return now["status"], now["filled"], now["leaves"]


def story(venue, owner, name):
    return [step["text"] for step in venue.api("GET", f"/api/orders/{owner}/{name}")["steps"]]
