"""What every version of FIX shares: framing, parsing by a dictionary, and the session rules."""
