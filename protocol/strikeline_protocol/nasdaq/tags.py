"""The tags of FIX 4.2 and 4.4, and Nasdaq's own."""

from typing import Final

from strikeline_protocol.fix42.tags import *  # noqa: F403

ROUTING_STRATEGY: Final = 847
AUCTION_TYPE: Final = 9373
LIQUIDITY_INDICATOR: Final = 9730
