"""Draws a `scene`. `painter` is the one way in; it calls a module for each layer of the chart."""
