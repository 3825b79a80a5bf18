"""Paints what lies behind the bars, and the lanes' names."""

from itertools import pairwise

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from core.model.calendar import Calendar
from core.model.ticks import to_ticks, to_units
from fjsp_desktop.gantt.layout.bars import Group, Kind
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.paint.colours import ink_on, job_colour
from fjsp_desktop.gantt.paint.legend import OFF_SHIFT
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.shapes import draw_shape
from fjsp_desktop.gantt.paint.text import CENTRE, face

NARROWEST_WEEK = 28
"""In pixels. Below it, shading the shifts would only be noise."""


def paint_backgrounds(painter: QPainter, scene: Scene, view: View) -> None:
    layout, theme = scene.layout, scene.theme
    for index in view.lanes(layout):
        lane, band = layout.lanes[index], view.band(index)
        lit = scene.drag is not None and index in scene.drag.lanes
        if lit:
            painter.fillRect(band, theme.wash(theme.good, 0.17))
        if lane.hours:
            shade = theme.wash(theme.good, 0.28) if lit else theme.shade(OFF_SHIFT)
            for begin, end in off_shift(lane.hours, view):
                left, right = max(view.x(begin), band.left()), min(view.x(end), band.right())
                painter.fillRect(QRectF(left, band.top(), right - left, band.height()), shade)


def off_shift(hours: Calendar, view: View) -> list[tuple[float, float]]:
    if hours.shift_before[-1] == hours.week or to_units(hours.week) * view.scale < NARROWEST_WEEK:
        return []
    begin, end = to_ticks(view.time(view.area.left())), to_ticks(view.time(view.area.right()))
    weeks = range(begin // hours.week - 1, end // hours.week + 2)
    shifts = [(week * hours.week + a, week * hours.week + b) for week in weeks for a, b in hours.shift_spans]
    gaps = ((before[1], after[0]) for before, after in pairwise(shifts))
    return [(to_units(a), to_units(b)) for a, b in gaps if max(a, begin) < min(b, end)]


def paint_names(painter: QPainter, scene: Scene, view: View) -> None:
    layout, theme, plot = scene.layout, scene.theme, view.plot
    painter.save()
    painter.setClipRect(QRectF(0, plot.top(), plot.right(), plot.height()), Qt.ClipOperation.IntersectClip)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    text = face(min(12, max(4, int(view.lane_height * 0.8))))
    for index in view.lanes(layout):
        lane, top = layout.lanes[index], view.y(index)
        rect, colour = QRectF(10, top, plot.left() - 16, view.lane_height), theme.ink
        if scene.drag:
            colour = theme.good if index in scene.drag.lanes else theme.shade(0.35)
        if lane.group is Group.VEHICLE:
            painter.fillRect(QRectF(0, top, plot.left(), view.lane_height), theme.wash(theme.accent, 0.07))
        elif lane.group is Group.JOB:
            size = min(14, view.lane_height - 2)
            swatch = QRectF(10, rect.center().y() - size / 2, 14, size)
            late = layout.jobs[index].lateness > 0
            draw_shape(painter, Kind.WORK, swatch, job_colour(index), theme)
            if late:
                face(11, True).draw(painter, swatch, "!", ink_on(job_colour(index)), CENTRE)
                colour = theme.alarm
            rect.setLeft(30)
        text.draw(painter, rect, lane.title, colour)
    paint_rules(painter, scene, view, 0, plot.left())
    painter.restore()


def paint_rules(painter: QPainter, scene: Scene, view: View, left: float, right: float) -> None:
    """The lines between lanes; stronger where the AGVs begin."""
    lanes = scene.layout.lanes
    for index in view.lanes(scene.layout):
        new_group = index > 0 and lanes[index].group is not lanes[index - 1].group
        painter.fillRect(
            QRectF(left, view.y(index), right - left, 1), scene.theme.shade(0.45 if new_group else 0.11)
        )


def paint_border(painter: QPainter, scene: Scene, view: View) -> None:
    plot, colour = view.plot, scene.theme.shade(0.3)
    for y in (plot.top() - 1, plot.bottom()):
        painter.fillRect(QRectF(0, y, plot.right(), 1), colour)
    painter.fillRect(QRectF(plot.left() - 1, plot.top(), 1, plot.height()), colour)
