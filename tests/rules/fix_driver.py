"""Runs the rules' examples on a venue process, with each participant on its own FIX connection.

HTTP does only what FIX cannot: it moves the clock, opens a class, and reads the audit and the away
market. The WebSocket feed adds a trade's kind, an imbalance's round and why an exposure ended.
"""

from collections import Counter
from datetime import datetime, timedelta
from functools import partial

from tests.rules import fix_lines
from tests.rules.fix_lines import Lines
from tests.rules.settings import CALL
from tests.support import messages
from tests.support.feed import WebSocketFeed, feed_lines, update_line
from tests.support.messages import join, market_data_request, now, padded
from tests.support.wire import check_messages

_TIME_IN_FORCE = {"day": "0", "gtc": "1", "opening": "2", "ioc": "3", "fok": "4", "gtd": "6"}
_EXEC_INST = {"iso": "f", "do_not_route": "h", "all_or_none": "G", "post_only": "6"}
_ORDER_TAGS = {"account": 1, "stop_price": 99, "min_quantity": 110, "display_quantity": 111}
_CAPACITY = {"customer": "A", "firm": "P", "broker-dealer": "W"}
_RISK_TAGS = {"percentage": 7001, "window_ms": 7002, "volume": 7005, "delta": 7006, "vega": 7007}


def _timestamp(moment):
    return moment and f"{moment:%Y%m%d-%H:%M:%S.%f}"[:-3]


def _order_fields(name, side, quantity, price, series, *, stop=False, **more):
    fields = messages.order_fields(name, side, quantity, price, series)
    if stop:
        fields = fields.replace("|40=1|", "|40=3|").replace("|40=2|", "|40=4|")
    return join(fields, _instructions(**more))


def _instructions(
    time_in_force=None, capacity=None, expire_time=None, expire_date=None, tags=None, **more
):
    """`tags` are sent as they are, by examples that run only over FIX."""
    exec_inst = " ".join(letter for flag, letter in _EXEC_INST.items() if more.pop(flag, False))
    return join(
        time_in_force and f"59={_TIME_IN_FORCE[time_in_force]}",
        capacity and f"528={_CAPACITY[capacity]}",
        exec_inst and f"18={exec_inst}",
        expire_time and f"126={_timestamp(expire_time)}",
        expire_date and f"432={expire_date:%Y%m%d}",
        *[f"{_ORDER_TAGS[name]}={value}" for name, value in more.items() if value is not None],
        tags,
    )


def _quote_fields(series, sides, until):
    return join(messages.quote_fields(series, *sides), until and f"62={_timestamp(until)}")


def _risk_fields(rolling=None, reenter=None, **numbers):
    values = {_RISK_TAGS[name]: value for name, value in numbers.items()}
    values[7003] = {False: "F", True: "R"}.get(rolling)
    values[7004] = {False: "N", True: "Y"}.get(reenter)
    return join(*[f"{tag}={value}" for tag, value in values.items() if value is not None])


def _best(top):
    return [[(top[side], top[f"{side}_size"])] if top[side] else [] for side in ("bid", "ask")]


