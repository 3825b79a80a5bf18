"""Which operation an arrow key leads to."""

import numpy as np

from core.model.schedule import ScheduledOperation
from fjsp_desktop.gantt.layout.bars import Layout


def in_lane(layout: Layout, lane: int) -> list[ScheduledOperation]:
    """Returns a lane's operations, by start."""
    bars = (layout.bars[index] for index in np.flatnonzero(layout.is_operation & (layout.lane == lane)))
    items = dict.fromkeys(bar.item for bar in bars if isinstance(bar.item, ScheduledOperation))
    return sorted(items, key=lambda item: (item.start, item.end))


def neighbour(
    layout: Layout, item: ScheduledOperation | None, across: int, down: int
) -> ScheduledOperation | None:
    """Returns the operation so many steps across or down, as far as there is one.

    With no `item`, it is the first of all.
    """
    outline = layout.outline(item) if item else None
    if item is None or outline is None:
        return next((row[0] for lane in range(len(layout.lanes)) if (row := in_lane(layout, lane))), None)
    if across:
        row = in_lane(layout, outline.lane)
        return row[max(0, min(row.index(item) + across, len(row) - 1))]
    middle = (item.start + item.end) / 2
    beyond_last = len(layout.lanes) if down > 0 else -1
    for lane in range(outline.lane + down, beyond_last, down):
        if row := in_lane(layout, lane):
            return min(row, key=lambda other: max(other.start - middle, middle - other.end))
    return item
