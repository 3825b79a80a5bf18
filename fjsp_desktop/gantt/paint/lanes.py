"""Paints what lies behind the bars, and the lanes' names."""

from math import ceil

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from core.model.calendar import DAY, Calendar
from core.model.ticks import to_ticks, to_units
from fjsp_desktop.gantt.layout.bars import Group, Kind, Section
from fjsp_desktop.gantt.layout.folds import has_breaks
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.paint.clipping import clipped
from fjsp_desktop.gantt.paint.colours import ink_on
from fjsp_desktop.gantt.paint.legend import OFF_SHIFT
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.shapes import draw_fold, draw_shape
from fjsp_desktop.gantt.paint.text import CENTRE, face

NARROWEST_WEEK = 28
"""In pixels. Below it, shading the shifts would only be noise."""
LOWEST_NAMED_LANE = 7
NAME_SPACING = 16


def paint_backgrounds(painter: QPainter, scene: Scene, view: View) -> None:
    """Shades each lane's time off shift, and tints the lanes that can take a dragged operation."""
    layout = scene.layout
    theme = scene.theme
    closed: dict[Calendar, list[tuple[float, float]]] = {}
    for index in view.lanes():
        lane = layout.lanes[index]
        band = view.band(index)
        lit = scene.drag is not None and index in scene.drag.lanes
        if lit:
            painter.fillRect(band, theme.wash(theme.good, 0.17))
        if lane.hours:
            shade = theme.wash(theme.good, 0.28) if lit else theme.shade(OFF_SHIFT)
            if lane.hours not in closed:
                closed[lane.hours] = _off_shift(lane.hours, view)
            for left, right in closed[lane.hours]:
                painter.fillRect(QRectF(left, band.top(), right - left, band.height()), shade)


def paint_folds(painter: QPainter, scene: Scene, view: View) -> None:
    """Paints a seam down the lanes wherever closed time is folded away."""
    area = view.area.adjusted(-2, -1, 2, 1)
    day = DAY / scene.layout.timeline.clock.seconds_per_unit
    for begin, end in scene.layout.folds.within(view.time(area.left()), view.time(area.right())):
        left = round(max(view.x(begin), area.left() - 4))
        right = round(min(view.x(end), area.right() + 4))
        seam = QRectF(left, area.top(), right - left, area.height())
        if end - begin > day and seam.width() < 4:  # However far out, the weeks can be told apart.
            painter.fillRect(QRectF(left, area.top(), 2, area.height()), scene.theme.shade(0.4))
        else:
            draw_fold(painter, seam, scene.theme)


def _off_shift(hours: Calendar, view: View) -> list[tuple[float, float]]:
    """Returns the left and right edges of each stretch in which the calendar does not work."""
    if not has_breaks(hours) or to_units(hours.week) * view.scale < NARROWEST_WEEK:
        return []
    left = view.area.left()
    right = view.area.right()
    begin, end = (max(0, to_ticks(view.time(x))) for x in (left, right))
    worked = np.array(
        [to_units(edge) for span in hours.working_spans(begin, end) for edge in span], np.float64
    )
    edges = [left, *view.x(worked).tolist(), right]
    return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if b - a > 0.2]


def paint_names(painter: QPainter, scene: Scene, view: View, gutter: float) -> None:
    """Paints the lanes' names, and the sections' headings in the gutter left of them."""
    plot = view.plot
    lanes = view.lanes()
    with clipped(painter, QRectF(0, plot.top(), plot.right(), plot.height())):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if view.lane_height < LOWEST_NAMED_LANE:
            _paint_some_names(painter, scene, view)
            gutter = 0
        else:
            for index in lanes:
                _paint_name(painter, scene, view, index, gutter)
            for section in scene.layout.sections:
                if section.lanes.start < lanes.stop and section.lanes.stop > lanes.start:
                    _paint_heading(painter, scene, view, section, gutter)
        paint_rules(painter, scene, view, 0, plot.left(), gutter)


