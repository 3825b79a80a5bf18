"""Paints the bars in view. Thin ones are drawn in batches, which is what keeps a huge plan fluid."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from core.model.schedule import ScheduledOperation
from fjsp_desktop.gantt.bars import Kind, Mask
from fjsp_desktop.gantt.colours import JOB_COLOURS, ink_on, job_colour
from fjsp_desktop.gantt.geometry import LONG_BAR, View
from fjsp_desktop.gantt.labels import draw_label
from fjsp_desktop.gantt.scene import Scene
from fjsp_desktop.gantt.shapes import HEIGHTS, draw_pin, draw_progress, draw_shape, slimmed

Indices = NDArray[np.intp]
FADED = 0.24
THIN = 3.0
"""Narrower bars are always plain rectangles."""
MOST_DETAILED = 450
"""On screen, so many of the widest bars get their full shape and label."""


def paint_bars(painter: QPainter, scene: Scene, view: View, hurry: bool) -> None:
    layout, bright = scene.layout, scene.bright()
    shown = view.visible(layout)
    faded = np.zeros(len(shown), np.bool_) if bright is None else ~bright
    widths = (layout.end - layout.start) * view.scale
    least = THIN
    if hurry:
        # Counted over the whole plan, not the view, so that no bar changes its look during a pan.
        share = min(1, (view.end - view.begin) / layout.finish)
        share *= view.plot.height() / view.lane_height / len(layout.lanes)
        if (allowed := int(MOST_DETAILED / max(share, 1e-9))) < len(widths):
            least = max(least, float(np.partition(widths, -allowed)[-allowed]) + 0.01)
    detailed = (widths >= least) | (layout.kind == Kind.VISIT) | (layout.kind == Kind.DOWNTIME)
    for kind in sorted(layout.kinds):
        chosen = shown & (layout.kind == kind)
        _paint_plain(painter, scene, view, kind, np.flatnonzero(chosen & ~detailed), faded)
        _paint_detailed(painter, scene, view, kind, np.flatnonzero(chosen & detailed), faded, hurry)
    working = shown & layout.is_operation
    _paint_lateness(painter, scene, view, (working | shown & (layout.kind == Kind.LOADED)) & ~faded)
    if layout.has_pins or layout.has_progress:
        badged = working & (detailed | (len(layout.operations) <= MOST_DETAILED))
        _paint_badges(painter, scene, view, np.flatnonzero(badged))


def _height_share(scene: Scene, kind: Kind) -> float:
    return 0.55 if kind is Kind.LOADED and scene.layout.by_job else HEIGHTS.get(kind, 1.0)


def _fill(scene: Scene, job: int, faded: bool) -> QColor:
    return scene.theme.wash(job_colour(job), FADED) if faded else job_colour(job)


def _paint_detailed(
    painter: QPainter, scene: Scene, view: View, kind: Kind, at: Indices, faded: Mask, hurry: bool
) -> None:
    layout, theme, share = scene.layout, scene.theme, _height_share(scene, kind)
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
        draw_shape(painter, kind, rect, fill, theme, dim)
        if kind in (Kind.WORK, Kind.LOADED) and rect.width() >= 8 and rect.height() >= 10:
            if hurry and rect.width() < LONG_BAR:
                draw_label(painter, layout, bar, rect, ink)
            elif view.part is None:
                draw_label(painter, layout, bar, rect & view.plot.adjusted(0, -99, 0, 99), ink)


def _paint_plain(painter: QPainter, scene: Scene, view: View, kind: Kind, at: Indices, faded: Mask) -> None:
    if not len(at):
        return
    layout, theme = scene.layout, scene.theme
    model = slimmed(
        QRectF(0, view.padding, 1, view.lane_height - 2 * view.padding), _height_share(scene, kind)
    )
    coloured = kind in (Kind.WORK, Kind.LOADED, Kind.PAUSE)
    styles = (layout.job[at] % len(JOB_COLOURS) if coloured else 0) * 2 + faded[at]
    for style in np.unique(styles).tolist():
        job, dim = divmod(style, 2)
        colour = _fill(scene, job, dim) if coloured else theme.shade(0.15 if dim else 0.5)
        chosen = at[styles == style]
        rects = _strips(scene, view, chosen, layout.start[chosen], model.top(), max(1.0, model.height()))
        _fill_all(painter, rects, theme.wash(colour, 0.45) if kind in (Kind.PAUSE, Kind.WAIT) else colour)


def _paint_lateness(painter: QPainter, scene: Scene, view: View, candidates: Mask) -> None:
    """Underlines whatever is done after its job's due date."""
    layout = scene.layout
    at = np.flatnonzero(candidates & (layout.end > layout.late_from))
    thickness = min(3.5, view.padding + 0.5)
    starts = np.maximum(layout.start[at], layout.late_from[at])
    rects = _strips(scene, view, at, starts, view.lane_height - view.padding - 0.5, thickness)
    _fill_all(painter, rects, scene.theme.alarm)


def _strips(
    scene: Scene, view: View, at: Indices, starts: NDArray[np.float64], top: float, height: float
) -> list[QRectF]:
    layout = scene.layout
    left = np.maximum(view.x(starts), view.plot.left() - 2)
    width = np.minimum(view.x(layout.end[at]), view.plot.right() + 2) - left
    width = np.where(width >= THIN, width - 1, np.maximum(width, 1))
    # Many thin bars share a pixel, and one of them is enough.
    _, first = np.unique((layout.lane[at] * 1e6 + left.round()) * 1e5 + width.round(), return_index=True)
    tops = view.y(0) + layout.lane[at[first]] * view.lane_height + top
    return [*map(QRectF, left[first].tolist(), tops.tolist(), width[first].tolist(), [height] * len(first))]


def _fill_all(painter: QPainter, rects: list[QRectF], colour: QColor) -> None:
    if rects:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawRects(rects)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _paint_badges(painter: QPainter, scene: Scene, view: View, at: Indices) -> None:
    for index in at.tolist():
        bar = scene.layout.bars[index]
        assert isinstance(bar.item, ScheduledOperation)
        operation, rect = scene.layout.routing(bar.item), view.rect(bar)
        if operation.actual and bar.end == bar.item.end:
            corner = QPointF(max(rect.right(), rect.center().x() + 6), rect.top())
            draw_progress(painter, corner, operation.actual.end is not None, scene.theme)
        elif operation.pin and not operation.actual and bar.start == bar.item.start:
            draw_pin(painter, rect.topLeft(), operation.pin.start is not None, scene.theme)
