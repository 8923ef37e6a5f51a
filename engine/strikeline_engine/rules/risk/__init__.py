"""The risk monitor (Phlx Rule 1093)."""