def _paint_name(painter: QPainter, scene: Scene, view: View, index: int, gutter: float) -> None:
    layout = scene.layout
    theme = scene.theme
    left = view.plot.left()
    lane = layout.lanes[index]
    band = view.band(index)
    colour = theme.ink
    indent = gutter + 6 if gutter else 10
    rect = QRectF(indent, band.top(), left - indent - 6, band.height())
    if lane.rows > 1:
        rect &= QRectF(0, view.plot.top(), left, view.plot.height())
    if scene.drag:
        colour = theme.good if index in scene.drag.lanes else theme.shade(0.35)
    if lane.group is Group.JOB:
        size = min(14, view.lane_height - 2)
        swatch = QRectF(10, rect.center().y() - size / 2, 14, size)
        draw_shape(painter, Kind.WORK, swatch, scene.job_fill(index), theme)
        if layout.jobs[index].lateness > 0:
            face(11, True).draw(painter, swatch, "!", ink_on(scene.job_fill(index)), CENTRE)
            colour = theme.alarm
        rect.setLeft(30)
    elif lane.group is not Group.MACHINE:
        painter.fillRect(QRectF(0, band.top(), left, band.height()), theme.wash(theme.accent, 0.07))
    face(min(12, int(view.lane_height * 0.8))).draw(painter, rect, lane.title, colour)


def _paint_heading(painter: QPainter, scene: Scene, view: View, section: Section, gutter: float) -> None:
    """Paints a section's heading, which stays in view for as long as any of its lanes does."""
    theme = scene.theme
    top = view.y(section.lanes.start)
    bottom = view.y(section.lanes.stop)
    if section.key[0] is Group.MACHINE:
        painter.fillRect(QRectF(0, top, gutter, bottom - top), theme.shade(0.045))
    top = min(max(top, view.plot.top()), bottom - view.lane_height)
    rect = QRectF(18, top, gutter - 20, view.lane_height)
    face(min(11, int(view.lane_height * 0.8))).draw(painter, rect, section.title, theme.muted)
    if section.foldable:
        corners = ((-2, -3.5), (3, 0), (-2, 3.5)) if section.folded else ((-3.5, -2), (3.5, -2), (0, 3))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.muted)
        painter.drawPolygon([QPointF(9 + x, rect.center().y() + y) for x, y in corners])


def _paint_some_names(painter: QPainter, scene: Scene, view: View) -> None:
    """Names a lane every so often, with a tick, where lanes are too low for a name each."""
    left = view.plot.left()
    theme = scene.theme
    stride = ceil(NAME_SPACING / view.lane_height)
    for index in view.lanes()[stride // 2 :: stride]:
        middle = view.y(index) + view.lane_height / 2
        rect = QRectF(10, middle - NAME_SPACING / 2, left - 16, NAME_SPACING)
        face(10).draw(painter, rect, scene.layout.lanes[index].title, theme.ink)
        painter.fillRect(QRectF(left - 5, middle - 0.5, 4, 1), theme.muted)


def paint_rules(
    painter: QPainter, scene: Scene, view: View, left: float, right: float, gutter: float = 0
) -> None:
    """Paints the lines between lanes: stronger between centres, and strongest between kinds of lane."""
    lanes = scene.layout.lanes
    firsts = {section.lanes.start for section in scene.layout.sections}
    for index in view.lanes():
        new_group = index > 0 and lanes[index].group is not lanes[index - 1].group
        if new_group or view.lane_height >= LOWEST_NAMED_LANE:
            begin = left if index in firsts else left + gutter
            strength = 0.24 if index in firsts else 0.11
            colour = scene.theme.shade(0.45 if new_group else strength)
            painter.fillRect(QRectF(begin, view.y(index), right - begin, 1), colour)


def paint_border(painter: QPainter, scene: Scene, view: View) -> None:
    """Paints the lines above, below and left of the lanes."""
    plot = view.plot
    colour = scene.theme.shade(0.3)
    for y in (plot.top() - 1, plot.bottom()):
        painter.fillRect(QRectF(0, y, plot.right(), 1), colour)
    painter.fillRect(QRectF(plot.left() - 1, plot.top(), 1, plot.height()), colour)
