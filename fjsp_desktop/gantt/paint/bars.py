"""Paints the bars in view. Thin ones are drawn in batches, which is what keeps a huge plan fluid."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from core.model.schedule import ScheduledOperation
from fjsp_desktop.gantt.layout.bars import Kind, Mask
from fjsp_desktop.gantt.layout.geometry import LONG_BAR, View
from fjsp_desktop.gantt.paint.colours import JOB_COLOURS, ink_on, job_colour
from fjsp_desktop.gantt.paint.labels import draw_coming_trip, draw_label
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.shapes import draw_pin, draw_progress, draw_shape, height_share, slimmed

Indices = NDArray[np.intp]
FADED = 0.24
THIN = 3.0
"""Narrower bars are always plain rectangles."""
LABELLED = 20
"""In a crowded view so are those narrower than this, which could hardly hold a label."""
TICKED = 36
"""Narrower finished bars get no tick: it would hide their label, and they lie before "Now" anyway."""
MOST_DETAILED = 800
"""On screen, so many of the widest bars get their full shape and label."""


def paint_bars(painter: QPainter, scene: Scene, view: View, hurry: bool) -> None:
    layout, bright = scene.layout, scene.bright()
    at = np.flatnonzero(view.visible(layout))
    faded = np.zeros(len(layout.bars), np.bool_) if bright is None else ~bright
    kinds, widths = layout.kind[at], (layout.end[at] - layout.start[at]) * view.scale
    least = _least_detailed(scene, view) if hurry else THIN
    detailed = (widths >= least) | (kinds == Kind.VISIT) | (kinds == Kind.DOWNTIME)
    for kind in sorted(layout.kinds):
        _paint_plain(painter, scene, view, kind, at[(kinds == kind) & ~detailed], faded)
        _paint_detailed(painter, scene, view, kind, at[(kinds == kind) & detailed], faded, hurry)
    working = layout.is_operation[at]
    _paint_lateness(painter, scene, view, at[(working | (kinds == Kind.LOADED)) & ~faded[at]])
    if layout.has_pins or layout.has_progress:
        _paint_badges(
            painter, scene, view, at[working & (detailed | (len(layout.operations) <= MOST_DETAILED))], faded
        )


def _least_detailed(scene: Scene, view: View) -> float:
    """A width, reckoned over the whole plan so that no bar changes its look during a pan."""
    layout = scene.layout
    share = min(1, (view.end - view.begin) / layout.finish)
    allowed = int(MOST_DETAILED / share * len(layout.lanes) * view.lane_height / view.plot.height())
    return max(LABELLED, layout.lengths[-allowed] * view.scale + 0.01) if allowed < len(layout.bars) else THIN


def _fill(scene: Scene, job: int, faded: bool) -> QColor:
    return scene.theme.wash(job_colour(job), FADED) if faded else job_colour(job)


def _paint_detailed(
    painter: QPainter, scene: Scene, view: View, kind: Kind, at: Indices, faded: Mask, hurry: bool
) -> None:
    layout, theme, share = scene.layout, scene.theme, height_share(kind, scene.layout.by_job)
    styles: dict[tuple[int, bool], tuple[QColor, QColor]] = {}
    for index, dim in zip(at.tolist(), faded[at].tolist(), strict=True):
        bar = layout.bars[index]
        if (key := (bar.job % len(JOB_COLOURS), dim)) not in styles:
            fill = _fill(scene, bar.job, dim)
            styles[key] = fill, theme.shade(0.55) if dim else ink_on(fill)
        fill, ink = styles[key]
        rect = view.rect(bar)
        if kind is Kind.DOWNTIME:
            rect.adjust(0, -view.padding, 0, view.padding)
        elif kind is Kind.VISIT:
            # On the top edge, clear of the label of whatever the machine is doing meanwhile.
            rect = QRectF(rect.left(), view.y(bar.lane) + 1, 0, min(10, rect.height()))
        elif share < 1:
            rect = slimmed(rect, share)
        if kind is not Kind.FREE:
            draw_shape(painter, kind, rect, fill, theme, dim)
        if layout.lanes[bar.lane].overlapping:
            continue
        if kind in (Kind.WAIT, Kind.FREE) and view.x(bar.end) < view.area.right() + LONG_BAR:
            draw_coming_trip(painter, layout, bar, view, theme.shade(0.5 if dim else 0.75), theme.paper)
        elif kind in (Kind.WORK, Kind.LOADED) and rect.width() >= 8 and rect.height() >= 10:
            if hurry and rect.width() < LONG_BAR:
                draw_label(painter, layout, bar, rect, ink)
            elif view.area.width() >= view.plot.width():
                draw_label(painter, layout, bar, rect & view.plot.adjusted(0, -LONG_BAR, 0, LONG_BAR), ink)


def _paint_plain(painter: QPainter, scene: Scene, view: View, kind: Kind, at: Indices, faded: Mask) -> None:
    if not len(at) or kind is Kind.FREE:
        return
    layout, theme = scene.layout, scene.theme
    model = slimmed(
        QRectF(0, view.padding, 1, view.lane_height - 2 * view.padding),
        height_share(kind, scene.layout.by_job),
    )
    coloured = kind in (Kind.WORK, Kind.LOADED, Kind.PAUSE)
    styles = (layout.job[at] % len(JOB_COLOURS) if coloured else 0) * 2 + faded[at]
    rects, kept = _strips(scene, view, at, layout.start[at], model.top(), max(1.0, model.height()))
    batches = defaultdict(list)
    for style, rect in zip(styles[kept].tolist(), rects, strict=True):
        batches[style].append(rect)
    for style, batch in sorted(batches.items()):
        job, dim = divmod(style, 2)
        colour = _fill(scene, job, dim) if coloured else theme.shade(0.15 if dim else 0.5)
        _fill_all(painter, batch, theme.wash(colour, 0.45) if kind in (Kind.PAUSE, Kind.WAIT) else colour)


def _paint_lateness(painter: QPainter, scene: Scene, view: View, at: Indices) -> None:
    """Underlines whatever is done after its job's due date."""
    layout = scene.layout
    at = at[layout.end[at] > layout.late_from[at]]
    if not len(at):
        return
    starts, thickness = np.maximum(layout.start[at], layout.late_from[at]), min(3.5, view.padding + 0.5)
    rects, _ = _strips(scene, view, at, starts, view.lane_height - view.padding - 0.5, thickness)
    _fill_all(painter, rects, scene.theme.alarm)


