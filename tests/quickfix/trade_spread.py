"""Defines, trades and replaces a spread, and prints what QuickFIX passed on."""

import json

import quickfix as fix
import quickfix44 as fix44
from initiator import CUSTOMER, MAKER, SERIES, connected, fill, ports, read_settings

KEPT = (35, 150, 442, 54, 32, 31, 151)


def with_legs(message):
    for series, side in ((SERIES, "1"), ("XYZ300118C00055000", "2")):
        leg = fill(type(message).NoLegs(), fix.LegSymbol(series), fix.LegRatioQty(1))
        if type(message) is not fix44.SecurityDefinitionRequest:
            fill(leg, fix.LegRefID(f"L{side}"), fix.LegPositionEffect("O"))
        message.addGroup(fill(leg, fix.LegSide(side)))
    return message


def spread(message, name, side, quantity):
    fill(message, fix.ClOrdID(name), fix.Symbol("XYZ"), fix.Side(side), fix.TransactTime())
    return with_legs(fill(message, fix.OrderQty(quantity), fix.OrdType("2"), fix.Price(1.05)))


with connected(read_settings(ports())) as client:
    seen = []

    def wait(name, field):
        fields = dict(client.wait(name, field))
        seen.append("|".join(f"{tag}={fields[tag]}" for tag in KEPT if tag in fields))

    request = fill(fix44.SecurityDefinitionRequest(), fix.SecurityReqID("D"))
    client.send(CUSTOMER, with_legs(fill(request, fix.SecurityRequestType(1))))
    wait(CUSTOMER, fix.SecurityResponseType(1))
    client.send(CUSTOMER, spread(fix44.NewOrderMultileg(), "V", "B", 5))
    wait(CUSTOMER, fix.ExecType(fix.ExecType_NEW))
    client.send(MAKER, spread(fix44.NewOrderMultileg(), "W", "C", 2))
    for _ in range(3):
        wait(CUSTOMER, fix.ExecType(fix.ExecType_TRADE))
    replace = spread(fix44.MultilegOrderCancelReplace(), "V2", "B", 4)
    client.send(CUSTOMER, fill(replace, fix.OrigClOrdID("V")))
    wait(CUSTOMER, fix.ExecType(fix.ExecType_REPLACED))
    print(json.dumps(seen))
