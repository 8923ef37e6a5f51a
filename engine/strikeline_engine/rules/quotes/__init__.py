"""Quotes and their decrement (Phlx Rule 1082)."""
