"""FIX 4.4's tags, by its names, and those that it dropped."""

from typing import Final

from strikeline_protocol.fix44.tags import *  # noqa: F403

EXEC_TRANS_TYPE: Final = 20
RULE_80A: Final = 47
EXEC_BROKER: Final = 76
CLIENT_ID: Final = 109
UNDERLYING_SECURITY_TYPE: Final = 310
UNDERLYING_SYMBOL_SFX: Final = 312
UNDERLYING_MATURITY_MONTH_YEAR: Final = 313
UNDERLYING_MATURITY_DAY: Final = 314
UNDERLYING_PUT_OR_CALL: Final = 315
UNDERLYING_STRIKE_PRICE: Final = 316
RATIO_QTY: Final = 319
UNDERLYING_CONTRACT_MULTIPLIER: Final = 436
CLEARING_FIRM: Final = 439
CLEARING_ACCOUNT: Final = 440
