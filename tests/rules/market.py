"""A venue and its participants, each on a real FIX connection, in the words of the trade.

Prices and sizes are written `10@1.20`, and a quote `1.00 x 1.20 (10)`, with `-` for no side.
"""

import re
import socket
from itertools import count

from tests.support.process import VenueProcess
from tests.support.wire import now

CALL = "XYZ300118C00050000"
PUT = "XYZ300118P00050000"
CALL_45 = "XYZ300118C00045000"
CALL_55 = "XYZ300118C00055000"
CALL_60 = "XYZ300118C00060000"
PUT_55 = "XYZ300118P00055000"
PENNY = "PNY300118C00050000"
PENNY_ALL = "ALL300118C00050000"
WITH_PRIMARY = "PRI300118C00050000"
OWN_TABLES = "OWN300118C00050000"

GTC, AT_THE_OPENING, IOC, FOK = "59=1", "59=2", "59=3", "59=4"
ISO, DO_NOT_ROUTE = "18=f", "18=h"

SETTINGS = """
participant = [
    { comp_id = "MM1", role = "market-maker" },
    { comp_id = "MM2", role = "market-maker" },
    { comp_id = "MM3", role = "market-maker" },
    { comp_id = "PNYONLY", role = "market-maker", classes = ["PNY"] },
    { comp_id = "FIXED", role = "market-maker", risk = { percentage = 100, window_ms = 15000 } },
    { comp_id = "ROLLING", role = "market-maker", risk = { percentage = 100, window = "rolling" } },
    { comp_id = "CUST1" },
    { comp_id = "CUST2" },
    { comp_id = "FIRM", capacity = "firm" },
    { comp_id = "FLOOR", on_floor = true },
    { comp_id = "CAREFUL", cancel_on_disconnect = true },
    { comp_id = "AWAY", role = "away-market" },
    { comp_id = "FEED", role = "market-data" },
]

[[class]]
root = "XYZ"
expirations = [2030-01-18]
strikes = [45, 50, 55, 60]

[[class]]
root = "PNY"
expirations = [2030-01-18]
strikes = [50]
increments = "penny"

[[class]]
root = "ALL"
expirations = [2030-01-18]
strikes = [50]
increments = "penny-all"

[[class]]
root = "PRI"
expirations = [2030-01-18]
strikes = [50]
primary = "FIXED"
primary_matches_up_to = 20

[[class]]
root = "OWN"
expirations = [2030-01-18]
strikes = [50]
valid_width = [[0, 0.50], [2, 1.00]]
oqr = [[0, 0.27]]
"""
_QUOTE = re.compile(r"(\S+) x (\S+) \((\d+)\)")


def manual_venue(folder, more=""):
    path = folder / "settings.toml"
    path.write_text(SETTINGS + more)
    return VenueProcess("--config", path, "--clock", "manual")


def padded(series):
    return series[:-15].ljust(6) + series[-15:]


def sides_of(quote):
    bid, ask, size = _QUOTE.fullmatch(quote).groups()
    return (None if bid == "-" else bid), (None if ask == "-" else ask), int(size)


def quote_fields(quote):
    bid, ask, size = sides_of(quote)
    fields = [bid and f"132={bid}", ask and f"133={ask}", bid and f"134={size}"]
    return "|".join(filter(None, [*fields, ask and f"135={size}"]))


def matches(message, pattern):
    """A value that ends in * is a prefix, and an empty one means that the tag is absent."""
    for tag, _, value in (field.partition("=") for field in pattern.split("|")):
        got = message.get(int(tag)) or ""
        if not (got.startswith(value[:-1]) if value.endswith("*") else got == value):
            return False
    return True


