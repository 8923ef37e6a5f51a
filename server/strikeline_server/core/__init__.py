"""The sequencer, through which every command goes, with its clock and recent events."""
