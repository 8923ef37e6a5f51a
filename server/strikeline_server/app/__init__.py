"""Start, stop, reset and recovery: the one place where the parts are wired together."""
