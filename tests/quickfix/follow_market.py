"""Lists series and follows the market on an order session. Prints what QuickFIX let through."""

import json
from urllib.request import Request, urlopen

import quickfix as fix
import quickfix44 as fix44
from initiator import CUSTOMER, MAKER, SERIES, buy, connected, fill, ports, read_settings

options, seen = ports(), {}


def subscription(name, update_type, *instrument):
    request = fill(fix44.MarketDataRequest(), fix.MDReqID(name), fix.MarketDepth(0))
    fill(request, fix.SubscriptionRequestType("1"), fix.MDUpdateType(update_type))
    for kind in "0124578BC":
        request.addGroup(fill(fix44.MarketDataRequest.NoMDEntryTypes(), fix.MDEntryType(kind)))
    request.addGroup(fill(fix44.MarketDataRequest.NoRelatedSym(), *instrument))
    return request


def note(name, field, *tags):
    fields = client.wait(CUSTOMER, field)
    seen[name] = "|".join(f"{tag}={value}" for tag, value in fields if tag in tags)


with connected(read_settings(options)) as client:
    request = fill(fix44.SecurityListRequest(), fix.SecurityReqID("L"), fix.StrikePrice(50))
    fill(request, fix.SecurityListRequestType(4), fix.MaturityMonthYear("203001"))
    request.addGroup(fill(fix44.SecurityListRequest.NoUnderlyings(), fix.UnderlyingSymbol("XYZ")))
    client.send(CUSTOMER, request)
    note("list", fix.SecurityReqID("L"), 146, 461, 231, 711, 311)

    client.send(CUSTOMER, subscription("full", 0, fix.Symbol(SERIES)))
    client.send(CUSTOMER, subscription("part", 1, fix.Symbol("XYZ"), fix.PutOrCall(1)))
    client.send(CUSTOMER, subscription("stock", 1, fix.Symbol("XYZ"), fix.SecurityType("CS")))
    client.wait(CUSTOMER, fix.MDReqID("stock"))
    quote = json.dumps({"bid": "60.00", "ask": "60.02"}).encode()
    url = f"http://127.0.0.1:{options.http_port}/api/underlyings/XYZ"
    urlopen(Request(url, quote, {"Content-Type": "application/json"}, method="PUT")).close()
    note("stock", fix.MDReqID("stock"), 35, 167, 270)

    client.send(MAKER, fill(buy(fix44.NewOrderSingle(), "S", 5, 1.20), fix.Side(fix.Side_SELL)))
    client.wait(CUSTOMER, fix.MDReqID("part"))
    client.send(CUSTOMER, buy(fix44.NewOrderSingle(), "B", 2, 1.20))
    note("full", fix.MDReqID("full"), 35, 269, 270, 271)
    note("part", fix.MDReqID("part"), 35, 269)
    print(json.dumps(seen))
