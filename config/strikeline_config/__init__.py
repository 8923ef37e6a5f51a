"""The settings file: its types, its loader and the demo venue. Private to Strikeline."""