class Party:
    """Each call returns once the venue has acted on it, so the order of inputs is the test's."""

    def __init__(self, wire):
        self.wire = wire
        self._inbox = []
        self._numbers = count(1)

    def send(self, msg_type, fields):
        self.wire.send(msg_type, fields.rstrip("|"))
        self._inbox += self.wire.drain()

    def take(self):
        """All that it has been sent since it was last asked."""
        messages, self._inbox = self._inbox + self.wire.drain(), []
        return messages

    def hears(self, *patterns):
        """Exactly these messages, in this order."""
        messages = self.take()
        told = "\n".join(["expected", *patterns, "got", *map(repr, messages)])
        assert len(messages) == len(patterns), told
        assert all(map(matches, messages, patterns)), told
        return messages

    def hears_nothing(self):
        self.hears()

    def outcomes(self):
        """Fills (`10@1.20`, `10@1.20 CBOE`), cancels, rejections and trips, without the rest."""
        told = []
        for message in self.take():
            code = (message.get(58) or "").partition(":")[0]
            if message.get(150) == "F":
                told.append(f"{message[32]}@{message[31]} {message.get(30) or ''}".strip())
            elif message.get(150) in ("4", "C"):
                verb = "cancelled" if message[150] == "4" else "expired"
                told.append(f"{verb} {int(message[38]) - int(message[14])}")
            elif message.get(150) == "8" or message.get(297) == "5" or message[35] in "39j":
                told.append(f"rejected {code}")
            elif message.get(297) == "6":
                told.append("trip")
        return told

    def buy(self, quantity, price=None, *more, series=CALL):
        return self.order(1, quantity, price, *more, series=series)

    def sell(self, quantity, price=None, *more, series=CALL):
        return self.order(2, quantity, price, *more, series=series)

    def order(self, side, quantity, price, *more, series=CALL):
        cl_ord_id = self._id("O")
        self.send("D", "|".join([f"11={cl_ord_id}", _terms(series, side, quantity, price), *more]))
        return cl_ord_id

    def replace(self, original, quantity, price, side=1, series=CALL):
        cl_ord_id = self._id("O")
        self.send("G", f"11={cl_ord_id}|41={original}|{_terms(series, side, quantity, price)}")
        return cl_ord_id

    def cancel(self, original, side=1, series=CALL):
        self.send("F", f"11={self._id('O')}|41={original}|55={series}|54={side}|60={now()}")

    def quote(self, quote, *more, series=CALL):
        quote_id = self._id("Q")
        self.send("S", "|".join([f"117={quote_id}", f"55={series}", quote_fields(quote), *more]))
        return quote_id

    def respond(self, exposure_id, quote, series=CALL):
        return self.quote(quote, f"131={exposure_id}", series=series)

    def mass_quote(self, quotes, *more):
        """`quotes` is by series; the entries are E1, E2 and so on."""
        quote_id = self._id("Q")
        entries = [
            f"299=E{number}|55={series}|{quote_fields(quote)}"
            for number, (series, quote) in enumerate(quotes.items(), 1)
        ]
        head = [f"117={quote_id}", *more, f"296=1|302=S1|304={len(quotes)}|295={len(quotes)}"]
        self.send("i", "|".join(head + entries))
        return quote_id

    def cross(self, quantity, price, *, sides=None, leg=None, series=CALL):
        """`sides` is two of (Side, OrderQty); the ClOrdIDs are the CrossID with A and B."""
        cross_id = self._id("X")
        fields = [f"548={cross_id}|549=1|550=0|552=2"]
        for letter, (side, size) in zip("AB", sides or [(1, quantity), (2, quantity)], strict=True):
            fields.append(f"54={side}|11={cross_id}{letter}|38={size}")
        fields += [f"55={series}", leg and f"711=1|{leg}", f"60={now()}|40=2|44={price}"]
        self.send("s", "|".join(filter(None, fields)))
        return cross_id

    def drop(self):
        """Ends the connection with no Logout, and waits until the venue has seen it end."""
        self.wire.socket.shutdown(socket.SHUT_WR)
        while self.wire.read():
            pass

    def _id(self, letter):
        return f"{letter}{next(self._numbers)}"


