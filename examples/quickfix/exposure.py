"""Sees an order exposed, advances the manual clock, and gets the routed fill, with QuickFIX.

strikeline serve --clock manual --no-sim
python examples/quickfix/exposure.py [--fix-port N] [--feed-port N] [--http-port N]
"""

import json
import sys
import uuid
from http.client import HTTPConnection

import quickfix as fix
import quickfix44 as fix44
from initiator import (
    CUSTOMER,
    FEED,
    SERIES,
    buy,
    connected,
    ports,
    read_settings,
    show,
    subscription,
)

options = ports()


def api(method: str, path: str, **body: object) -> dict[str, object]:
    connection = HTTPConnection("127.0.0.1", options.http_port)
    connection.request(method, path, json.dumps(body))
    response = connection.getresponse()
    if response.status != 200:
        sys.exit(f"{method} {path}: {response.read().decode()}")
    return dict(json.load(response))


venue = api("GET", "/api/venue")
if venue["clock"] != "manual" or venue["simulation"]:
    sys.exit("This needs a quiet venue: strikeline serve --clock manual --no-sim")

with connected(read_settings(options)) as client:
    api("PUT", f"/api/away/BOX/{SERIES}", bid="1.00", bid_size=100, ask="1.20", ask_size=100)
    client.send(FEED, subscription("top"))
    client.wait(FEED, fix.MsgType(fix.MsgType_MarketDataSnapshotFullRefresh))

    client.send(CUSTOMER, buy(fix44.NewOrderSingle(), uuid.uuid4().hex, 10, 1.30))
    exposed = client.wait(FEED, fix.MsgType(fix.MsgType_QuoteRequest))
    show("exposed", exposed, [fix.Side, fix.OrderQty, fix.Price])

    api("POST", "/api/clock/advance", ms=1000)
    routed = client.wait(CUSTOMER, fix.ExecType(fix.ExecType_TRADE))
    show(
        "routed",
        routed,
        [fix.LastMkt, fix.LastPx, fix.LastQty, fix.OrdStatus, fix.LastLiquidityInd],
    )
