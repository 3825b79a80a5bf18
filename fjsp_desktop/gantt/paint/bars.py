"""Paints the bars in view. Thin ones are drawn in batches, which is what keeps a huge plan fluid."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from core.model.schedule import ScheduledOperation
from core.model.ticks import to_units
from fjsp_desktop.gantt.layout.bars import Bar, Kind, Mask
from fjsp_desktop.gantt.layout.geometry import LONG_BAR, View
from fjsp_desktop.gantt.paint.colours import StatusColour, ink_on
from fjsp_desktop.gantt.paint.colours import fill as fill_of
from fjsp_desktop.gantt.paint.labels import draw_caption, draw_coming_trip, draw_label
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.shapes import (
    TENDED,
    arrow_tip,
    change_fill,
    draw_first_sent,
    draw_hold,
    draw_pin,
    draw_progress,
    draw_shape,
    height_share,
    slimmed,
)

Indices = NDArray[np.intp]
Floats = NDArray[np.float64]
FADED = 0.24
THIN = 3.0
"""Narrower bars are always plain rectangles."""
LOW = 6
"""So are lower ones, such as those of a folded centre, which an outline would blot out."""
LABELLED = 12
"""In a crowded view so are those narrower than this, which could hardly hold a label."""
TICKED = 36
"""Narrower finished bars get no tick: it would hide their label, and they lie before "Now" anyway."""
MOST_DETAILED = 800
"""On screen, so many of the widest bars get their full shape and label."""
_PALE = (Kind.PAUSE, Kind.WAIT, Kind.OVEN, Kind.HOLD)


def paint_bars(painter: QPainter, scene: Scene, view: View, simplify: bool) -> None:
    """Paints the bars in view. With `simplify`, a crowded view keeps its detail for the widest only."""
    layout = scene.layout
    bright = scene.bright()
    at = np.flatnonzero(view.visible())
    faded = np.zeros(len(layout.bars), np.bool_) if bright is None else ~bright
    kinds = layout.kind[at]
    widths = layout.widths[at] * view.scale
    least = _least_detailed(scene, view) if simplify else THIN
    low = _levels(view, at)[1] < LOW
    detailed = ((widths >= least) & ~low) | (kinds == Kind.VISIT) | (kinds == Kind.DOWNTIME)
    if scene.job is not None:
        # A pale bar needs its outline to stand out from the faded ones.
        detailed |= (
            layout.is_operation[at] & np.isin(layout.job[at], list(scene.related)) & (widths >= 2) & ~low
        )
    for kind in sorted(layout.kinds):
        _paint_plain(painter, scene, view, kind, at[(kinds == kind) & ~detailed], faded)
        _paint_detailed(painter, scene, view, kind, at[(kinds == kind) & detailed], faded, simplify)
    working = layout.is_operation[at]
    if layout.has_tending:
        _paint_tending(painter, scene, view, at[(layout.tended[at] > 0) & ~faded[at]])
    _paint_lateness(painter, scene, view, at[(working | (kinds == Kind.LOADED)) & ~faded[at]])
    if layout.has_pins or layout.has_progress or layout.has_overlaps or layout.timeline.held:
        _paint_badges(
            painter, scene, view, at[working & (detailed | (len(layout.operations) <= MOST_DETAILED))], faded
        )


def _least_detailed(scene: Scene, view: View) -> float:
    """Returns the width from which bars get detail. It is for the whole plan, so a pan changes no bar."""
    layout = scene.layout
    share = min(1, view.length / layout.length)
    allowed = int(MOST_DETAILED / share * layout.tops[-1] * view.lane_height / view.plot.height())
    if allowed >= len(layout.bars):
        return THIN
    return max(LABELLED, layout.sorted_widths[-allowed] * view.scale + 0.01)


def _fill(scene: Scene, colour: int, faded: bool) -> QColor:
    # Grey fades less, or it would be lost in the shade of time off shift.
    strength = 2 * FADED if colour == StatusColour.NONE else FADED
    return scene.theme.wash(fill_of(colour), strength) if faded else fill_of(colour)


def _paint_detailed(
    painter: QPainter, scene: Scene, view: View, kind: Kind, at: Indices, faded: Mask, simplify: bool
) -> None:
    layout = scene.layout
    theme = scene.theme
    styles: dict[tuple[int, bool], tuple[QColor, QColor]] = {}
    for index, colour, dim in zip(
        at.tolist(), scene.colours.bars[at].tolist(), faded[at].tolist(), strict=True
    ):
        bar = layout.bars[index]
        if (colour, dim) not in styles:
            fill = _fill(scene, colour, dim)
            styles[colour, dim] = fill, theme.shade(0.55) if dim else ink_on(fill)
        fill, ink = styles[colour, dim]
        rect = _shape_rect(view, bar)
        if kind is not Kind.FREE:
            draw_shape(painter, kind, rect, fill, theme, dim)
        if layout.lanes[bar.lane].overlapping:
            continue
        if kind in (Kind.WAIT, Kind.FREE) and view.x(bar.end) < view.area.right() + LONG_BAR:
            draw_coming_trip(painter, layout, bar, view, theme.shade(0.5 if dim else 0.75), theme.paper)
        elif kind in (Kind.OVEN, Kind.HOLD, Kind.CHANGE):
            if (simplify and rect.width() < LONG_BAR) or view.area.width() >= view.plot.width():
                shown = rect if rect.width() < LONG_BAR else rect & _label_room(view)
                caption_ink = theme.paper if kind is Kind.CHANGE else theme.shade(0.5 if dim else 0.9)
                draw_caption(painter, layout, bar, shown, caption_ink)
        elif kind in (Kind.WORK, Kind.USE, Kind.LOADED) and rect.width() >= 8 and rect.height() >= 9:
            if kind is Kind.LOADED:
                rect.setRight(rect.right() - arrow_tip(rect) / 2)
            elif kind is Kind.WORK and Kind.CHANGE in layout.kinds:
                rect = _beside_change(view, bar, rect)
            if simplify and rect.width() < LONG_BAR:
                draw_label(painter, layout, bar, rect, ink)
            elif view.area.width() >= view.plot.width():
                draw_label(painter, layout, bar, rect & _label_room(view), ink)


def _beside_change(view: View, bar: Bar, rect: QRectF) -> QRectF:
    """Returns what a tool change leaves of an operation's bar."""
    assert isinstance(bar.item, ScheduledOperation)
    change = view.layout.changes.get((bar.item.job, bar.item.step))
    covered = view.x(to_units(change.end)) - rect.left() if change else 0
    return rect.adjusted(min(max(0, covered), rect.width()), 0, 0, 0)


