"""A load generator that is cheap enough to measure the venue, and not itself."""
