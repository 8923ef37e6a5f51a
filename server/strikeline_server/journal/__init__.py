"""What the venue keeps: a journal of what happened, and snapshots that bound its reading."""
