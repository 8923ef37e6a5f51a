"""Mass-quotes, trades, replaces, cancels and reads the feed, with QuickFIX.

pip install quickfix-py
strikeline serve
python examples/quickfix/trade.py [--fix-port N] [--feed-port N]
"""

import uuid
from itertools import pairwise

import quickfix as fix
import quickfix44 as fix44
from initiator import (
    CUSTOMER,
    FEED,
    MAKER,
    SERIES,
    buy,
    connected,
    fill,
    ports,
    read_settings,
    show,
    subscription,
)

run = uuid.uuid4().hex[:6]  # a ClOrdID is good only once

with connected(read_settings(ports())) as client:
    client.send(FEED, subscription("top"))
    snapshot = client.wait(FEED, 35, "W")
    show("snapshot", snapshot, 48, 269, 270, 271)
    best = {kind: float(price) for (tag, kind), (_, price) in pairwise(snapshot) if tag == 269}

    # Join the market, or make one if there is none.
    entry = fix44.MassQuote.NoQuoteSets.NoQuoteEntries()
    fill(entry, fix.QuoteEntryID("call"), fix.Symbol(SERIES), fix.BidSize(20), fix.OfferSize(20))
    fill(entry, fix.BidPx(best.get("0", 1.00)), fix.OfferPx(best.get("1", 1.20)))
    quote_set = fill(fix44.MassQuote.NoQuoteSets(), fix.QuoteSetID("1"))
    fill(quote_set, fix.UnderlyingSymbol("XYZ"), fix.TotNoQuoteEntries(1)).addGroup(entry)
    quotes = fill(fix44.MassQuote(), fix.QuoteID("Q1"))
    quotes.addGroup(quote_set)
    client.send(MAKER, quotes)
    show("quoted", client.wait(MAKER, 35, "b"), 117, 297, 58)

    client.send(CUSTOMER, buy(fix44.NewOrderSingle(), f"{run}-1", 5, None))
    show("filled", client.wait(CUSTOMER, 39, "2"), 150, 14, 6)
    show("feed", client.wait(FEED, 269, "2"), 279, 269, 270, 271)

    client.send(CUSTOMER, buy(fix44.NewOrderSingle(), f"{run}-2", 10, 0.05))
    show("resting", client.wait(CUSTOMER, 150, "0"), 150, 44, 151)

    replace = buy(fix44.OrderCancelReplaceRequest(), f"{run}-3", 8, 0.10)
    client.send(CUSTOMER, fill(replace, fix.OrigClOrdID(f"{run}-2")))
    show("replaced", client.wait(CUSTOMER, 150, "5"), 150, 44, 151)

    cancel = fill(fix44.OrderCancelRequest(), fix.ClOrdID(f"{run}-4"), fix.OrigClOrdID(f"{run}-3"))
    client.send(CUSTOMER, fill(cancel, fix.Symbol(SERIES), fix.Side("1"), fix.TransactTime()))
    show("cancelled", client.wait(CUSTOMER, 150, "4"), 150, 44, 151)