def _label_room(view: View) -> QRectF:
    return view.plot.adjusted(0, -LONG_BAR, 0, LONG_BAR)


def _shape_rect(view: View, bar: Bar) -> QRectF:
    layout = view.layout
    rect = view.rect(bar)
    if bar.kind is Kind.DOWNTIME:
        return rect if layout.lanes[bar.lane].levels > 1 else rect.adjusted(0, -view.padding, 0, view.padding)
    # These two lie on the top edge, clear of whatever the machine is doing meanwhile.
    if bar.kind is Kind.VISIT:
        return QRectF(rect.left(), rect.top() - view.padding + 1, 0, min(10, rect.height()))
    if bar.kind is Kind.DWELL and not layout.by_job:
        return QRectF(rect.left() - 2, rect.top() - 2, rect.width() + 2, 2)
    share = height_share(bar.kind, layout.by_job)
    return slimmed(rect, share) if share < 1 else rect


def _paint_plain(painter: QPainter, scene: Scene, view: View, kind: Kind, at: Indices, faded: Mask) -> None:
    if not len(at) or kind is Kind.FREE:
        return
    layout = scene.layout
    theme = scene.theme
    tops, heights = _levels(view, at)
    if kind is Kind.DWELL and not layout.by_job:
        at = at[heights >= LOW]
        tops = tops[heights >= LOW] - 2
        heights = np.ones(len(at))
    else:
        inset = heights * (1 - height_share(kind, layout.by_job)) / 2
        tops = tops + inset
        heights = np.maximum(1, heights - 2 * inset)
    coloured = kind in (Kind.WORK, Kind.USE, Kind.LOADED, Kind.PAUSE, Kind.DWELL)
    colours = scene.colours.bars[at] if coloured else np.zeros_like(at)
    rects, kept = _strips(view, at, layout.start[at], layout.end[at], tops, heights)
    batches = defaultdict(list)
    for index, dim, rect in zip(colours[kept].tolist(), faded[at][kept].tolist(), rects, strict=True):
        batches[index, dim].append(rect)
    for (index, dim), batch in sorted(batches.items()):
        grey = theme.shade(0.15 if dim else 0.5)
        colour = _fill(scene, index, dim) if coloured else grey
        if kind is Kind.CHANGE:
            colour = change_fill(theme, dim)
        _fill_all(painter, batch, theme.wash(colour, 0.45) if kind in _PALE else colour)


