"""What sends commands as market time passes: the schedule and the simulation."""
