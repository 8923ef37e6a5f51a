import inspect
import re
import socket
import subprocess
import sys
from contextlib import aclosing
from datetime import date, timedelta
from decimal import Decimal

import pytest

import strikeline
from strikeline import Disconnected, Refused, StockLeg, TimedOut, Venue, models
from strikeline.spreads import vertical

CALL = "XYZ300118C00050000"


async def test_every_route_has_a_call_that_works(api, monkeypatch):
    called, fetch = [], api._http.fetch

    def noting(method, path, *rest):
        called.append(f"{method} {path}")
        return fetch(method, path, *rest)

    monkeypatch.setattr(api._http, "fetch", noting)
    await api.reset()
    assert (await api.health()).status == "ok"
    assert "strikeline_trades_total" in await api.metrics()
    assert (await api.fix_fields())["11"].name == "ClOrdID"
    assert [each.root for each in await api.classes()] == ["XYZ", "ABC", "ZZZ"]
    assert len(await api.series("XYZ", date(2030, 1, 18))) == 10
    assert (await api.set_underlying("XYZ", "49.90", 50)).underlying.bid == Decimal("49.90")
    start = await api.now()
    assert await api.advance(5) == start + timedelta(milliseconds=5)
    for call, status in (
        (api.close_class, "closed"),
        (api.preopen_class, "preopen"),
        (api.open_class, "opening"),
        (api.halt_class, "halted"),
    ):
        assert list((await call("ABC")).statuses) == [status]

    assert (await api.set_risk("MM1", "XYZ", 100, 500, "rolling")).window == "rolling"
    await api.quote("MM1", CALL, "1.00", "1.30", bid_size=5, ask_size=6)
    assert (await api.book(CALL)).home == models.Top(Decimal(1), 5, Decimal("1.30"), 6)
    leg = StockLeg("XYZ", 100, Decimal("50.00"))
    assert (await api.qcc("FIRM1", CALL, 1000, "1.10", stock_leg=leg)).sell.filled == 1000
    assert (await api.qcc_records())[0].stock_price == "50.00"
    await api.order("CUST1", CALL, "sell", 5)
    assert [trip.percentage for trip in await api.trips()] == [100]
    assert (await api.reenter("MM1", "XYZ")).percentage == 100
    assert (await api.clear_risk("MM1", "XYZ")).percentage is None
    assert (await api.risk())[0].quotes == await api.cancel_quotes("MM1", "XYZ") == 0

    await api.set_away("CBOE", CALL, "1.00", "1.20", 100)
    await api.order("CUST1", CALL, "buy", 10, "1.20")
    (exposure,) = await api.exposures()
    await api.respond("MM1", exposure.exposure_id, 3, "1.15")
    await api.order("CUST2", CALL, "sell", 7, "1.20")
    assert [each.participant for each in await api.early_endings()] == ["CUST2"]
    assert [each.quantity for each in await api.trades(participant="CUST1", limit=2)] == [3, 7]

    await api.order("CUST1", CALL, "buy", 1, "0.50", cl_ord_id="A")
    assert (await api.replace("CUST1", "A", 2, new_cl_ord_id="B")).order.leaves == 2
    assert [order.cl_ord_id for order in await api.orders(open_only=True)] == ["B"]
    assert (await api.cancel("CUST1", "B")).order.status == "cancelled"
    assert "0.50" in str(await api.explain("CUST1", "A"))

    await api.trader("CUST1")
    assert (await api.inject("CUST1", drop=2)).faults.drop == 2
    assert (await api.clear_faults("CUST1")).faults.drop == 0
    assert "CUST1" in [each.comp_id for each in await api.sessions()]
    assert [each.direction for each in await api.messages("CUST1", "|35=A|")] == ["in", "out"]
    assert await api.refused_logons() == []

    assert (await api.underlying("XYZ")).ask == 50
    assert (
        len((await api.list_class("NEW", expirations=[date(2030, 1, 18)], strikes=[5])).series) == 2
    )
    assert (await api.list_series("NEW", ["NEW300118C00006000"])).series == ["NEW300118C00006000"]
    assert (await api.correct("1", quantity=999)).reports[0].filled == 999
    assert (await api.bust("1")).reports[0].execution == "busted"
    assert (await api.positions("FIRM1"))[0].quantity == 0
    assert await api.quotes("MM1") == []
    await api.order("CUST1", CALL, "buy", 1, "0.50", cl_ord_id="C")
    assert (await api.cancel_by_venue("CUST1", "C")).order.status == "cancelled"
    assert (await api.release("CUST1")).faults.held == 0
    assert (await api.set_sequence("CUST9", next_in=5)).next_in == 5
    assert (await api.actions())[-1].request.startswith("PUT /api/sessions/CUST9/sequence")

    assert CALL in [row.series for row in await api.chain("XYZ", date(2030, 1, 18))]
    await api.advance(1_000)
    assert (await api.quote_history(CALL))[-1].national_bid == 1
    legs = vertical("XYZ", date(2030, 1, 18), 50, 55)
    await api.order("CUST1", legs, "buy", 2, "0.50")
    (resting,) = await api.strategies("XYZ")
    assert await api.strategy(legs) == await api.strategy(resting.strategy_id) == resting
    assert await api.spread_records() == []
    assert await api.cancel_orders("CUST1") == 1

    routes = [
        f"{method.upper()} {path}"
        for path, methods in (await api.openapi())["paths"].items()
        for method in methods
        if path.startswith("/api/")
    ]
    patterns = {route: re.sub(r"\{\w+\}", "[^/]+", route) for route in routes}
    assert [r for r in routes if not any(re.fullmatch(patterns[r], c) for c in called)] == []


