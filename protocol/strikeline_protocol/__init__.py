"""FIX 4.4 with no I/O: bytes and time in, bytes and commands out. Private to Strikeline."""