def _strips(
    scene: Scene, view: View, at: Indices, starts: NDArray[np.float64], top: float, height: float
) -> tuple[list[QRectF], Indices]:
    """Rectangles, and which of `at` they are for: of thin bars that share their pixels, one is enough."""
    layout = scene.layout
    left = np.maximum(view.x(starts), view.area.left() - 2 * THIN)
    width = np.minimum(view.x(layout.end[at]), view.area.right() + 2 * THIN) - left
    width = np.where(width >= THIN, width - 1, np.maximum(width, 1 + (layout.kind[at] >= Kind.LOADED)))
    _, kept = np.unique((layout.lane[at] * 1e6 + left.round()) * 1e5 + width.round(), return_index=True)
    tops = view.y(0) + layout.lane[at[kept]] * view.lane_height + top
    return [
        *map(QRectF, left[kept].tolist(), tops.tolist(), width[kept].tolist(), [height] * len(kept))
    ], kept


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
        operation, rect = scene.layout.routing(bar.item), view.rect(bar)
        if operation.actual and bar.end == bar.item.end:
            finished = operation.actual.end is not None
            if not finished or (rect.width() >= TICKED and not faded[index]):
                corner = QPointF(max(rect.right(), rect.center().x() + 5), rect.top())
                draw_progress(painter, corner, finished, scene.theme)
        elif operation.pin and not operation.actual and bar.start == bar.item.start:
            draw_pin(painter, rect.topLeft(), operation.pin.start is not None, scene.theme)
