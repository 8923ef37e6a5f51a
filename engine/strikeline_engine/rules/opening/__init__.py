"""The opening (Phlx Rule 1017(l))."""
