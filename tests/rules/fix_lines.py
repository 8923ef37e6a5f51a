"""What one step made a venue send, as the lines that the engine's events give."""

import re
from collections import Counter
from datetime import date, datetime

from tests.rules.settings import FIRST_DAY
from tests.support.messages import padded

STATUSES = {
    "21": "preopen",
    "22": "opening",
    "1": "delayed",
    "7": "imbalance",
    "8": "imbalance",
    "17": "open",
    "2": "halted",
    "18": "closed",
}
ORDER_STATUSES = {
    "0": "new",
    "1": "partially-filled",
    "2": "filled",
    "4": "cancelled",
    "C": "expired",
    "8": "rejected",
}
LIQUIDITY = {"1": "added", "2": "removed", "3": "routed"}

# What the engine says and no client is told. Only the engine's run checks these parts of a line.
UNTOLD = (
    r", in place$",
    r"(?<=loses )\d+ (?=quoted in)",
    r"(?<=cancels )\d+ ",
    r"^\S+ (loses|response to) .*: DISCONNECTED$",
)
# Nobody is connected to hear the feeds while a venue starts.
UNTOLD_AT_A_START = (*UNTOLD, r"^exposure .*", f"^({'|'.join(STATUSES.values())})$")


class Lines(list):
    """Equal to a list of the same lines in an order that agrees with every stream.

    Each connection is a stream. No client can tell how two of them interleave.
    """

    def __init__(self, lines, streams, untold=UNTOLD):
        super().__init__(lines)
        self._streams, self._untold = streams, re.compile("|".join(untold))

    def __eq__(self, expected):
        told = [line for each in expected if (line := self._untold.sub("", each))]
        return Counter(told) == Counter(self) and all(_in_order(s, told) for s in self._streams)

    def __ne__(self, expected):
        return not self == expected

    __hash__ = None

    def __getitem__(self, index):
        """A slice, such as all after the acceptance, still compares stream by stream."""
        kept = super().__getitem__(index)
        if not isinstance(index, slice):
            return kept
        streams = [[line for line in stream if line in kept] for stream in self._streams]
        return Lines(kept, streams, [self._untold.pattern])

    def reworded(self, reword):
        streams = [list(map(reword, stream)) for stream in self._streams]
        return Lines(map(reword, self), streams, [self._untold.pattern])


def _in_order(stream, lines):
    remaining = iter(lines)
    return all(line in remaining for line in stream)


def side_of(message):
    return "buy" if message[54] == "1" else "sell"


def with_code(line, message):
    return f"{line}: {message[58].partition(':')[0]}" if message.get(58) else line


def order_state(report):
    filled = f"{report[14]} filled" + (f" at {report[6]}" if int(report[14]) else "")
    return f"{ORDER_STATUSES[report[39]]}, {filled}, {report[151]} open"


def instructions(report):
    """Those that a report repeats, in the words in which an example gives them."""
    letters = (report.get(18) or "").split()
    until = report.get(126) and datetime.strptime(f"{report[126][:17]}Z", "%Y%m%d-%H:%M:%S%z")
    words = [
        report.get(99) and f" stop {report[99]}",
        report.get(110) and f" minimum {report[110]}",
        report.get(111) and f" showing {report[111]}",
        "G" in letters and " all-or-none",
        "6" in letters and " post-only",
        until and f" until {until.isoformat()[:19].removeprefix(f'{FIRST_DAY}T')}",
        report.get(432) and f" through {date.fromisoformat(report[432])}",
    ]
    return "".join(filter(None, words))


def execution_lines(copies, orders, trade_kinds):
    """The line of each report in the drop copy, by ExecID. A trade's two fills share one."""

    def name(report):
        return report[11] if (report[448], report[11]) in orders else report[448]

    lines, by_exec_id, remaining = [], {}, iter(copies)
    for report in remaining:
        if report[150] != "F":
            lines.append(with_code(_order_line(report, name(report)), report))
        elif report[851] == "3":
            lines.append(_trade_line(report, name(report), report[30], "routed"))
        else:
            other = next(remaining)
            assert other.matches(report.show(150, 48, 32, 31, 527)), (report, other)
            assert other[54] != report[54], (report, other)
            lines.append(_trade_line(report, name(report), name(other), trade_kinds[report[527]]))
            by_exec_id[other[17]] = len(lines) - 1
        by_exec_id[report[17]] = len(lines) - 1
    return lines, by_exec_id


def _trade_line(fill, name, other, kind):
    verb, towards = ("buys", "from") if fill[54] == "1" else ("sells", "to")
    marked = "" if kind == "regular" else f" ({kind})"
    return f"{name} {verb} {fill[32]} at {fill[31]} {towards} {other}{marked}"


def _order_line(report, name):
    if report[150] == "5":
        return f"{name} replaces {report[41]}, {report[151]} open"
    if report[150] == "8":
        return f"{report[11]} rejected"
    verb = {"0": "accepted", "4": "cancelled", "C": "expired", "D": "elected"}[report[150]]
    assert verb != "elected" or report[636] == "Y", report
    return f"{report.get(41) or name} {verb}"


def private_line(owner, message, request, next_trip):
    """For what a participant gets besides reports. `request` names what the step sent."""
    match message[35], message.get(297):
        case "9", _:
            line = f"{'cancel' if message[434] == '1' else 'replace'} of {message[41]} refused"
        case "r", _:
            line = f"mass cancel of {message[533]}"
        case "j", _ if request == "away":
            line = "refused"
        case ("j", _) | ("AI" | "b", "5"):
            line = f"{owner} {request} refused"
        case "AI", "0":
            line = f"{owner} response taken" if message.get(131) else f"{owner} quoted"
        case "AI", "7" if message.get(131):
            line = f"{owner} response to {message[131]} expired"
        case "AI", "6" | "7" | "14" | "15":
            side, price, size = ("bid", 132, 134) if message[54] == "1" else ("offer", 133, 135)
            line = f"{owner} {side} of {message[size]} at {message[price]} removed"
        case "b", "0":
            codes = re.findall(r"(?:^|; )([A-Z_]+): ", message.get(58) or "")
            return f"{owner} quoted" + "".join(f", but {code}" for code in codes)
        case "b", "1" | "3" | "4":
            line = f"{owner} cancels quoted"
        case "b", "6":
            trip = next_trip(owner, message[311])
            removed = trip["quotes_removed"]
            line = f"{owner} trips at {trip['percentage']}% and loses {removed} quoted"
        case "b", "7":
            line = f"{owner} loses quoted in {message[311]}"
        case _:
            raise AssertionError(f"no line for {message}")
    return with_code(line, message)


def public_items(messages):
    """The FIX feed's trades, statuses and exposures, each a MsgType and its fields."""
    items = []
    for message in messages:
        if message[35] == "X":
            items += [("X", entry) for entry in message.entries(279) if entry[269] == "2"]
        else:
            items.append((message[35], message))
    return items


def public_line(msg_type, fields, event):
    """From the FIX feed, with what only the WebSocket's `event` for the same thing has."""
    assert fields[48] == padded(event["series"]), (fields, event)
    if msg_type == "R":
        return f"exposure {fields[131]}: {side_of(fields)} {fields[38]} at {fields[44]}"
    if STATUSES[fields[326]] != "imbalance":
        return STATUSES[fields[326]]
    at, side = event["imbalance"], "buy" if fields[326] == "7" else "sell"
    unfilled = f"{at['unfilled']} to {side} at {at['price']}"
    return f"round {at['round']}: {unfilled}, range {fields[333]} to {fields[332]}"
