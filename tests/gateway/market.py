"""The settings and messages that the gateway's tests share."""

import time

from tests.support.wire import PATIENCE_S, now

CALL = "XYZ300118C00050000"
PUT = "XYZ300118P00050000"
OTHER = "ABC300118C00001000"
PASSWORD = "hunter2-sesame"
SETTINGS = f"""
[[class]]
root = "XYZ"
expirations = [2030-01-18]
strikes = [45, 50, 55]

[[class]]
root = "ABC"
expirations = [2030-01-18]
strikes = {list(range(1, 501))}
""" + "".join(
    f'[[participant]]\ncomp_id = "{name}"\n{more}\n'
    for name, more in {
        "MM1": 'role = "market-maker"',
        "MM2": 'role = "market-maker"\nclasses = ["ABC"]',
        "CUST1": "",
        "CUST2": "",
        "CAREFUL": "cancel_on_disconnect = true",
        "FRESH": "reset_on_logon = true",
        "LOCKED": f'password = "{PASSWORD}"',
        "AWAY": 'role = "away-market"',
        "COPY": 'role = "drop-copy"',
        "DATA": 'role = "market-data"',
    }.items()
)


def terms(cl_ord_id="A", side=1, quantity=10, price="1.20", series=CALL):
    return f"11={cl_ord_id}|55={series}|54={side}|38={quantity}|40=2|44={price}|60={now()}"


def rest(wire, *order):
    """Enters an order, and gives its acknowledgement."""
    wire.send("D", terms(*order))
    return wire.expect("35=8|150=0")


def cancel(wire, cl_ord_id, orig):
    wire.send("F", f"11={cl_ord_id}|41={orig}|55={CALL}|54=1|60={now()}")


def quote(wire, series=CALL, more=""):
    wire.send("S", f"117=Q|55={series}|132=1.00|133=1.20|134=10|135=10|{more}")


def mass_quote(*sets):
    """Each set is its root, then its entries' fields."""
    fields = [f"117=M|296={len(sets)}"]
    for root, *entries in sets:
        fields.append(f"302={root}|311={root}|304={len(entries)}|295={len(entries)}")
        fields += [f"299={root}{number}|{entry}" for number, entry in enumerate(entries)]
    return "|".join(fields)


def book(venue, series=CALL):
    """Bids and offers, each a list of price and size."""
    found = venue.api("GET", f"/api/books/{series}")
    return tuple([(row["price"], row["size"]) for row in found[side]] for side in ("bids", "asks"))


def log_out(wire):
    wire.send("5")
    wire.expect("35=5")
    assert wire.read() is None


def session(venue, comp_id):
    return next(each for each in venue.api("GET", "/api/sessions") if each["comp_id"] == comp_id)


def eventually(condition):
    """For what the venue tells nobody of."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return result


def last_refusal(venue):
    return venue.api("GET", "/api/refused-logons")[-1]["reason"]


def body_of(message):
    """Its bytes after the header and before the trailer."""
    last_header = b"\x01122=" if message.get(122) else b"\x0152="
    return message.raw[message.raw.index(b"\x01", message.raw.index(last_header) + 1) : -7]