class FixDriver:
    """`start_venue` takes more arguments for `serve`. `received` has the last step's messages."""

    TICK_US = 1000

    def __init__(self, start_venue, roots, watched):
        self._start_venue, self._roots, self._watched = start_venue, roots, watched
        self._orders = {}  # the series and side, by owner and ClOrdID
        self._running = set()  # the exposures' ids
        self._trips_told = Counter()
        self.venue = start_venue()
        self._copy = self.venue.logon("COPY")
        self._listen()

    def close(self):
        self._websocket.close()
        self.venue.hang_up()

    def connect(self, owner):
        if owner not in self._wires:
            self._wires[owner] = self.venue.logon(owner)
        return self._wires[owner]

    def disconnect(self, owner):
        self.connect(owner)
        self._wires.pop(owner).drop()
        return self._collect()

    def origin(self, owner):
        return "FIX {}:{}".format(*self.connect(owner).socket.getsockname())

    def order(self, owner, name, series, side, quantity, price, **more):
        self._orders[owner, name] = series, side
        return self._send(owner, "D", _order_fields(name, side, quantity, price, series, **more))

    def cancel(self, owner, name, original):
        self._orders[owner, name] = named = self._orders.get((owner, original), (CALL, "buy"))
        return self._send(owner, "F", messages.cancel_fields(name, original, *named))

    def replace(self, owner, name, original, series, side, quantity, price, **more):
        series = series or self._orders[owner, original][0]
        self._orders[owner, name] = series, side
        fields = _order_fields(name, side, quantity, price, series, **more)
        return self._send(owner, "G", join(f"41={original}", fields))

    def mass_cancel(self, owner, name, series, root, side):
        scope = f"530=1|55={series}" if series else f"530=2|55={root}" if root else "530=7"
        only = side and f"54={messages.SIDES[side]}"
        return self._send(owner, "q", join(f"11={name}", scope, only, f"60={now()}"))

    def cross(self, owner, cross_id, sides, price, series, stock_leg):
        self._orders |= {(owner, name): (series, side) for name, side, _ in sides}
        recorded = len(self.records("qcc"))
        fields = messages.cross_fields(cross_id, sides, price, series, stock_leg)
        lines = self._send(owner, "s", fields)
        for row in self.records("qcc")[recorded:]:
            assert row["reason"] == self.received[owner][-1].get(58)
            lines.append(fix_lines.with_code("cross recorded", {58: row["reason"]}))
        return lines

    def quote(self, owner, quote_id, series, entry, risk):
        fields = join(f"117={quote_id}", _quote_fields(series, *entry))
        return self._send(owner, "S", join(fields, _risk_fields(**risk or {})), "quote")

    def mass_quote(self, owner, quote_id, quotes, risk, until):
        entries = [_quote_fields(series, *entry) for series, entry in quotes.items()]
        fields = messages.mass_quote_fields(quote_id, (None, *entries))
        if until:
            fields = fields.replace("|304=", f"|367={_timestamp(until)}|304=")
        return self._send(owner, "i", join(fields, _risk_fields(**risk or {})), "quote")

    def cancel_quotes(self, owner, quote_id, series, root):
        named = series or root
        scope = f"298={1 if series else 3}|295=1|55={named}" if named else "298=4"
        return self._send(owner, "Z", f"117={quote_id}|{scope}", "quote cancel")

    def respond(self, owner, quote_id, exposure, series, entry):
        fields = join(f"131={exposure}|117={quote_id}", _quote_fields(series, *entry))
        return self._send(owner, "S", fields, "response")

    def set_away(self, series, quotes):
        return self._send("AWAY", "W", messages.away_fields(series, quotes), "away")

    def set_risk(self, owner, root, limit):
        if limit is None:
            return self.request("DELETE", f"risk/{owner}/{root}")
        window = "rolling" if limit.pop("rolling") else "fixed"
        return self.request("PUT", f"risk/{owner}/{root}", limit | {"window": window})

    def reenter(self, owner, root):
        return self.request("POST", f"risk/{owner}/{root}/reenter")

    def set_underlying(self, root, bid, ask):
        return self.request("PUT", f"underlyings/{root}", {"bid": bid, "ask": ask})

    def set_phase(self, root, phase):
        return self.request("POST", f"classes/{root}/{phase}")

    def advance(self, duration_us):
        return self.request("POST", "clock/advance", {"ms": duration_us // 1000})

    def request(self, method, path, body=None):
        """A step made over HTTP."""
        status, answer = self.venue.request(method, f"/api/{path}", body)
        assert status // 100 in (2, 4), answer
        lines = self._collect()
        if status != 200:
            lines.append(f"refused: {answer['code']}")
        return lines

    def restart(self, after_us, settings):
        then = datetime.fromisoformat(self.get("clock")["time"]) + timedelta(microseconds=after_us)
        self._copy.send("1", "112=last")
        missed_from = int(self._copy.expect("35=0|112=last")[34]) + 1
        self._websocket.close()
        self.venue.process.kill()
        self.venue.process.wait()
        if settings:
            self._start_venue = partial(self._start_venue, settings=settings.toml())
            self._roots = settings.roots()
        self.venue = self._start_venue("--clock-start", then.isoformat())
        self._copy = self.venue.logon("COPY", fields="", next_out=self._copy.next_out)
        self._copy.send("2", f"7={missed_from}|16=0")
        self._copies = [message for message in self._copy.drain() if message[35] == "8"]
        self._running = {each["exposure_id"] for each in self.get("exposures")}
        self._listen()
        kinds = {row["match_id"]: row["kind"] for row in self.records("trades")}
        lines, _ = fix_lines.execution_lines(self._copies, self._orders, kinds)
        return Lines(lines, [lines], fix_lines.UNTOLD_AT_A_START)

    def depth(self, series):
        sides, book = self._snapshot(series, "01"), self.get(f"books/{series}")
        assert sides == [[(at["price"], at["size"]) for at in book[k]] for k in ("bids", "asks")]
        return sides

    def nbbo(self, series):
        sides = self._snapshot(series, "01", depth=1, more="546=2")
        assert sides == _best(self.get(f"books/{series}")["nbbo"])
        return sides

    def abbo(self, series):
        return _best(self.get(f"books/{series}")["abbo"])

    def away_venues(self, series):
        return {venue: _best(top) for venue, top in self.get(f"books/{series}")["away"].items()}

    def status(self, series):
        self._tape.send("e", f"324=E|55={series}|263=0")
        status = fix_lines.STATUSES[self._tape.expect("35=f|324=E")[326]]
        assert status == self.get(f"books/{series}")["status"]
        return status

    def last_sale(self, series):
        [trades] = self._snapshot(series, "2")
        return *(trades[0] if trades else (None, 0)), self.get(f"books/{series}")["volume"]

    def underlying_quote(self, root):
        [quote] = [each["underlying"] for each in self.get("classes") if each["root"] == root]
        return quote and f"{quote['bid']} x {quote['ask']}"

    def exposures(self):
        return [
            f"{each['side']} {each['quantity']} at {each['price']} until {each['ends'][11:-1]}"
            for each in self.get("exposures")
        ]

    def order_status(self, owner, name):
        series, side = self._orders.get((owner, name), (CALL, "buy"))
        self.connect(owner).send("H", f"11={name}|55={series}|54={messages.SIDES[side]}")
        report = self._wires[owner].expect("35=8|150=I")
        if report[39] == "8":
            return None
        [time_in_force] = [word for word, code in _TIME_IN_FORCE.items() if code == report[59]]
        terms = f"{fix_lines.side_of(report)} {report[38]} {report[48].replace(' ', '')}"
        terms += f" at {report.get(44) or 'market'} {time_in_force}{fix_lines.instructions(report)}"
        terms += f" for {report[1]}" if report.get(1) else ""
        return f"{report[11]} {terms}: {fix_lines.order_state(report)}"

    def reports(self):
        lines = []
        for report in self._copies:
            liquidity = f", {fix_lines.LIQUIDITY[report[851]]}" if report.get(851) else ""
            lines.append(f"{report[11]} {fix_lines.order_state(report)}{liquidity}")
        refusals = [each for sent in self.received.values() for each in sent if each[35] == "9"]
        return lines + [f"{each[41]} {fix_lines.ORDER_STATUSES[each[39]]}" for each in refusals]

    def records(self, kind):
        return self.get(kind)

    def get(self, path):
        return self.venue.api("GET", f"/api/{path}")

    def check_fix(self, owner, patterns):
        check_messages(self.received[owner], *patterns)

    def check_feed(self, series, expected):
        lines = []
        for message in self.published:
            if message[35] == "X":
                updates = [each for each in message.entries(279) if each[48] == padded(series)]
                lines += map(update_line, updates)
            elif message[48] == padded(series):
                lines += feed_lines([message])
        assert lines == expected, f"expected {expected}, got {lines}"

    def _listen(self):
        self._wires, self.received = {}, {}
        self._tape = self.venue.logon("TAPE", feed=True)
        self._tape.send("V", market_data_request(*self._roots))
        self._tape.drain()
        self._websocket = WebSocketFeed(self.venue.url)

    def _snapshot(self, series, types, **view):
        self._tape.send("V", market_data_request(series, name="look", kind=0, types=types, **view))
        [snapshot] = [message for message in self._tape.drain() if message[35] == "W"]
        entries = snapshot.entries(269)
        return [[(at[270], int(at[271])) for at in entries if at[269] == each] for each in types]

    def _send(self, owner, msg_type, fields, request=None):
        self.connect(owner).send(msg_type, fields)
        return self._collect(owner, request)

    def _collect(self, sender=None, request=None):
        # Once the sender's TestRequest is answered, the venue has acted on the step.
        owners = sorted(self._wires, key=lambda owner: owner != sender)
        self.received = {owner: self._wires[owner].drain() for owner in owners}
        self._copies, self.published = self._copy.drain(), self._tape.drain()
        public = self._public_events()
        kinds = {event["match_id"]: event["kind"] for _, event in public if "match_id" in event}
        executions, at = fix_lines.execution_lines(self._copies, self._orders, kinds)
        trades = {copy[527]: executions[at[copy[17]]] for copy in self._copies if copy.get(527)}
        lines = executions + [line for line, _ in public if line]
        streams = [executions, [line or trades[event["match_id"]] for line, event in public]]

        for owner, received in self.received.items():
            self._check_against_copies(owner, received)
            stream, last = [], None
            for message in received:
                if message[35] == "8" and at[message[17]] != last:
                    last = at[message[17]]
                    stream.append(executions[last])
                elif message[35] not in ("8", "R"):
                    stream.append(fix_lines.private_line(owner, message, request, self._next_trip))
                    lines.append(stream[-1])
            streams.append(stream)
        return Lines(lines, streams)

    def _check_against_copies(self, owner, received):
        """So a line made from the drop copy holds for the owner's own connection."""
        tags = (17, 11, 41, 150, 39, 48, 54, 38, 44, 32, 31, 30, 527, 851, 151, 14, 6, 58)
        own = [message.show(*tags) for message in received if message[35] == "8"]
        assert own == [copy.show(*tags) for copy in self._copies if copy[448] == owner]

    def _public_events(self):
        """Pairs of a line, which a trade has none of, and the WebSocket's event, in order."""
        items = fix_lines.public_items(self.published)
        started = self._running | {fields[131] for msg_type, fields in items if msg_type == "R"}
        self._running = started and {each["exposure_id"] for each in self.get("exposures")}
        found, remaining = [], iter(items)
        for _ in range(len(items) + len(started - self._running)):
            event = self._websocket.next_event()
            if event.get("state") == "ended":
                found.append((self._ending(event), event))
                continue
            msg_type, fields = next(remaining)
            if msg_type == "X":
                printed = fields[278], fields[270], int(fields[271])
                assert printed == (event["match_id"], event["price"], event["quantity"])
                found.append((None, event))
            elif msg_type == "R" or event["series"] in self._watched:
                found.append((fix_lines.public_line(msg_type, fields, event), event))
        return found

    def _ending(self, event):
        number, rows = event["exposure_id"], self.records("early-endings")
        senders = [row["participant"] for row in rows if row["exposure_id"] == number]
        return " ".join([f"exposure {number} ends: {event['ending']}", *senders])

    def _next_trip(self, owner, root):
        self._trips_told[owner, root] += 1
        return self.get(f"trips?participant={owner}&symbol={root}")[
            self._trips_told[owner, root] - 1
        ]
