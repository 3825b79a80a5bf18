"""Experiments that are made of many runs of the solver."""
