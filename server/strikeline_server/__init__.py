"""The venue process: its ports, its sequencer and its journal. Private to Strikeline."""
