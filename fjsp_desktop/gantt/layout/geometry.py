"""Where times and lanes fall on a surface."""

from dataclasses import dataclass
from functools import cached_property
from math import floor
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF

from fjsp_desktop.gantt.layout.bars import Bar, Kind, Layout, Mask, Outline

Number = TypeVar("Number", float, NDArray[np.float64])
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
    size: QRectF
    """The whole chart, with its axis and legend."""
    plot: QRectF
    """The part that holds bars."""
    begin: float
    end: float
    lane_height: float
    scroll: float = 0
    """How many pixels of lanes lie above the plot."""
    part: QRectF | None = None
    """The only part that needs painting. It may lie up to `LONG_BAR` outside the plot."""

    @property
    def area(self) -> QRectF:
        return self.plot if self.part is None else self.part

    @cached_property
    def scale(self) -> float:
        return self.plot.width() / (self.end - self.begin)

    def x(self, time: Number) -> Number:
        return self.plot.left() + (time - self.begin) * self.scale

    def time(self, x: float) -> float:
        return self.begin + (x - self.plot.left()) / self.scale

    def y(self, lane: int) -> float:
        return self.plot.top() + lane * self.lane_height - self.scroll

    def lane(self, y: float) -> int:
        return floor((y - self.plot.top() + self.scroll) / self.lane_height)

    def lanes(self, layout: Layout) -> range:
        first, last = self.lane(self.area.top() + 0.01), self.lane(self.area.bottom() - 0.01)
        return range(max(0, first), min(last + 1, len(layout.lanes)))

    @cached_property
    def padding(self) -> float:
        share = self.lane_height * 0.13
        return round(share) if self.lane_height >= 12 else share

    def band(self, lane: int) -> QRectF:
        return QRectF(self.area.left(), self.y(lane), self.area.width(), self.lane_height)

    def rect(self, bar: Bar | Outline) -> QRectF:
        """Cut off some way outside the plot, because painting far beyond it is slow."""
        edge, scale, width = self.plot.left(), self.scale, self.plot.width()
        left = min(max((bar.start - self.begin) * scale, -OVERHANG), width + OVERHANG)
        right = max(min((bar.end - self.begin) * scale, width + OVERHANG), left)
        return QRectF(
            edge + left, self.y(bar.lane) + self.padding, right - left, self.lane_height - 2 * self.padding
        )

    def visible(self, layout: Layout) -> Mask:
        lanes = self.lanes(layout)
        in_time = (layout.end >= self.time(self.area.left() - BADGE)) & (
            layout.start <= self.time(self.area.right() + BADGE)
        )
        return in_time & (layout.lane >= lanes.start) & (layout.lane < lanes.stop)

    def bar_at(self, layout: Layout, point: QPointF) -> Bar | None:
        if not self.plot.contains(point):
            return None
        time, reach = self.time(point.x()), REACH / self.scale
        near = (layout.start <= time + reach) & (layout.end >= time - reach) & (layout.kind != Kind.FREE)
        bars = [layout.bars[n] for n in np.flatnonzero(near & (layout.lane == self.lane(point.y())))]

        def rank(bar: Bar) -> tuple[bool, bool, float, int]:
            background = bar.kind in (Kind.WAIT, Kind.DOWNTIME)
            return bar.kind != Kind.VISIT, background, max(bar.start - time, time - bar.end, 0), -bar.kind

        return min(bars, key=rank, default=None)


def whole_span(layout: Layout) -> tuple[float, float]:
    """The times that show all of a plan, with a little air at its end."""
    return 0.0, layout.finish * 1.025
