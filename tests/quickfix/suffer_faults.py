"""Runs one QuickFIX session for each fault, and prints what reached its application as JSON."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import quickfix as fix
import quickfix44 as fix44
from initiator import CUSTOMER, PATIENCE_S, SERIES, buy, connected, ports, read_settings

FAULTS = {
    "delay": {"delay_ms": 200},
    "drop": {"drop": 2},
    "duplicate": {"duplicate": 2},
    "garble": {"garble": 1},
    "reject": {"reject": 1},
    "heartbeats": {"stop_heartbeats": True},
    # Holds a report back, so that it is in flight when the line is cut.
    "disconnect": {"delay_ms": 60_000},
}
options = ports()


def api(method, path, body=None):
    connection = HTTPConnection("127.0.0.1", options.http_port)
    connection.request(method, path, body and json.dumps(body))
    response = connection.getresponse()
    if response.status != 200:
        sys.exit(response.read().decode())


def suffer(name):
    reports = []

    def read_through(cl_ord_id):
        while not reports or reports[-1][11] != cl_ord_id:
            reports.append(dict(client.inbox[name].get(timeout=PATIENCE_S)))

    def order(cl_ord_id):
        client.send(name, buy(fix44.NewOrderSingle(), cl_ord_id, 1, 0.05))

    order("before")
    read_through("before")
    api("POST", f"/api/sessions/{name}/faults", FAULTS[name])
    # One report that the client did not ask for, and one that it did.
    terms = {"series": SERIES, "side": "buy", "quantity": 1, "price": "0.05"}
    api("POST", f"/api/orders/{name}", {"cl_ord_id": "unasked", **terms})
    if name == "disconnect":
        api("POST", f"/api/sessions/{name}/faults", {"disconnect": True, "delay_ms": 0})
    order("during")
    if name in ("heartbeats", "disconnect"):
        client.wait_for_logon(name)
    read_through("during")
    order("after")
    read_through("after")
    return [f"{each[11]} {each[150]}" for each in reports]


example = read_settings(options)
settings = fix.SessionSettings()
settings.set(example.get())
for fault in FAULTS:
    values = example.get(fix.SessionID("FIX.4.4", CUSTOMER, "STRIKELINE"))
    values.setString("SenderCompID", fault)
    values.setString("ResetOnLogon", "N")
    values.setInt("HeartBtInt", 1 if fault == "heartbeats" else 30)
    settings.set(fix.SessionID("FIX.4.4", fault, "STRIKELINE"), values)

with connected(settings) as client, ThreadPoolExecutor(len(FAULTS)) as pool:
    print(json.dumps(dict(zip(FAULTS, pool.map(suffer, FAULTS), strict=True))))
