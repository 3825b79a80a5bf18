"""The floor as a graph, for the importer, the simulator and the floor view alike.

`positions` gives each place a position, and `ways` finds the quickest ways and the travel times that follow.
"""
