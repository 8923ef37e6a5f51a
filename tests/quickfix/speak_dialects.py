"""Trades in both dialects of FIX 4.2, and prints what QuickFIX passed on from each session."""

import json
import sys
import urllib.request
from pathlib import Path

import initiator
import quickfix as fix
from initiator import connected, ports

STOCK = Path(sys.prefix, "share/quickfix/FIX42.xml")
OURS = Path(initiator.__file__).with_name("NASDAQ42.xml")
SESSIONS = {"STOCK": ("STRIKELINE", STOCK), "FIRM": ("PHLX", OURS), "COPY": ("ISE", OURS)}
SERIES = "55=XYZ|167=OPT|200=203001|205=18|201=1|202=50"
ORDER = f"{SERIES}|54=1|38=10|40=2|44=1.20|77=O|204=0"
options, settings, seen = ports(), fix.SessionSettings(), {name: [] for name in SESSIONS}


def session_of(name):
    return fix.SessionID("FIX.4.2", name, SESSIONS[name][0])


def filled(part, fields):
    for tag, _, value in (each.partition("=") for each in fields.split("|")):
        part.setField(int(tag), value)
    return part


def send(name, msg_type, fields, count_tag=0, entries=()):
    message = filled(fix.Message(), fields)
    message.getHeader().setField(35, msg_type)
    if msg_type in ("D", "F", "G", "s", "AB", "AC"):
        message.setField(fix.TransactTime())
    for entry in entries:
        message.addGroup(filled(fix.Group(count_tag, int(entry.partition("=")[0])), entry))
    fix.Session.sendToTarget(message, session_of(name))


def legs(*sides):
    return [
        f"654=L{side}|600=XYZ|608=OC|611=20300118|612={strike}|623=1|624={side}|564=O"
        for side, strike in zip(sides, (50, 55), strict=True)
    ]


def read(name, count):
    for _ in range(count):
        fields = dict(client.inbox[name].get(timeout=20))
        seen[name].append("/".join(fields[tag] for tag in (35, 11, 20, 150) if tag in fields))


example = fix.SessionSettings(str(OURS.with_name("initiator.cfg")))
settings.set(example.get())
for name, (_, dictionary) in SESSIONS.items():
    values = fix.Dictionary()
    values.setString("DataDictionary", str(dictionary))
    values.setString("SocketConnectHost", "127.0.0.1")
    values.setInt("SocketConnectPort", options.fix_port)
    settings.set(session_of(name), values)

with connected(settings) as client:
    send("FIRM", "D", f"11=A|{ORDER}|847=DNR")
    send("FIRM", "G", f"11=B|41=A|{ORDER}|38=8")
    read("FIRM", 3)
    send("STOCK", "D", f"11=S|21=1|{ORDER}|54=2|38=3")
    read("STOCK", 2)
    bust = f"http://127.0.0.1:{options.http_port}/api/trades/1/bust"
    urllib.request.urlopen(urllib.request.Request(bust, method="POST")).close()
    send("FIRM", "F", "11=C|41=B")
    read("FIRM", 4)
    send("STOCK", "S", f"117=Q|{SERIES}|132=1.00|133=1.20|134=10|135=10")
    send("STOCK", "c", "320=L|321=3|55=XYZ")
    read("STOCK", 3)
    send("FIRM", "AB", "11=V|38=1|40=2|44=0.50|204=0", 555, legs(1, 2))
    sides = ["11=X|54=1|204=1|77=O", "11=Y|54=2|204=1|77=O"]
    send("FIRM", "s", f"548=X|9373=Q|38=1000|40=2|44=1.10|{SERIES}", 552, sides)
    read("FIRM", 6)
    read("COPY", 14)
    send("FIRM", "AC", "11=W|41=V|38=1|40=2|44=0.55|204=0", 555, legs(1, 2))
    send("FIRM", "AB", "11=Z|38=1|40=2|44=-0.55|204=1", 555, legs(2, 1))
    send("FIRM", "D", f"11=R|{ORDER}|202=51")
    send("FIRM", "F", "11=T|41=B")
    read("FIRM", 12)
    send("STOCK", "D", f"11=U|21=1|{ORDER}|44=0.50")
    send("STOCK", "G", f"11=V|41=U|21=1|{ORDER}|44=0.55")
    send("STOCK", "H", f"11=V|{SERIES}|54=1")
    send("STOCK", "F", f"11=W|41=V|{SERIES}|54=1")
    send("STOCK", "a", SERIES)
    send("STOCK", "e", f"324=E|{SERIES}|263=0")
    read("STOCK", 6)
    print(json.dumps(seen))