def _paint_tending(painter: QPainter, scene: Scene, view: View, at: Indices) -> None:
    """Paints a dark band along the foot of a bar, for as long as a worker is there."""
    layout = scene.layout
    at = at[(_levels(view, at)[1] >= 9) & (layout.widths[at] * view.scale >= 2 * THIN)]
    tops, heights = _levels(view, at)
    thickness = np.clip((heights / 9).round(), 2, 4)
    # On dark paper, a band on the very edge would look like a notch.
    if scene.theme.paper.lightness() < 128:
        tops = tops - 1
    rects, _ = _strips(view, at, layout.start[at], layout.tended[at], tops + heights - thickness, thickness)
    _fill_all(painter, rects, TENDED)


def _paint_lateness(painter: QPainter, scene: Scene, view: View, at: Indices) -> None:
    """Underlines whatever is done after its job's due date."""
    layout = scene.layout
    at = at[layout.end[at] > layout.late_from[at]]
    tops, heights = _levels(view, at)
    alone = heights >= view.lane_height - 2 * view.padding - 0.01
    if layout.slices is not None:
        alone &= layout.slices[at, 1] == 1
    # A stacked bar has no room beneath it, so its line lies on it.
    thickness = np.where(alone, min(3.5, view.padding + 0.5), np.minimum(2, heights / 3))
    inset_of_trips = heights * (1 - height_share(Kind.LOADED, layout.by_job)) / 2
    inset = np.where(layout.kind[at] == Kind.LOADED, inset_of_trips, 0)
    tops += heights - inset - np.where(alone, 0.5, thickness)
    starts = np.maximum(layout.start[at], layout.late_from[at])
    _fill_all(painter, _strips(view, at, starts, layout.end[at], tops, thickness)[0], scene.theme.alarm)


def _levels(view: View, at: Indices) -> tuple[Floats, Floats]:
    """Returns the top and the height that each bar has in its lane."""
    lanes = view.lanes()
    own = view.layout.lane[at] - lanes.start
    heights = np.array([view.level_height(lane) for lane in lanes])[own]
    tops = np.array([view.y(lane) + view.padding for lane in lanes])[own] + view.layout.level[at] * heights
    if view.layout.slices is None:
        return tops, heights
    offsets, shares = view.layout.slices[at].T
    return tops + offsets * heights, shares * heights


def _strips(
    view: View, at: Indices, starts: Floats, ends: Floats, tops: Floats, heights: Floats
) -> tuple[list[QRectF], Indices]:
    """Returns rectangles, and which of `at` they are for. Thin bars on the same pixels share one."""
    left = np.maximum(view.x(starts), view.area.left() - 2 * THIN)
    width = np.minimum(view.x(ends), view.area.right() + 2 * THIN) - left
    least_width = np.where(view.layout.kind[at] >= Kind.LOADED, 2, 1)
    width = np.where(width >= THIN, width - 1, np.maximum(width, least_width))
    _, kept = np.unique((tops.round() * 1e5 + left.round()) * 1e5 + width.round(), return_index=True)
    return [*map(QRectF, *(side[kept].tolist() for side in (left, tops, width, heights)))], kept


def _fill_all(painter: QPainter, rects: list[QRectF], colour: QColor) -> None:
    if rects:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawRects(rects)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _paint_badges(painter: QPainter, scene: Scene, view: View, at: Indices, faded: Mask) -> None:
    for index in at.tolist():
        bar = scene.layout.bars[index]
        assert isinstance(bar.item, ScheduledOperation)
        operation = scene.layout.routing(bar.item)
        rect = view.rect(bar)
        sent = scene.layout.first_sent(bar.item) if operation.send_ahead else None
        if sent is not None and bar.start < sent <= bar.end and rect.width() >= LABELLED and not faded[index]:
            draw_first_sent(painter, QPointF(view.x(sent), rect.bottom()), scene.theme)
        if bar.end == bar.item.end and scene.layout.stops_at_hold(bar.item):
            draw_hold(painter, rect.bottomRight(), scene.theme)
        if operation.actual and bar.end == bar.item.end:
            finished = operation.actual.end is not None
            if not finished or (rect.width() >= TICKED and not faded[index]):
                corner = QPointF(max(rect.right(), rect.center().x() + 5), rect.top())
                draw_progress(painter, corner, finished, scene.theme)
        elif operation.pin and not operation.actual and bar.start == bar.item.start:
            draw_pin(painter, rect.topLeft(), operation.pin.start is not None, scene.theme)
