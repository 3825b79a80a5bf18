"""Edits that reach further than one cell, as functions from an instance to an instance.

`places`, `centres`, `workers` and `orders` carry a change through to all that names them, and `side_effects`
tells the user what else it did. `timebase`, `travel` and `working_time` change many cells at once.
"""
