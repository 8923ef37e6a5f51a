"""What a complex order's reports have of their own: the whole with its legs, and legs' fills."""

from typing import Final, final

from msgspec.structs import replace

from strikeline_engine.events import Report
from strikeline_engine.events.leg_reports import LegReport, leg_reports
from strikeline_engine.instructions import Labels
from strikeline_engine.legs import ComplexFill, ComplexTerms, Leg
from strikeline_engine.prices import format_average
from strikeline_engine.terms import Liquidity
from strikeline_protocol.core.wire import Stamp, field, price_field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.instruments import NO_SYMBOL, Instruments
from strikeline_protocol.fix44.labels import write_labels
from strikeline_protocol.fix44.legs import MULTILEG, strategy_name, write_legs
from strikeline_protocol.fix44.order_fields import side_field
from strikeline_protocol.fix44.states import EXEC_TYPES, ord_status
from strikeline_protocol.fix44.values import LastLiquidityInd, MultiLegReportingType

_WHOLE: Final = field(tags.MULTI_LEG_REPORTING_TYPE, MultiLegReportingType.MULTI_LEG_SECURITY)
ONE_LEG: Final = field(tags.MULTI_LEG_REPORTING_TYPE, MultiLegReportingType.INDIVIDUAL_LEG)
_ADDED: Final = field(tags.LAST_LIQUIDITY_IND, LastLiquidityInd.ADDED_LIQUIDITY)
_REMOVED: Final = field(tags.LAST_LIQUIDITY_IND, LastLiquidityInd.REMOVED_LIQUIDITY)


def as_a_whole(terms: ComplexTerms, labels: Labels, fill: ComplexFill | None) -> bytes:
    """What stands in the place of a single-leg order's series."""
    named = strategy_name(terms.strategy_id) + _WHOLE
    return named + write_labels(labels) + write_legs(terms.legs, fill)


def whole_as_asked(legs: tuple[Leg, ...], labels: Labels) -> bytes:
    """For an order that has not been accepted, and whose legs may make no strategy."""
    root = legs[0].series.option_class.root_bytes if legs else labels.symbol
    named = (field(tags.SYMBOL, root) or NO_SYMBOL) + MULTILEG + _WHOLE
    return named + write_labels(labels) + write_legs(legs)


def labels_of_leg(leg: LegReport, labels: Labels) -> Labels:
    """The order's, with the series named as that leg named it."""
    by_root, effect = leg.leg.by_root, leg.position_effect(labels.position_effect)
    return replace(
        labels,
        by_osi=not by_root,
        symbol=b"",
        with_terms=by_root,
        position_effect=effect,
        side=b"",
    )


@final
class LegReports:
    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._prefix = id_prefix
        self._time = Stamp()

    def fills(self, report: Report) -> list[bytes]:
        """One for each leg of a fill or a bust. Its ExecID is the whole's, a dot and its number."""
        terms, fill = report.complex, report.complex_fill
        assert terms is not None
        assert fill is not None
        return [self._fill(report, leg, fill) for leg in leg_reports(terms, report.order.buy)]

    def _fill(self, report: Report, leg: LegReport, fill: ComplexFill) -> bytes:
        prefix, filled = self._prefix, leg.contracts(report.filled)
        body = (
            field(tags.ORDER_ID, f"{prefix}{report.order_id}")
            + field(tags.CL_ORD_ID, report.cl_ord_id)
            + field(tags.EXEC_ID, f"{prefix}{report.exec_id}.{leg.number}")
            + field(tags.EXEC_TYPE, EXEC_TYPES[report.execution])
            + field(tags.ORD_STATUS, ord_status(report))
            + self._instruments.echoed(leg.series, labels_of_leg(leg, report.labels))
            + ONE_LEG
            + side_field(leg.buy)
            + field(tags.ORDER_QTY, leg.contracts(report.quantity))
            + field(tags.LAST_QTY, leg.contracts(fill.quantity))
            + price_field(tags.LAST_PX, leg.price_in(fill))
            + field(tags.SECONDARY_EXEC_ID, f"{prefix}{leg.match_id_in(fill)}")
            + field(tags.LEAVES_QTY, leg.contracts(report.leaves))
            + field(tags.CUM_QTY, filled)
            + field(tags.AVG_PX, format_average(leg.notional, filled))
            + field(tags.TRANSACT_TIME, self._time.set(report.time_us))
        )
        if report.reason is not None:
            body += field(tags.EXEC_REF_ID, f"{prefix}{report.fill_exec_id}.{leg.number}")
            body += field(tags.TEXT, report.reason.text())
        else:
            body += _ADDED if report.liquidity is Liquidity.ADDED else _REMOVED
        # FIX 4.4 has LegRefID(654) only in the group of legs.
        return body + write_legs((leg.leg,)) if leg.leg.ref_id else body
