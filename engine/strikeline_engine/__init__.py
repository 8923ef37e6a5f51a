"""The matching core: a deterministic function from commands to events. Private to Strikeline."""
