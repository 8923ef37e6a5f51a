"""The exchange rules, one module or folder each."""
