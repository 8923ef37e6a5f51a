import asyncio
import socket
import ssl

import pytest
import trustme

from strikeline import (
    AsyncTrader,
    AsyncVenue,
    Disconnected,
    Reconnected,
    Refused,
    Report,
    StrikelineError,
    TimedOut,
    Trade,
    _inbox,
)

CALL = "XYZ300118C00050000"
SETTINGS = """
[venue]
comp_id = "ELSEWHERE"
[[class]]
root = "XYZ"
expirations = [2030-01-18]
strikes = [50]
[[participant]]
comp_id = "CUST1"
password = "sesame"
[[participant]]
comp_id = "COPY"
role = "drop-copy"
"""
FAULTS = [
    {"drop": 1},
    {"drop": 3},
    {"drop": 1, "reveal_gap": False},
    {"garble": 2},
    {"duplicate": 5},
    {"delay_ms": 30},
    {"disconnect": True},
    {"stop_heartbeats": True},
    {"drop": 2, "garble": 1, "duplicate": 2, "delay_ms": 10, "disconnect": True},
]


@pytest.mark.parametrize("fault", FAULTS, ids=str)
async def test_no_report_is_lost_or_doubled(api, fault):
    trader = await api.trader("CUST1")
    await api.order("CUST2", CALL, "sell", 100, "1.20")
    await api.inject("CUST1", **fault)
    acks = [await trader.buy(CALL, size, "1.20") for size in (1, 2, 3)]
    fills = [event for event in await trader.drain() if isinstance(event, Report)]
    assert [ack.quantity for ack in acks] == [fill.last_quantity for fill in fills] == [1, 2, 3]
    assert [trade.quantity for trade in await api.trades()] == [1, 2, 3]


async def test_an_injected_reject_is_a_refusal(api):
    trader = await api.trader("CUST1")
    await api.inject("CUST1", reject=1)
    with pytest.raises(Refused, match="INJECTED_FAULT"):
        await trader.buy(CALL, 1, "1.00")


async def test_both_sides_recover_a_gap_at_once(api):
    trader = await api.trader("CUST1")
    await trader.sell(CALL, 5, "1.20")
    await api.inject("CUST1", drop=1, reveal_gap=False)
    await api.order("CUST2", CALL, "buy", 2)
    trader._session._hang_up()  # so that the next order is numbered and never written
    order = await trader.buy(CALL, 1, "1.00")
    assert sorted(type(event).__name__ for event in await trader.drain()) == [
        "Reconnected",
        "Report",
    ]
    (resent,) = await api.messages("CUST1", "|35=D|34=3|")
    assert "|43=Y|" in resent.message
    assert f"|11={order.cl_ord_id}|" in resent.message


async def test_a_silent_venue_is_given_up_and_an_idle_session_is_kept(api):
    idle, trader = await api.trader("IDLE", heartbeat_s=1), await api.trader("CUST1", heartbeat_s=1)
    await api.inject("CUST1", stop_heartbeats=True)
    assert "heartbeats" in (await trader.next(Reconnected)).why
    assert (await trader.buy(CALL, 1, "1.00")).status == "new"
    assert await idle.drain() == []


async def test_a_late_answer_becomes_an_event(api):
    trader = await api.trader("CUST1")
    await api.inject("CUST1", delay_ms=60_000)
    trader._session.settings.timeout_s = 0.05
    with pytest.raises(TimedOut, match="CUST1 timed out waiting for the answer to order A"):
        await trader.buy(CALL, 1, "1.00", cl_ord_id="A")
    await trader.close()  # the venue sends what it was holding before it hangs up
    assert [event.cl_ord_id for event in await trader.drain()] == ["A"]


async def test_a_resumed_session_gets_what_it_missed(api):
    async with await api.trader("CUST1") as first:
        await first.sell(CALL, 5, "1.20")
    await api.order("CUST2", CALL, "buy", 2)
    second = await api.trader("CUST1", resume=first.sequence)
    assert [event.last_quantity for event in await second.drain()] == [2]


