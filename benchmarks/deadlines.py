"""How long after its ExpireTime(126) an exposure's routed fill reaches the client."""

import multiprocessing
import re
import select
import time
from datetime import UTC, datetime
from statistics import median

from benchmarks.orders import limit_orders
from benchmarks.servers import Venue, check, symbols
from strikeline_cli.load_generator.drive import flood
from strikeline_cli.load_generator.flows import Flow
from strikeline_cli.load_generator.templates import CAPTURED, mark
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    LastLiquidityInd,
    OrderCapacity,
)

SERIES = 100
EXPOSURES = 50
_CUSTOMER = field(tags.ORDER_CAPACITY, OrderCapacity.AGENCY)
_ROUTED = mark(tags.LAST_LIQUIDITY_IND, LastLiquidityInd.LIQUIDITY_ROUTED_OUT)
_APART_S = 0.01
_FLOOD_ORDERS = 700_000


def exposure_deadlines(rounds: int) -> None:
    for loaded in (False, True):
        late = sorted(ms for _ in range(rounds) for ms in _run(loaded))
        print(
            f"exposure's end, {'under a flood of orders' if loaded else 'idle'}: median "
            f"{median(late):.1f} ms late, 99th percentile {late[len(late) * 99 // 100]:.1f} ms, "
            f"worst {late[-1]:.1f} ms of {len(late)}"
        )


def _run(loaded: bool) -> list[float]:
    with Venue(SERIES + 2) as venue:
        symbol = symbols(SERIES + 2)[-1]
        venue.api("PUT", f"/api/away/AWAY/{symbol.decode()}", ask="1.20", ask_size=EXPOSURES)
        other = Flow(venue.peer(), symbols(SERIES))
        load = {other.peer: limit_orders(other, _FLOOD_ORDERS if loaded else 0)}
        flooder = multiprocessing.get_context("fork").Process(target=flood, args=(load,))
        # A maker's own customer order, so that one session hears the deadline and the fill.
        flow, deadlines = Flow(venue.peer("MAKER"), [symbol]), []
        for number in range(EXPOSURES):
            if number == EXPOSURES * 3 // 4:
                flooder.start()
            order = flow.order(symbol, True, 1, 120, _CUSTOMER)
            answer = flood({flow.peer: [order]})[flow.peer].data()
            (stamp,) = re.findall(mark(tags.EXPIRE_TIME) + CAPTURED, answer)
            deadline = datetime.strptime(stamp.decode(), "%Y%m%d-%H:%M:%S.%f").replace(tzinfo=UTC)
            deadlines.append(deadline.timestamp())
            time.sleep(_APART_S)
        arrivals: list[float] = []
        while len(arrivals) < EXPOSURES:
            check(bool(select.select([flow.peer.socket], [], [], 10)[0]), "every exposure to end")
            arrivals += [time.time()] * flow.peer.receive().count(_ROUTED)
        check(flooder.is_alive() or not loaded, "the flood to outlast the exposures")
        flooder.kill()
        flooder.join()
    return [1000 * (got - due) for got, due in zip(arrivals, deadlines, strict=True)]
