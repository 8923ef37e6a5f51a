"""Exposure of customer orders (ISE Rule 803)."""
