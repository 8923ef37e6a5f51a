"""The JSON feed as lines to read, whether it came over WebSocket or NATS."""

from typing import Any

from strikeline_cli.output import two_sided

Message = dict[str, Any]


def lines(message: Message) -> list[str]:
    """No line for a kind of message that this release does not know."""
    kind = message.get("type")
    if kind == "snapshot":
        return [line for book in message["books"] for line in lines({**book, "type": "quote"})]
    if kind == "gap":
        return [f"{message['missed']} events were missed here"]
    if kind not in _FORMATTERS:
        return []
    time = message["time"].partition("T")[2].rstrip("Z")
    name = message.get("series") or message.get("strategy_id") or message["symbol"]
    return [f"{time}  {name}  {kind:<8}  {_FORMATTERS[kind](message)}"]


def _quote(message: Message) -> str:
    home, nbbo = (
        two_sided(top["bid"], top["bid_size"], top["ask"], top["ask_size"])
        for top in (message["home"], message["nbbo"])
    )
    status = "" if message["status"] == "open" else f"  {message['status']}"
    return home + ("" if nbbo == home else f"  NBBO {nbbo}") + status


def _trade(message: Message) -> str:
    kind = "" if message["kind"] == "regular" else f" ({message['kind']})"
    return f"{message['quantity']} at {message['price']}{kind}"


def _amendment(message: Message) -> str:
    now = f"corrected to {message['quantity']} at {message['price']}"
    return f"trade {message['match_id']} {now if message['quantity'] else 'busted'}"


def _status(message: Message) -> str:
    at = message.get("imbalance")
    if not at:
        return str(message["status"])
    return (
        f"imbalance of {at['unfilled']} to {at['side']} at {at['price']}; "
        f"OQR {at['low']} to {at['high']}, round {at['round']}"
    )


def _exposure(message: Message) -> str:
    if message["state"] == "ended":
        return f"#{message['exposure_id']} ended: {message['ending']}"
    return (
        f"#{message['exposure_id']} {message['side']} {message['quantity']} at {message['price']}"
    )


def _underlying(message: Message) -> str:
    return f"{message['bid']} x {message['ask']}" if message["bid"] else "no quote"


def _strategy(message: Message) -> str:
    bid, ask = ((message[side] or [{}])[0] for side in ("bids", "asks"))
    legs = ", ".join(f"{leg['side']} {leg['ratio']} {leg['series']}" for leg in message["legs"])
    return (
        f"{two_sided(bid.get('price'), bid.get('size'), ask.get('price'), ask.get('size'))}  {legs}"
    )


_FORMATTERS = {
    "strategy": _strategy,
    "quote": _quote,
    "trade": _trade,
    "amendment": _amendment,
    "status": _status,
    "exposure": _exposure,
    "underlying": _underlying,
}
