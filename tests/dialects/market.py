"""A venue for all three dialects, and the messages of the two that are FIX 4.2."""

from tests.support.messages import SIDES, join, now
from tests.support.wire import check_messages

CALL, HIGHER = "XYZ300118C00050000", "XYZ300118C00055000"
SETTINGS = """
participant = [
    { comp_id = "COPY", role = "drop-copy" },
    { comp_id = "AWAY", role = "away-market" },
    { comp_id = "MM2", role = "market-maker", classes = ["XYZ"] },
    { comp_id = "GUARDED", self_trade = "cancel-resting" },
    { comp_id = "STRICT", strict = true },
    { comp_id = "PENDING", pending_reports = true },
    { comp_id = "OLD", dialect = "fix42" },
    { comp_id = "FIXED", dialect = "nasdaq" },
    { comp_id = "LOCKED", password = "open sesame" },
]
class = [
    { root = "XYZ", expirations = [2030-01-18], strikes = [50, 55] },
    { root = "ABC", expirations = [2030-01-18], strikes = [50, 55], price_protection = true },
]
[venue]
open_access = true
"""
SERIES_42 = "55=XYZ|167=OPT|200=203001|205=18|201=1|202=50"
SERIES = "55=XYZ|541=20300118|201=1|202=50"
ALWAYS = {6, 14, 17, 20, 31, 32, 37, 38, 39, 54, 55, 60, 77, 150, 151, 167, 201, 202, 204, 541}
ECHOED = {11, 1, 18, 40, 44, 59, 76, 99, 111, 432, 439, 440, 548, 9373}
BY_EVENT = {41, 19, 58, 103, 30, 9730, 442, 654, 378, 636}
ENVELOPE = {8, 9, 10, 34, 35, 49, 52, 56, 57}


def check_nasdaq_tags(report, is_copy):
    tags = {tag for tag, _ in report.pairs} - ENVELOPE - ({117} if is_copy else set())
    assert ALWAYS <= tags <= ALWAYS | ECHOED | BY_EVENT, report
    is_fill = report[20] == "0" and report[150] in "12"
    assert is_fill == (9730 in tags) == (report[32] != "0") == (report[31] != "0"), report
    assert (report.get(9730) == "10") == (30 in tags), report
    assert report[150] in ("01245" if is_copy else "0124568AEI"), report
    assert report[39] in "0124568A", report


def answers(wire, *patterns):
    messages = check_messages(wire.drain(), *patterns)
    for message in messages:
        if message[35] == "8":
            check_nasdaq_tags(message, wire.comp_id == "COPY")
    return messages


def changed(fields, changes):
    """`changes` replaces or adds fields, and removes those that it gives no value."""
    pairs = [each.split("=", 1) for each in join(fields, changes).split("|")]
    return "|".join(f"{tag}={value}" for tag, value in dict(pairs).items() if value)


def order_42(name, side="buy", quantity=10, price="1.20", more=""):
    terms = f"54={SIDES[side]}|38={quantity}|40=2|44={price}|60={now()}"
    return changed(f"11={name}|21=1|{SERIES_42}|{terms}", more)


def nasdaq_order(name, side="buy", quantity=10, price="1.20", more=""):
    terms = f"54={SIDES[side]}|38={quantity}|40=2|44={price}|77=O|204=0|60={now()}"
    return changed(f"11={name}|{SERIES}|{terms}", more)


def nasdaq_cancel(name, original, more=""):
    return join(f"11={name}|41={original}|60={now()}", more)


def nasdaq_leg(name, strike, side, more=""):
    terms = f"600=XYZ|608=OC|611=20300118|612={strike}|623=1|624={SIDES[side]}|564=O"
    return changed(f"654={name}|{terms}", more)


VERTICAL = (nasdaq_leg("L1", 50, "buy"), nasdaq_leg("L2", 55, "sell"))
LEGS = "|".join(["555=2", *VERTICAL])
REVERSED = (nasdaq_leg("L1", 50, "sell"), nasdaq_leg("L2", 55, "buy"))


def nasdaq_spread(name, quantity, price, legs=VERTICAL, more=""):
    head = changed(f"11={name}|38={quantity}|40=2|44={price}|60={now()}|204=0", more)
    return join(head, f"555={len(legs)}", *legs)


def nasdaq_qcc(price="1.10", sides="11=B|54=1|204=1|77=O|11=S|54=2|204=2|77=C", more=""):
    head = changed(f"548=X|9373=Q|38=1000|40=2|44={price}|60={now()}|{SERIES}", more)
    return f"{head}|552=2|{sides}"