class Subscriber(Party):
    def news(self):
        """The feed since it was last asked: `new bid 10@1.00`, `trade 5@1.10 R`, `326=17`."""
        told = []
        for message in self.take():
            if message[35] == "X":
                told += map(_update, message.entries(279))
            elif message[35] == "f":
                told.append(message.show(326, 330, 331, 332, 333))
            else:
                told.append(message.show(35, 54, 38, 44))
        return told

    def trades(self):
        return [line[6:] for line in self.news() if line.startswith("trade")]

    def statuses(self):
        return [line for line in self.news() if line.startswith("326")]


class Market:
    """`market.mm1` is the participant MM1, which logs on when it is first named."""

    def __init__(self, venue):
        self.venue = venue
        self.advance = venue.advance

    def __getattr__(self, name):
        party = Party(self.venue.logon(name.upper()))
        setattr(self, name, party)
        return party

    def watch(self, series=CALL, view="264=0"):
        feed = Subscriber(self.venue.logon("FEED", feed=True))
        feed.send("V", f"262=V1|263=1|{view}|267=3|269=0|269=1|269=2|146=1|55={series}")
        assert feed.take()[0][35] == "W"
        return feed

    def set_away(self, quote, venue="CBOE", series=CALL):
        bid, ask, size = sides_of(quote)
        body = ({"bid": bid, "bid_size": size} if bid else {}) | (
            {"ask": ask, "ask_size": size} if ask else {}
        )
        status, answer = self.venue.request("PUT", f"/api/away/{venue}/{series}", body)
        assert status == 200, answer

    def tell(self, phase, root="XYZ"):
        self.venue.api("POST", f"/api/classes/{root}/{phase}")

    def get(self, path):
        return self.venue.api("GET", f"/api/{path}")

    def status(self, series=CALL):
        return self.get(f"books/{series}")["status"]

    def book(self, series=CALL):
        """Every level, best first on each side: `10@1.00 5@0.95 x 10@1.20`."""
        book = self.get(f"books/{series}")
        sides = [[f"{each['size']}@{each['price']}" for each in book[k]] for k in ("bids", "asks")]
        return " x ".join(" ".join(side) or "-" for side in sides)

    def best(self, which, series=CALL):
        """`which` is "abbo" or "nbbo"."""
        top = self.get(f"books/{series}")[which]
        return " x ".join(f"{top[k + '_size']}@{top[k]}" if top[k] else "-" for k in ("bid", "ask"))

    def exposures(self):
        return [f"{each['quantity']}@{each['price']}" for each in self.get("exposures")]

    def expose(self, quantity=50, *more, series=CALL):
        """CUST1 buys at 1.30 with MM1 offering 1.30 and CBOE 1.20. Gives its ClOrdID and 131."""
        self.mm1.quote("1.00 x 1.30 (100)", series=series)
        self.set_away("1.00 x 1.20 (100)", series=series)
        cl_ord_id = self.cust1.buy(quantity, "1.30", *more, series=series)
        self.cust1.hears("150=0")
        return cl_ord_id, self.mm1.hears("35=AI", "35=R")[1][131]


def _terms(series, side, quantity, price):
    limit = "40=1" if price is None else f"40=2|44={price}"
    return f"55={series}|54={side}|38={quantity}|{limit}|60={now()}"


def _update(entry):
    if entry[269] == "2":
        return f"trade {entry[271]}@{entry[270]} {entry.get(277) or entry.get(58) or ''}".strip()
    side = "bid" if entry[269] == "0" else "offer"
    if entry[279] == "2":
        return f"delete {side} {entry[270]}"
    return f"{'new' if entry[279] == '0' else 'change'} {side} {entry[271]}@{entry[270]}"


def fresh(venue):
    """The body of a fixture: the venue as at its start."""
    yield Market(venue)
    venue.hang_up()
    venue.api("POST", "/api/reset")
