"""Simulated participants: a moving underlying, makers, away venues and customers.

They send ordinary commands, at market times, from one seeded generator. So the same seed and the
same outside inputs give the same market. A setting that is off draws no random number, which keeps
the markets of seeded tests as they are.
"""

from strikeline_server.drivers.simulation.driver import Simulation

__all__ = ["Simulation"]
