"""A plan as lanes of bars, and where they fall on a surface. Nothing is drawn here.

`lanes.lay_out` groups the `tracks` of machines, AGVs, workers and tools into a `bars.Layout`. `folds` takes
idle time out of its axis, `geometry` turns times and lanes into pixels, and `search` finds work in it.
"""
