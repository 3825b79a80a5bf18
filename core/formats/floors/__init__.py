"""Floor layouts that other programs wrote.

`opentcs` and `lif` each read a file into a `plant.Plant`, and `curves` measures a LIF edge. `matching` finds
the shop's places in it, and `fitting` gives the shop that floor and its travel times.
"""
