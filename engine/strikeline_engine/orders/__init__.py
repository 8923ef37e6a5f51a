"""An order's way in: its checks, its owner's account, and its path to the book."""
