"""Paints the time axis, and the lines and flags that mark moments on it."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from core.i18n import _
from fjsp_desktop.common.moments import UNIT_NAMES, moment_units
from fjsp_desktop.gantt.layout.axis import Axis
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.gantt.paint.clipping import clipped
from fjsp_desktop.gantt.paint.colours import StatusColour, fill
from fjsp_desktop.gantt.paint.frame import AXIS_ROW, FLAG_ROW
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.shapes import draw_due
from fjsp_desktop.gantt.paint.text import CENTRE, RIGHT, face

DUE_SPACING = 8
"""Of due marks within so many pixels, one is drawn."""


def paint_grid(painter: QPainter, scene: Scene, view: View, axis: Axis) -> None:
    """Paints a line down the lanes at each tick and period."""
    for ticks, shade in ((axis.ticks, 0.11), (axis.periods, 0.26)):
        for tick in ticks:
            line = QRectF(round(view.x(tick.time)), view.area.top() - 1, 1, view.area.height() + 2)
            painter.fillRect(line, scene.theme.shade(shade))


def paint_axis(painter: QPainter, scene: Scene, view: View, axis: Axis, times: Times) -> None:
    """Paints the labels above the lanes, leaving out those that have no room."""
    theme = scene.theme
    plot = view.plot
    top = plot.top() - FLAG_ROW - AXIS_ROW
    # From the right: where a fold brings two labels together, the one after the fold stays.
    taken_from = view.size.right()
    for tick in reversed(axis.ticks):
        x = view.x(tick.time)
        text = tick.fitting(2 * (taken_from - x - 1), face(11).width)
        if text and x <= plot.right():
            half = face(11).width(text) / 2 + 1
            taken_from = x - half - 2
            face(11).draw(painter, QRectF(x - half, top, 2 * half, AXIS_ROW), text, theme.muted, CENTRE)
            painter.fillRect(QRectF(round(x), top + AXIS_ROW, 1, FLAG_ROW), theme.shade(0.11))
    edges = [max(plot.left(), round(view.x(period.time))) for period in axis.periods] + [plot.right()]
    for period, left, right in zip(axis.periods, edges, edges[1:], strict=False):
        band = QRectF(left + 1, top - AXIS_ROW, right - left - 1, AXIS_ROW)
        painter.fillRect(band, theme.shade(0.06))
        if text := period.fitting(band.width() - 6, face(11, True).width):
            face(11, True).draw(painter, band, text, theme.ink, CENTRE)
    if not times.dated:
        corner = QRectF(2, top + AXIS_ROW, plot.left() - 8, FLAG_ROW)
        face(10).draw(painter, corner, _(UNIT_NAMES[times.unit]), theme.muted, RIGHT)


def paint_moments(painter: QPainter, scene: Scene, view: View, times: Times) -> None:
    """Marks the makespan, the present, the end of the freeze and the due dates."""
    theme = scene.theme
    plan = scene.layout.plan
    makespan = _("Makespan {time}").format(time=times.duration(plan.schedule.makespan))
    moments = [(plan.schedule.makespan, makespan, theme.ink, Qt.PenStyle.DashLine)]
    for moment, text, colour in (
        (plan.instance.now, _("Now"), theme.accent),
        (plan.instance.frozen_until, _("Frozen"), theme.muted),
    ):
        if moment is not None:
            moments.append((moment_units(moment, plan.instance), text, colour, Qt.PenStyle.SolidLine))
    taken: list[QRectF] = []
    for time, text, colour, style in moments:
        if view.begin <= time <= view.end:
            x = view.x(time)
            painter.setPen(QPen(colour, 1.4, style))
            painter.drawLine(QLineF(x, view.plot.top() - 9, x, view.plot.bottom()))
            taken.append(_paint_flag(painter, scene, view, x, text, colour, taken))
    _paint_dues(painter, scene, view)


def _paint_flag(
    painter: QPainter, scene: Scene, view: View, x: float, text: str, colour: QColor, taken: list[QRectF]
) -> QRectF:
    width = face(10, True).width(text) + 10
    flag = QRectF(x - width + 0.7, view.plot.top() - FLAG_ROW - 1, width, 14)
    if flag.left() < view.plot.left() or any(flag.intersects(other) for other in taken):
        flag.moveLeft(x - 0.7)
    while blocker := next((other for other in taken if flag.intersects(other)), None):
        flag.moveRight(blocker.left() - 2)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(flag, 2, 2)
    face(10, True).draw(painter, flag, text, scene.theme.paper, CENTRE)
    return flag


def _paint_dues(painter: QPainter, scene: Scene, view: View) -> None:
    """Marks due dates in each job's own lane, or else along the top, late jobs over the others."""
    layout = scene.layout
    theme = scene.theme
    jobs = layout.late_jobs_last
    if scene.job is not None:
        jobs = np.append(jobs[jobs != scene.job], scene.job)
    jobs = jobs[(layout.dues[jobs] >= view.begin) & (layout.dues[jobs] <= view.end)]
    if layout.by_job:
        lanes = view.lanes()
        jobs = jobs[(jobs >= lanes.start) & (jobs < lanes.stop)]
    xs = view.x(layout.dues[jobs])
    # Counted from the axis's start, so that the same marks stay during a pan.
    spots = jobs if layout.by_job else (xs - view.x(0.0)) // DUE_SPACING
    on_top = dict(zip(spots.tolist(), zip(jobs.tolist(), xs.tolist(), strict=True), strict=True))
    with clipped(painter, view.plot.adjusted(-5, 0, 5, 0) if layout.by_job else view.size):
        for job, x in on_top.values():
            late = layout.jobs[job].lateness > 0
            edge = theme.alarm if late else theme.muted
            top = view.y(job) + 8.5 if layout.by_job else view.plot.top() + 3
            bottom = view.y(job + 1) if layout.by_job else view.plot.bottom()
            if layout.by_job or job == scene.job:
                painter.setPen(QPen(edge, 1.2))
                painter.drawLine(QLineF(x, top, x, bottom))
            colour = fill(StatusColour.AT_RISK) if layout.jobs[job].is_at_risk else scene.job_fill(job)
            draw_due(painter, QPointF(x, top), theme.alarm if late else colour, edge)
