"""The market and its events as MessagePack, and back again. Nothing here runs a rule.

`rows` is the format. `steps` writes and reads what happened. `unsaved` notes what has changed,
`state` writes it, and `restore` builds a market from a snapshot and the changes since.
"""
