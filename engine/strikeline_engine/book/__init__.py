"""Resting interest, and how an incoming order is matched with it."""
