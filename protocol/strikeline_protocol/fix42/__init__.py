"""The stock FIX 4.2 dialect. It reads as FIX 4.4 does, and answers in what 4.2 has."""
