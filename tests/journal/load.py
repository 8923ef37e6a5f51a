"""Random traffic from two customers, a firm, two makers and an away market."""

from collections import deque
from datetime import date

from tests.journal.peer import Peer
from tests.support.wire import now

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
WINDOW = 12  # unanswered requests a session


def answers(message):
    """The id of the request that this answers. An id's first letter is its request's MsgType."""
    kind = message[35]
    if kind == "8":
        wanted = {"0": "D", "8": "D", "4": "F", "5": "G"}.get(message[150])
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
        self._recent = {peer: deque(maxlen=30) for peer in self.traders}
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

    def _hear(self, peer, message):
        peer.answered(answers(message))
        if message[35] == "R":
            self._exposures[peer].append(message)

    def _request(self, peer, kind, id_tag, body):
        self.requests.append(f"{kind}{len(self.requests)}")
        peer.send(kind, f"{id_tag}={self.requests[-1]}|{body}", self.requests[-1])
        return self.requests[-1]

    def _trade(self, peer):
        random, recent = self.random, self._recent[peer]
        terms = f"38={random.randint(1, 20)}|40=2|44={self._price(18, 26)}"
        if recent and random.random() < 0.5:
            orig, names = recent.pop() if random.random() < 0.5 else recent.popleft()
            if random.random() < 0.5:
                self._request(peer, "F", 11, f"41={orig}|{names}|60={now()}")
            else:
                new = self._request(peer, "G", 11, f"41={orig}|{names}|{terms}|60={now()}")
                recent.append((new, names))
            return
        names = f"55={random.choice(SERIES)}|54={random.choice('12')}"
        # Account(1) comes back on every report, which fills the journal sooner.
        more = f"59={random.choice('00113')}|1={'x' * 100}|60={now()}"
        recent.append((self._request(peer, "D", 11, f"{names}|{terms}|{more}"), names))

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
