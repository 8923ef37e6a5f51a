"""The FIX 4.4 dialect: its dictionary, its names, and its messages to and from the engine."""
