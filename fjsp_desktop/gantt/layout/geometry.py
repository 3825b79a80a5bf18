"""Where times and lanes fall on a surface."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, floor

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from fjsp_desktop.gantt.layout.bars import Bar, Kind, Layout, Mask, Outline
from fjsp_desktop.gantt.layout.folds import Number

LONG_BAR = 160
"""In pixels. A longer bar keeps its label in view."""
OVERHANG = 2 * LONG_BAR
"""How far outside the plot bars are cut off: no short one that is painted loses its middle."""
BADGE = 6
"""How far a marker may stick out of its bar."""
REACH = 4
"""How many pixels beside a thin bar still point at it."""


@dataclass(frozen=True)
class View:
    """A span of time and a run of lanes, as they fall on a rectangle of pixels."""

    layout: Layout
    size: QRectF
    """The whole chart, with its axis and legend."""
    plot: QRectF
    """The part that holds bars."""
    begin: float
    end: float
    lane_height: float
    """Of an ordinary lane, which is one row."""
    scroll: float = 0
    """How many pixels of lanes lie above the plot."""
    part: QRectF | None = None
    """The only part that needs painting. It may lie up to `LONG_BAR` outside the plot."""

    @property
    def area(self) -> QRectF:
        """The rectangle that needs painting."""
        return self.plot if self.part is None else self.part

    @cached_property
    def first_place(self) -> float:
        """Where it begins along the folded axis."""
        return self.layout.folds.place(self.begin)

    @cached_property
    def length(self) -> float:
        """How much of the folded axis it shows."""
        return self.layout.folds.place(self.end) - self.first_place

    @cached_property
    def scale(self) -> float:
        """Pixels to a unit of time, outside the folds."""
        return self.plot.width() / self.length

    def x(self, time: Number) -> Number:
        """Returns the pixel column of a time, or of each in an array."""
        return self.plot.left() + (self.layout.folds.place(time) - self.first_place) * self.scale

    def place(self, x: float) -> float:
        """Returns the distance along the folded axis at a pixel column."""
        return self.first_place + (x - self.plot.left()) / self.scale

    def time(self, x: float) -> float:
        """Returns the time at a pixel column."""
        return self.layout.folds.time(self.place(x))

    def moved(self, right: float, down: float) -> "View":
        """Returns the view after a pan by so many pixels."""
        begin = self.time(self.plot.left() + right)
        end = self.time(self.plot.right() + right)
        return replace(self, begin=begin, end=end, scroll=self.scroll + down)

    def row_top(self, row: int) -> float:
        """Returns the top edge of a row. A lane may be several rows high."""
        return self.plot.top() + row * self.lane_height - self.scroll

    def row(self, y: float) -> int:
        """Returns the row at this height."""
        return floor((y - self.plot.top() + self.scroll) / self.lane_height)

    def y(self, lane: int) -> float:
        """Returns the top edge of a lane."""
        return self.row_top(self.layout.tops[lane])

    def lane(self, y: float) -> int:
        """Returns the lane at this height, which may lie beyond the last."""
        return bisect_right(self.layout.tops, self.row(y)) - 1

    def lanes(self) -> range:
        """Returns the lanes that reach into `area`."""
        first = self.lane(self.area.top() + 0.01)
        last = self.lane(self.area.bottom() - 0.01)
        return range(max(0, first), min(last + 1, len(self.layout.lanes)))

    @cached_property
    def padding(self) -> float:
        """The pixels between a lane's edge and its bars."""
        share = self.lane_height * 0.13
        return round(share) if self.lane_height >= 12 else share

    def band(self, lane: int) -> QRectF:
        """Returns a lane's rectangle, as wide as `area`."""
        return QRectF(self.area.left(), self.y(lane), self.area.width(), self.y(lane + 1) - self.y(lane))

    def level_height(self, lane: int) -> float:
        """Returns the height of a bar in this lane."""
        own = self.layout.lanes[lane]
        return (own.rows * self.lane_height - 2 * self.padding) / own.levels

    def rect(self, bar: Bar | Outline) -> QRectF:
        """Returns a bar's rectangle, cut off some way outside the plot, as painting far beyond it is slow."""
        lowest = self.plot.left() - OVERHANG
        highest = self.plot.right() + OVERHANG
        left = min(max(self.x(bar.start), lowest), highest)
        width = max(min(self.x(bar.end), highest) - left, 0)
        top = self.y(bar.lane) + self.padding
        height = self.level_height(bar.lane)
        if bar.level is None:
            return QRectF(left, top, width, height * self.layout.lanes[bar.lane].levels)
        return QRectF(left, top + (bar.level + bar.slice.top) * height, width, bar.slice.height * height)

    def visible(self) -> Mask:
        """Returns which bars reach into `area`."""
        layout = self.layout
        lanes = self.lanes()
        in_time = (layout.end >= self.time(self.area.left() - BADGE)) & (
            layout.start <= self.time(self.area.right() + BADGE)
        )
        return in_time & (layout.lane >= lanes.start) & (layout.lane < lanes.stop)

    def bar_at(self, point: QPointF) -> Bar | None:
        """Returns the bar that a pointer here points at, if any."""
        layout = self.layout
        lane = self.lane(point.y())
        x = point.x()
        if not self.plot.contains(point) or not 0 <= lane < len(layout.lanes):
            return None
        depth = (point.y() - self.y(lane) - self.padding) / self.level_height(lane)
        level = max(0, min(floor(depth), layout.lanes[lane].levels - 1))
        near = (layout.start <= self.time(x + REACH)) & (layout.end >= self.time(x - REACH))
        near &= (layout.kind != Kind.FREE) & (layout.lane == lane) & (layout.level == level)
        if layout.slices is not None:
            tops, heights = layout.slices.T
            within = min(depth - level, 0.999)
            near &= (heights == 1) | ((tops <= within) & (within < tops + heights))

        def rank(bar: Bar) -> tuple[bool, bool, float, int]:
            # A routing's wait is drawn above the bars, and there it is what is pointed at.
            on_top = bar.kind is Kind.VISIT or (bar.kind is Kind.DWELL and depth < 0)
            background = bar.kind in (Kind.WAIT, Kind.DOWNTIME) or (
                bar.kind is Kind.DWELL and not layout.by_job
            )
            return not on_top, background, max(self.x(bar.start) - x, x - self.x(bar.end), 0), -bar.kind

        return min((layout.bars[index] for index in np.flatnonzero(near)), key=rank, default=None)


def whole_span(layout: Layout) -> tuple[float, float]:
    """Returns the times that show all of a plan, with a little air at its end."""
    return 0.0, layout.folds.time(layout.length * 1.025)


def row_stacks(layout: Layout, most: int) -> list[range]:
    """Shares the rows evenly between pages that hold `most`. A lane is cut only if no page holds it."""
    rows = max(1, layout.tops[-1])
    pages = ceil(rows / most)
    usual = ceil(rows / pages)
    stacks = []
    first = 0
    while first < rows:
        limit = first + (most if rows - first <= most else usual)
        cut = layout.tops[bisect_right(layout.tops, limit) - 1]
        stacks.append(range(first, cut if cut > first else min(limit, rows)))
        first = stacks[-1].stop
    return stacks
