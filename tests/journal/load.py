"""Random traffic from two customers, a firm, two makers and an away market."""

from collections import deque
from datetime import UTC, date, datetime, timedelta

from tests.journal.peer import Peer
from tests.support.messages import join, now

EXPIRATION = date(date.today().year + 2, 1, 15)
SERIES = [f"XYZ{EXPIRATION:%y%m%d}{kind}00050000" for kind in "CP"]
SETTINGS = f"""
participant = [
    {{ comp_id = "CUST1" }},
    {{ comp_id = "CUST2", cancel_on_disconnect = true }},
    {{ comp_id = "FIRM", capacity = "firm" }},
    {{ comp_id = "MM1", role = "market-maker", risk = {{ percentage = 300, window_ms = 200 }} }},
    {{ comp_id = "MM2", role = "market-maker" }},
    {{ comp_id = "AWAY", role = "away-market" }},
    {{ comp_id = "COPY", role = "drop-copy" }},
]
class = [{{ root = "XYZ", expirations = [{EXPIRATION}], strikes = [50] }}]
[venue]
exposure_ms = 30
snapshot_mb = 1
"""
RATIOS = [(1, 1), (1, -1), (-1, 1), (2, -1)]  # of the call and the put, in a spread
WINDOW = 12  # unanswered requests a session
DISTANT = f"{EXPIRATION:%Y%m%d}-12:00:00.000"  # any other ExpireTime is under a second away


def answers(message):
    """The id of the request that this answers. An id starts with its request's MsgType."""
    kind = message[35]
    if kind == "8":
        wanted = {"0": ("D", "AB"), "8": ("D", "AB"), "4": "F", "5": ("G", "AC")}.get(message[150])
        return message[11] if wanted and message[11].startswith(wanted) else None
    if kind in ("AI", "b"):
        return message[117] if message[297] in ("0", "5") else None
    return message[11] if kind == "9" else None


