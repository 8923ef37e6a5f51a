"""FIX with no I/O: bytes and time in, bytes and requests out. Private to Strikeline."""
