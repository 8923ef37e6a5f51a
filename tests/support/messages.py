"""The bodies of the FIX messages that tests send, as text with bars for SOH."""

from datetime import UTC, datetime

SIDES = {"buy": 1, "sell": 2}


def now():
    return datetime.now(UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def join(*fields):
    return "|".join(filter(None, fields))


def padded(series):
    """The 21-character OSI symbol that the venue puts in SecurityID(48)."""
    return series[:-15].ljust(6) + series[-15:]


def order_fields(cl_ord_id, side, quantity, price, series):
    """For an order or a replace. `side` is "buy" or "sell"; a `price` of None is at market."""
    limit = "40=1" if price is None else f"40=2|44={price}"
    return f"11={cl_ord_id}|55={series}|54={SIDES[side]}|38={quantity}|{limit}|60={now()}"


def cancel_fields(cl_ord_id, original, series, side="buy"):
    return f"11={cl_ord_id}|41={original}|55={series}|54={SIDES[side]}|60={now()}"


def quote_fields(series, bid, bid_size, ask, ask_size):
    """For a quote or a mass quote's entry. What is None is left out."""
    values = {55: series, 132: bid, 133: ask, 134: bid and bid_size, 135: ask and ask_size}
    return join(*[f"{tag}={value}" for tag, value in values.items() if value is not None])


def mass_quote_fields(quote_id, *sets):
    """Each set is a root or None, then its entries' fields. Their ids go XYZ0, XYZ1, or E0, E1."""
    fields = [f"117={quote_id}|296={len(sets)}"]
    for root, *entries in sets:
        set_id, count = root or "E", len(entries)
        fields += [f"302={set_id}", root and f"311={root}", f"304={count}|295={count}"]
        fields += [f"299={set_id}{index}|{entry}" for index, entry in enumerate(entries)]
    return join(*fields)


def cross_fields(cross_id, sides, price, series, stock_leg=None):
    """Each side is a ClOrdID, a side and a quantity; a stock leg a symbol, a price and shares."""
    return join(
        f"548={cross_id}|549=1|550=0|552={len(sides)}",
        *[f"54={SIDES[side]}|11={name}|38={quantity}" for name, side, quantity in sides],
        f"55={series}",
        stock_leg and "711=1|311={}|810={}|879={}".format(*stock_leg),
        f"60={now()}|40=2|44={price}",
    )


def away_fields(series, quotes):
    """`quotes` gives each venue's bid, bid size, ask and ask size."""
    entries = [
        join(f"269={entry_type}", price and f"270={price}", f"271={size}|275={venue}")
        for venue, quote in quotes.items()
        for entry_type, (price, size) in enumerate([quote[:2], quote[2:]])
    ]
    return join(f"55={series}|268={len(entries)}", *entries)


def market_data_request(*symbols, name="V1", kind=1, depth=0, types="012", more=None):
    """`kind` is SubscriptionRequestType(263), and `types` the MDEntryTypes(269)."""
    return join(
        f"262={name}|263={kind}|264={depth}",
        more,
        f"267={len(types)}",
        *[f"269={each}" for each in types],
        f"146={len(symbols)}",
        *[f"55={symbol}" for symbol in symbols],
    )
