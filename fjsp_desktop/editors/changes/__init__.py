"""Edits that reach further than one cell, as functions from an instance to an instance.

`workers` and `orders` carry a change through to all that names them, and `side_effects` tells the user what
else it did. `timebase` and `travel` change many cells at once. Those to machines are in `core.model.changes`.
"""
