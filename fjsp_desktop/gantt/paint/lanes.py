"""Paints what lies behind the bars, and the lanes' names."""

from itertools import pairwise
from math import ceil

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from core.model.calendar import Calendar
from core.model.ticks import to_ticks, to_units
from fjsp_desktop.gantt.layout.bars import Group, Kind
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.paint.clipping import clipped
from fjsp_desktop.gantt.paint.colours import ink_on, job_colour
from fjsp_desktop.gantt.paint.legend import OFF_SHIFT
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.shapes import draw_shape
from fjsp_desktop.gantt.paint.text import CENTRE, face

NARROWEST_WEEK = 28
"""In pixels. Below it, shading the shifts would only be noise."""
LOWEST_NAMED_LANE = 7
NAME_SPACING = 16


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
    plot = view.plot
    with clipped(painter, QRectF(0, plot.top(), plot.right(), plot.height())):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if view.lane_height < LOWEST_NAMED_LANE:
            _paint_some_names(painter, scene, view)
        else:
            for index in view.lanes(scene.layout):
                _paint_name(painter, scene, view, index)
        paint_rules(painter, scene, view, 0, plot.left())


def _paint_name(painter: QPainter, scene: Scene, view: View, index: int) -> None:
    layout, theme, left = scene.layout, scene.theme, view.plot.left()
    lane, top = layout.lanes[index], view.y(index)
    rect, colour = QRectF(10, top, left - 16, view.lane_height), theme.ink
    if scene.drag:
        colour = theme.good if index in scene.drag.lanes else theme.shade(0.35)
    if lane.group is Group.VEHICLE:
        painter.fillRect(QRectF(0, top, left, view.lane_height), theme.wash(theme.accent, 0.07))
    elif lane.group is Group.JOB:
        size = min(14, view.lane_height - 2)
        swatch = QRectF(10, rect.center().y() - size / 2, 14, size)
        draw_shape(painter, Kind.WORK, swatch, job_colour(index), theme)
        if layout.jobs[index].lateness > 0:
            face(11, True).draw(painter, swatch, "!", ink_on(job_colour(index)), CENTRE)
            colour = theme.alarm
        rect.setLeft(30)
    face(min(12, int(view.lane_height * 0.8))).draw(painter, rect, lane.title, colour)


def _paint_some_names(painter: QPainter, scene: Scene, view: View) -> None:
    """Lanes too low for a name each get one every so often, with a tick, like an axis."""
    left, theme = view.plot.left(), scene.theme
    stride = ceil(NAME_SPACING / view.lane_height)
    for index in view.lanes(scene.layout)[stride // 2 :: stride]:
        middle = view.y(index) + view.lane_height / 2
        rect = QRectF(10, middle - NAME_SPACING / 2, left - 16, NAME_SPACING)
        face(10).draw(painter, rect, scene.layout.lanes[index].title, theme.ink)
        painter.fillRect(QRectF(left - 5, middle - 0.5, 4, 1), theme.muted)


def paint_rules(painter: QPainter, scene: Scene, view: View, left: float, right: float) -> None:
    """The lines between lanes; stronger where the AGVs begin."""
    lanes = scene.layout.lanes
    for index in view.lanes(scene.layout):
        new_group = index > 0 and lanes[index].group is not lanes[index - 1].group
        if new_group or view.lane_height >= LOWEST_NAMED_LANE:
            colour = scene.theme.shade(0.45 if new_group else 0.11)
            painter.fillRect(QRectF(left, view.y(index), right - left, 1), colour)


def paint_border(painter: QPainter, scene: Scene, view: View) -> None:
    plot, colour = view.plot, scene.theme.shade(0.3)
    for y in (plot.top() - 1, plot.bottom()):
        painter.fillRect(QRectF(0, y, plot.right(), 1), colour)
    painter.fillRect(QRectF(plot.left() - 1, plot.top(), 1, plot.height()), colour)
