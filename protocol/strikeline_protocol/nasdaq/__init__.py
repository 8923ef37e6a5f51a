"""The dialect of FIX 4.2 in which PHLX and ISE take orders. docs/nasdaq.md describes it."""