async def test_a_logout_by_the_venue_ends_waits_and_later_calls(api):
    trader = await api.trader("CUST1")
    waiting = asyncio.create_task(trader.next_fill())
    await api.reset()
    with pytest.raises(Disconnected, match=r"waiting for a fill, but .* RESET"):
        await waiting
    with pytest.raises(Disconnected, match="RESET"):
        await trader.buy(CALL, 1)


async def test_iteration_ends_at_close_and_raises_on_a_loss(api):
    async def read(trader):
        return [event async for event in trader]

    closed, lost = await api.trader("A"), await api.trader("B", reconnect=False)
    readers = [asyncio.create_task(read(each)) for each in (closed, lost)]
    await closed.buy(CALL, 1)
    await closed.close()
    assert [event.code for event in await readers[0]] == ["NO_LIQUIDITY"]
    await api.inject("B", disconnect=True)
    with pytest.raises(Disconnected, match="connection was lost"):
        await readers[1]


async def test_overflow_of_unread_events_is_never_silent(api, monkeypatch):
    monkeypatch.setattr(_inbox, "MAX_UNREAD", 2)
    trader = await api.trader("CUST1")
    for size in (1, 2, 3):
        await trader.buy(CALL, size)
    with pytest.raises(StrikelineError, match="lost the first 1"):
        await trader.drain()
    assert [event.quantity for event in await trader.drain()] == [2, 3]


async def test_a_venue_that_is_not_there_or_not_fix(process):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(Disconnected, match=r"cannot connect to .*: Connection refused"):
            await AsyncTrader("A", port=unused.getsockname()[1]).logon()
        unused.listen()
        with pytest.raises(TimedOut, match="waiting for a Logon"):
            await AsyncTrader("A", port=unused.getsockname()[1], timeout_s=0.05).logon()
    with pytest.raises(Disconnected, match=r"expected a FIX 4\.4 message"):
        await AsyncTrader("A", port=process.http_port).logon()


async def test_reconnection_gives_up_on_a_dead_venue(start_venue):
    running = start_venue("--no-sim")
    async with AsyncTrader("A", port=running.fix_port) as trader:
        trader._session.settings.timeout_s = 0.2
        running.process.kill()
        with pytest.raises(Disconnected, match=r"was lost .*, and then"):
            await trader.next_fill(timeout_s=20)


async def test_tls_token_password_and_drop_copy(start_venue, tmp_path):
    authority, trust = trustme.CA(), ssl.create_default_context()
    authority.configure_trust(trust)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
        tmp_path / "v.pem"
    )
    running = start_venue(
        settings=SETTINGS + '[tls]\ncertificate = "v.pem"\nkey = "v.pem"',
        env={"STRIKELINE_TOKEN": "t0ken"},
    )
    url = f"https://127.0.0.1:{running.http_port}"
    async with (
        AsyncVenue(url, token="t0ken") as distrustful,
        AsyncVenue(url, tls=trust) as tokenless,
    ):
        with pytest.raises(Disconnected, match="certificate verify failed"):
            await distrustful.info()
        with pytest.raises(Refused, match="TOKEN_REQUIRED"):
            await anext(tokenless.stream())
    async with AsyncVenue(url, tls=trust, token="t0ken") as venue:
        with pytest.raises(Refused, match="WRONG_PASSWORD"):
            await venue.trader("CUST1", password="guess")
        with pytest.raises(Refused, match=r"LOGON_REFUSED: .*NOBODY is not a listed participant"):
            await venue.trader("NOBODY")
        copy, trader = await venue.trader("COPY"), await venue.trader("CUST1", password="sesame")
        feed = await venue.feed("CUST1", "XYZ", password="sesame")
        await trader.buy(CALL, 1, "1.00")
        await trader.sell(CALL, 1, "1.00")
        assert (await copy.next_fill()).participant == "CUST1"
        assert (await feed.next(Trade)).quantity == 1
