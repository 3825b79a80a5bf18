"""How an oven's load is drawn: one bar with a caption, which its orders fill from the bottom up."""

from core.analysis.timeline import Key, OvenLoad, Timeline
from fjsp_desktop.gantt.layout.bars import Slice

CAPTION = 0.3
"""The share of the bar's height that the caption takes."""
THINNEST = 0.12
"""The least share of the rest that an order gets, so that it can be seen and picked."""
CROWDED = 4
"""An oven with so many orders in a load gets a higher lane."""


def oven_rows(loads: list[OvenLoad]) -> int:
    """Returns the height of the lane that holds these loads."""
    return 3 if any(len(load.keys) >= CROWDED for load in loads) else 2


def slices(timeline: Timeline, load: OvenLoad) -> dict[Key, Slice]:
    """Returns where each of a load's operations lies in its bar."""
    sizes = [timeline.jobs[job].operations[step - 1].size for job, step in load.keys]
    shares = [max(THINNEST, size / load.capacity) for size in sizes]
    scale = (1 - CAPTION) / max(1, sum(shares))
    top = 1.0
    found = {}
    for key, share in zip(load.keys, shares, strict=True):
        top -= share * scale
        found[key] = Slice(top, share * scale)
    return found
