"""Sends labelled stop and reserve orders, and prints what QuickFIX passed to its application."""

import json

import quickfix as fix
import quickfix44 as fix44
from initiator import CUSTOMER, MAKER, SERIES, buy, connected, fill, ports, read_settings

KEPT = (11, 150, 39, 40, 99, 636, 111, 126, 1, 77, 448, 57, 128)


def labelled(order):
    fill(order.getHeader(), fix.SenderSubID("DESK"), fix.OnBehalfOfCompID("CLIENT"))
    party = fill(fix44.NewOrderSingle.NoPartyIDs(), fix.PartyID("JO"), fix.PartyRole(12))
    order.addGroup(fill(party, fix.PartyIDSource("D")))
    return fill(order, fix.Account("ACCT"), fix.PositionEffect("O"))


with connected(read_settings(ports())) as client:
    seen = []

    def wait(name, field):
        fields = dict(client.wait(name, field))
        seen.append("|".join(f"{tag}={fields[tag]}" for tag in KEPT if tag in fields))

    stop = labelled(buy(fix44.NewOrderSingle(), "STOP", 5, 1.20))
    client.send(CUSTOMER, fill(stop, fix.OrdType(fix.OrdType_STOP_LIMIT), fix.StopPx(1.00)))
    wait(CUSTOMER, fix.ExecType(fix.ExecType_NEW))
    reserve = fill(buy(fix44.NewOrderSingle(), "RESERVE", 100, 1.00), fix.MaxFloor(10))
    until = fix.StringField(126, "20291231-21:00:00")
    client.send(MAKER, fill(reserve, fix.TimeInForce(fix.TimeInForce_GOOD_TILL_DATE), until))
    wait(MAKER, fix.ExecType(fix.ExecType_NEW))
    wait(CUSTOMER, fix.ExecType(fix.ExecType_RESTATED))
    client.send(CUSTOMER, buy(fix44.NewOrderSingle(), "STOP", 1, 0.05))
    wait(CUSTOMER, fix.ExecType(fix.ExecType_REJECTED))
    client.send(MAKER, fill(fix44.QuoteStatusRequest(), fix.Symbol(SERIES)))
    client.wait(MAKER, fix.QuoteStatus(fix.QuoteStatus_QUOTE_NOT_FOUND))
    print(json.dumps(seen))
