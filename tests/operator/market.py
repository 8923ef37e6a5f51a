"""An open venue, and the small acts that the tests of its operator's controls share."""

import time

from tests.gateway.market import eventually

CALL, PUT = "XYZ300118C00050000", "XYZ300118P00050000"
SETTINGS = """
participant = [
    { comp_id = "COPY", role = "drop-copy" },
    { comp_id = "PENDING", pending_reports = true },
    { comp_id = "CAREFUL", cancel_on_disconnect = true },
]
class = [{ root = "XYZ", expirations = [2030-01-18], strikes = [50] }]
[venue]
open_access = true
"""


def order(venue, owner, side, quantity, price, series=CALL, **more):
    terms = {"series": series, "side": side, "quantity": quantity, "price": price}
    return venue.api("POST", f"/api/orders/{owner}", **terms, **more)["order"]


def trade(venue, buyer, seller, quantity, price, series=CALL):
    """Gives its match id."""
    order(venue, seller, "sell", quantity, price, series)
    order(venue, buyer, "buy", quantity, price, series)
    return venue.api("GET", "/api/trades")[-1]["match_id"]


def quote(venue, maker, bid="1.00", ask="1.20", size=10, series=CALL, **more):
    sides = {"bid": bid, "bid_size": size, "ask": ask, "ask_size": size}
    return venue.api("POST", f"/api/quotes/{maker}", series=series, **sides, **more)


def position(venue, owner):
    """In its one series: the quantity, the average price, and the profit realised and not."""
    (row,) = venue.api("GET", f"/api/positions?participant={owner}")
    return row["quantity"], row["average_price"], row["realised"], row["unrealised"]


def refusal(venue, method, path, **body):
    status, answer = venue.request(method, path, body or None)
    return status, answer["code"]


def await_next_second():
    """Staleness goes by whole seconds of the wall clock, which no test can move."""
    second = int(time.time())
    eventually(lambda: int(time.time()) > second)
