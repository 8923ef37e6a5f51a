"""Health, and Prometheus metrics. Both only read counters that the venue keeps anyway."""

from collections.abc import Iterator
from typing import Literal

from msgspec import Struct
from prometheus_client import CollectorRegistry, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from strikeline_server import logs
from strikeline_server.core.feed_cursor import FeedCursor
from strikeline_server.http.backend import Backend
from strikeline_server.nats.status import BusStatus


class Health(Struct, omit_defaults=True):
    """`degraded` means that trading goes on while NATS is away."""

    status: Literal["ok", "degraded", "stopping"]
    nats: BusStatus | None = None


def health(server: Backend, bus: BusStatus | None) -> Health:
    if server.sequencer.failure or not server.acceptor.accepting:
        return Health("stopping", bus)
    return Health("ok" if bus is None or bus.connected else "degraded", bus)


def registry(server: Backend, bus: BusStatus | None) -> CollectorRegistry:
    made = CollectorRegistry()
    ProcessCollector(registry=made)
    made.register(_VenueCollector(server, bus))
    return made


class _VenueCollector(Collector):
    def __init__(self, server: Backend, bus: BusStatus | None) -> None:
        self._server = server
        self._bus = bus

    def collect(self) -> Iterator[Metric]:
        server, sequencer, bus = self._server, self._server.sequencer, self._bus
        cursors = sum(isinstance(each, FeedCursor) for each in sequencer.listeners)
        market = sequencer.engine.market
        counters = [
            ("commands", "Commands that the engine has applied.", sequencer.commands),
            (
                "fix_messages_received",
                "FIX messages read after a logon.",
                server.gateway.messages_in,
            ),
            (
                "fix_messages_sent",
                "FIX messages sent, apart from resends.",
                server.gateway.messages_out,
            ),
            ("executions", "Execution reports.", market.last_exec_id),
            ("trades", "Trades, routed ones included.", market.last_match_id),
            ("exposures", "Exposures started.", market.last_exposure_id),
            ("risk_trips", "Trips of the risk monitor.", server.history.trip_count),
            ("refused_logons", "Connections refused.", server.gateway.traffic.refused_count),
            ("log_lines_lost", "Log lines that could not be written.", logs.stream.lost),
        ]
        gauges = [
            ("series", "Series listed.", len(market.books)),
            ("open_orders", "Open orders.", sum(len(a.live) for a in market.accounts.values())),
            ("running_exposures", "Exposures running.", len(market.exposures)),
            ("connections", "Open FIX and feed connections.", len(self._server.acceptor.links)),
            ("sessions", "Sessions logged on.", len(server.gateway.sessions.connected())),
            ("taps", "WebSocket and NATS readers of the feed.", cursors),
            ("journal_bytes", "Bytes of journal since the last snapshot.", sequencer.journal.size),
        ]
        if bus is not None:
            counters.append(
                ("nats_published", "Messages that JetStream has stored.", bus.published)
            )
            counters.append(("nats_dropped", "Messages dropped from a full buffer.", bus.dropped))
            gauges.append(
                ("nats_connected", "1 while NATS is taking messages.", int(bus.connected))
            )
            gauges.append(("nats_backlog", "Trades and executions yet to publish.", bus.backlog))
        for name, message, value in counters:
            yield CounterMetricFamily(f"strikeline_{name}", message, value)
        for name, message, value in gauges:
            yield GaugeMetricFamily(f"strikeline_{name}", message, value)
        refused = CounterMetricFamily("strikeline_refusals", "Requests refused.", labels=["code"])
        for code, count in server.gateway.reporter.refusals.items():
            refused.add_metric([code], count)
        yield refused