class Load:
    def __init__(self, random):
        self.random = random
        self.traders = [Peer(name) for name in ("CUST1", "CUST2", "FIRM")]
        self.makers = [Peer(name) for name in ("MM1", "MM2")]
        self.away, self.copy = Peer("AWAY"), Peer("COPY")
        self.owners = [*self.traders, *self.makers]
        self.peers = [*self.owners, self.away, self.copy]
        self.requests = []
        self.stated = {}  # by ClOrdID: the instructions and labels that it gave, by tag
        self.repeated = []  # the ClOrdIDs that were used again on purpose
        self._short_lived, self._ended = set(), set()  # OrderIDs
        self._accepted = {peer: deque(maxlen=5) for peer in self.traders}
        self._recent = {peer: deque(maxlen=30) for peer in self.traders}
        self._recent_spreads = {peer: deque(maxlen=10) for peer in self.traders}
        self._exposures = {peer: deque(maxlen=3) for peer in self.makers}
        for peer in self.owners:
            peer.on_message = lambda message, peer=peer: self._hear(peer, message)

    def send_some(self):
        for peer in self.owners:
            room = (WINDOW if peer in self.traders else 2) - len(peer.unanswered)
            for _ in range(room if peer.is_logged_on else 0):
                (self._trade if peer in self.traders else self._quote)(peer)
                if self.away.is_logged_on and self.random.random() < 0.05:
                    bid, ask = self._spread()
                    sides = f"269=0|270={bid}|271=20|275=CBOE|269=1|270={ask}|271=20|275=CBOE"
                    self.away.send("W", f"55={self.random.choice(SERIES)}|268=2|{sides}")

    def has_orders_about_to_expire(self):
        self._short_lived -= self._ended
        return bool(self._short_lived)

    def _hear(self, peer, message):
        peer.answered(answers(message))
        if message[35] == "R":
            self._exposures[peer].append(message)
        elif message[35] == "8" and message[150] != "8" and peer in self.traders:
            if message[150] == "0":
                self._accepted[peer].append(message)
            if message[151] == "0":
                self._ended.add(message[37])
            elif message.get(126) not in (None, DISTANT):
                self._short_lived.add(message[37])

    def _request(self, peer, kind, id_tag, body, header=""):
        self.requests.append(f"{kind}{len(self.requests)}")
        peer.send(kind, join(header, f"{id_tag}={self.requests[-1]}", body), self.requests[-1])
        return self.requests[-1]

    def _trade(self, peer):
        random, recent = self.random, self._recent[peer]
        if self._accepted[peer] and random.random() < 0.05:
            self._repeat(peer, self._accepted[peer].popleft()[11])
        elif random.random() < 0.05:  # so low a bid is seldom filled, and nobody cancels it
            stated = {1: "x", 40: "2", 44: "0.05", 59: "6", 126: self._soon()}
            self._order(peer, "D", f"55={random.choice(SERIES)}|54=1", stated)
        elif random.random() < 0.15:
            self._trade_spread(peer)
        elif recent and random.random() < 0.5:
            orig, names = recent.pop() if random.random() < 0.5 else recent.popleft()
            if random.random() < 0.5:
                self._request(peer, "F", 11, f"41={orig}|{names}|60={now()}")
            else:
                recent.append((self._order(peer, "G", f"41={orig}|{names}", {}), names))
        else:
            names = f"55={random.choice(SERIES)}|54={random.choice('12')}"
            # Account(1) comes back on every report, which fills the journal sooner.
            stated = {1: "x" * 100, **self._lifetime()}
            recent.append((self._order(peer, "D", names, stated), names))

    def _trade_spread(self, peer):
        random, recent = self.random, self._recent_spreads[peer]
        if not recent or random.random() < 0.7:
            kind, named, stated = "AB", "", self._lifetime()
            side, ratios = random.choice("12"), random.choice(RATIOS)
        else:
            orig, side, ratios = recent.popleft()
            kind, named, stated = "AC", f"41={orig}", {}
            if random.random() < 0.5:
                self._request(peer, "F", 11, f"{named}|55=XYZ|167=MLEG|54={side}|60={now()}")
                return
        legs = [
            f"600={series}|623={abs(ratio)}|624={1 if ratio > 0 else 2}"
            for series, ratio in zip(SERIES, ratios, strict=True)
        ]
        stated |= {40: "2", 44: f"{(110 * sum(ratios) + random.randint(-20, 20)) / 100:.2f}"}
        names = join(named, f"54={side}|55=XYZ|555=2", *legs)
        recent.append((self._send_order(peer, kind, names, stated | self._labels()), side, ratios))

    def _repeat(self, peer, cl_ord_id):
        self.requests.append(cl_ord_id)
        self.repeated.append(cl_ord_id)
        peer.send("D", f"11={cl_ord_id}|55={SERIES[0]}|54=1|38=99|40=1|60={now()}", cl_ord_id)

    def _order(self, peer, kind, names, stated):
        random = self.random
        stated = {40: random.choice("2222222344")} | stated | self._labels()
        if stated[40] != "3":
            stated.setdefault(44, self._price(18, 26))
        if stated[40] != "2":
            stated[99] = self._price(18, 26)
        if random.random() < 0.2:
            stated[111] = str(random.randint(1, 4))
        return self._send_order(peer, kind, names, stated)

    def _send_order(self, peer, kind, names, stated):
        header = join(*(f"{tag}={value}" for tag, value in stated.items() if tag in (50, 115)))
        fields = [f"{tag}={value}" for tag, value in stated.items() if tag not in (50, 115)]
        body = join(names, f"38={self.random.randint(1, 20)}", *fields, f"60={now()}")
        cl_ord_id = self._request(peer, kind, 11, body, header)
        self.stated[cl_ord_id] = stated
        return cl_ord_id

    def _lifetime(self):
        random = self.random
        time_in_force = random.choice("001136")
        if time_in_force != "6":
            return {59: time_in_force}
        by_time = {126: self._soon()}
        by_date = {432: f"{EXPIRATION - timedelta(days=1):%Y%m%d}"}
        return {59: "6", **random.choice([by_time, by_time, {126: DISTANT}, by_date])}

    def _soon(self):
        """Some pass under load, and some while the venue is down."""
        moment = datetime.now(UTC) + timedelta(milliseconds=self.random.randint(20, 500))
        return f"{moment:%Y%m%d-%H:%M:%S.%f}"[:-3]

    def _labels(self):
        mark = str(len(self.requests))
        choices = [
            {1: mark.rjust(100, "x")},
            {77: self.random.choice("OC")},
            {526: f"second-{mark}"},
            {453: "1", 448: f"party-{mark}", 447: "D", 452: "3"},
            {50: f"desk-{mark}"},
            {115: f"client-{mark}"},
        ]
        chosen = [each for each in choices if self.random.random() < 0.2]
        return {tag: value for each in chosen for tag, value in each.items()}

    def _quote(self, peer):
        def sides(series):
            return "55={}|132={}|133={}|134=30|135=30".format(series, *self._spread())

        if self._exposures[peer]:
            asked = self._exposures[peer].pop()
            price, size = (133, 135) if asked[54] == "1" else (132, 134)
            body = f"131={asked[131]}|55={asked[48]}|{price}={asked[44]}|{size}=1"
            self._request(peer, "S", 117, body)
        elif self.random.random() < 0.5:
            self._request(peer, "S", 117, sides(self.random.choice(SERIES)))
        else:
            entries = "|".join(f"299={at}|{sides(each)}" for at, each in enumerate(SERIES))
            self._request(peer, "i", 117, f"296=1|302=1|311=XYZ|304=2|295=2|{entries}")

    def _spread(self):
        return self._price(17, 21), self._price(23, 27)

    def _price(self, low, high):
        return f"{self.random.randint(low, high) / 20:.2f}"