@pytest.mark.parametrize("name", ["a/b?c#d", "100%", "é {x}", "a%2Fb", ".."])
async def test_an_awkward_id_stays_one_name(api, name):
    await api.order("CUST1", CALL, "buy", 1, "1.00", cl_ord_id=name)
    assert (await api.explain("CUST1", name)).order.cl_ord_id == name


async def test_the_stream_is_typed_and_numbered(api):
    with pytest.raises(Refused, match="UNKNOWN_CLASS"):
        await anext(api.stream("NOPE"))
    async with aclosing(api.stream(CALL)) as stream:
        assert [book.series for book in (await anext(stream)).books] == [CALL]
        await api.quote("MM1", CALL, "1.00", "1.20", 10)
        assert (await anext(stream)).home.ask == Decimal("1.20")
        await api.order("CUST1", CALL, "buy", 4)
        trade = await anext(stream)
        assert (type(trade), trade.seq, trade.quantity) == (models.TradeUpdate, 3, 4)


def test_waits_keep_http_behind_another_engines_messages(process):
    with Venue(process.url) as venue:
        venue.reset()
        assert venue.address() == ("127.0.0.1", process.fix_port)
        process.connect("OWN", target="WRONG").send("A", "98=0|108=30")
        with pytest.raises(TimedOut, match=r"OWN to log on; a logon of it was refused: TargetC"):
            venue.wait_for_logon("OWN", timeout_s=0.3)
        wire = process.connect("OWN")
        wire.send("A", "98=0|108=30")
        assert venue.wait_for_logon("OWN").heartbeat_s == 30

        wire.order("A", "buy", 5, "1.00", CALL)
        assert venue.wait_for_order("OWN", "A").leaves == 5
        wire.order("B", "buy", 5, "1.01", CALL)
        with pytest.raises(Refused, match=r"ORDER_REJECTED: .*INVALID_INCREMENT"):
            venue.wait_for_order("OWN", "B")
        wire.send("S", f"117=Q1|55={CALL}|133=1.50|135=3")
        assert "|35=S|" in venue.wait_for_message("OWN", "|117=Q1|").message
        assert venue.book(CALL).home.ask_size == 3
        with pytest.raises(TimedOut, match="order C from OWN"):
            venue.wait_for_order("OWN", "C", timeout_s=0)


def test_the_blocking_handle_trades_streams_and_logs_its_sessions_out(process):
    process.api("POST", "/api/reset")
    with Venue(process.url) as venue, strikeline.Trader("CUST1", port=process.fix_port) as customer:
        stream, feed = venue.stream(CALL), strikeline.Feed("W", port=process.feed_port)
        feed.subscribe(CALL)
        assert isinstance(next(stream), models.Snapshot)
        venue.trader("MM1").quote(CALL, "1.00", "1.20", 10)
        assert next(stream).home.bid_size == 10
        customer.buy(CALL, 4)
        assert next(iter(customer)).last_quantity == 4
        assert feed.book(CALL) == feed.books[CALL]
        feed.close()
    with Venue(process.url) as venue:
        assert {each.state for each in venue.sessions()} == {"offline"}


@pytest.mark.parametrize("name", ["Venue", "Trader", "Feed"])
def test_each_async_call_has_a_blocking_twin(name):
    def calls(kind):
        return {
            key: list(inspect.signature(member).parameters) if callable(member) else None
            for key, member in inspect.getmembers(kind)
            if not key.startswith("_") and key not in ("logon", "as_async")
        }

    assert calls(getattr(strikeline, name)) == calls(getattr(strikeline, f"Async{name}"))


def test_a_venue_that_is_not_there(process):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        port = unused.getsockname()[1]
        with Venue(f"127.0.0.1:{port}") as venue, pytest.raises(Disconnected, match="no venue at"):
            venue.info()
        with (
            Venue(process.url, fix_port=port) as venue,
            pytest.raises(Disconnected, match=str(port)),
        ):
            venue.trader("CUST1")
    with pytest.raises(ValueError, match="expected a URL"):
        Venue("ftp://127.0.0.1")


def test_launch_ignores_another_venues_variables_and_stops_its_process(tmp_path, monkeypatch):
    monkeypatch.setenv("STRIKELINE_DATA", str(tmp_path / "data"))
    with strikeline.launch() as venue:
        info = venue.info()
    assert (info.durable, info.clock, info.simulation) == (False, "manual", False)
    with Venue(venue.url) as after, pytest.raises(Disconnected):
        after.info()
    with pytest.raises(Disconnected, match=r"did not start: .*absent\.toml: No such file"):
        strikeline.launch(tmp_path / "absent.toml")


def test_every_public_name_resolves_without_the_servers_code():
    program = (
        "import sys; from strikeline import *; from strikeline.models import *;"
        "print(Venue.__name__, [name for name in sys.modules if name.startswith('strikeline_')])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "Venue []\n"
    assert not hasattr(strikeline, "Session")
