"""Experiments made of many runs of the solver. `comparison` runs the algorithms over the same seeds."""
