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

ENTRY = [fix.MDEntryType, fix.MDEntryPx, fix.MDEntrySize]
ORDER = [fix.ExecType, fix.Price, fix.LeavesQty]

run = uuid.uuid4().hex[:6]  # a ClOrdID is good only once

with connected(read_settings(ports())) as client:
    client.send(FEED, subscription("top"))
    snapshot = client.wait(FEED, fix.MsgType(fix.MsgType_MarketDataSnapshotFullRefresh))
    show("snapshot", snapshot, [fix.SecurityID, *ENTRY])
    entry_type = fix.MDEntryType().getTag()
    best = {
        kind: float(price) for (tag, kind), (_, price) in pairwise(snapshot) if tag == entry_type
    }

    # Join the market, or make one if there is none.
    entry = fix44.MassQuote.NoQuoteSets.NoQuoteEntries()
    fill(entry, fix.QuoteEntryID("call"), fix.Symbol(SERIES), fix.BidSize(20), fix.OfferSize(20))
    fill(entry, fix.BidPx(best.get(fix.MDEntryType_BID, 1.00)))
    fill(entry, fix.OfferPx(best.get(fix.MDEntryType_OFFER, 1.20)))
    quote_set = fill(fix44.MassQuote.NoQuoteSets(), fix.QuoteSetID("1"))
    fill(quote_set, fix.UnderlyingSymbol("XYZ"), fix.TotNoQuoteEntries(1)).addGroup(entry)
    quotes = fill(fix44.MassQuote(), fix.QuoteID("Q1"))
    quotes.addGroup(quote_set)
    client.send(MAKER, quotes)
    quoted = client.wait(MAKER, fix.MsgType(fix.MsgType_MassQuoteAcknowledgement))
    show("quoted", quoted, [fix.QuoteID, fix.QuoteStatus, fix.Text])

    client.send(CUSTOMER, buy(fix44.NewOrderSingle(), f"{run}-1", 5, None))
    filled = client.wait(CUSTOMER, fix.OrdStatus(fix.OrdStatus_FILLED))
    show("filled", filled, [fix.ExecType, fix.CumQty, fix.AvgPx])
    traded = client.wait(FEED, fix.MDEntryType(fix.MDEntryType_TRADE))
    show("feed", traded, [fix.MDUpdateAction, *ENTRY])

    client.send(CUSTOMER, buy(fix44.NewOrderSingle(), f"{run}-2", 10, 0.05))
    show("resting", client.wait(CUSTOMER, fix.ExecType(fix.ExecType_NEW)), ORDER)

    replace = buy(fix44.OrderCancelReplaceRequest(), f"{run}-3", 8, 0.10)
    client.send(CUSTOMER, fill(replace, fix.OrigClOrdID(f"{run}-2")))
    show("replaced", client.wait(CUSTOMER, fix.ExecType(fix.ExecType_REPLACED)), ORDER)

    cancel = fill(fix44.OrderCancelRequest(), fix.ClOrdID(f"{run}-4"), fix.OrigClOrdID(f"{run}-3"))
    fill(cancel, fix.Symbol(SERIES), fix.Side(fix.Side_BUY), fix.TransactTime())
    client.send(CUSTOMER, cancel)
    show("cancelled", client.wait(CUSTOMER, fix.ExecType(fix.ExecType_CANCELED)), ORDER)
