"""Checks that come from the filings' principles and know nothing of the engine's algorithm.

`observer` follows the market and never predicts it. Each check is a function that is named for its
principle, and gives words for what went wrong, or None.
"""
