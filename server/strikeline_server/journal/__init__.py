"""What the venue keeps: a journal of batches, and snapshots that bound its replay."""
