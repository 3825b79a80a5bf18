"""Paints what lies over the bars: a lit route, the selection, another plan's places, and a drag."""

from collections.abc import Iterable
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen

from fjsp_desktop.gantt.layout.bars import Bar, Kind, Outline
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.paint.colours import ink_on, job_colour
from fjsp_desktop.gantt.paint.labels import draw_label
from fjsp_desktop.gantt.paint.scene import Drag, Scene
from fjsp_desktop.gantt.paint.shapes import draw_brackets, draw_outlines, draw_shape
from fjsp_desktop.gantt.paint.text import face

MOST_OUTLINES = 400


def paint_marks(painter: QPainter, scene: Scene, view: View) -> None:
    layout, theme = scene.layout, scene.theme
    painter.setOpacity(0.8)
    for span in scene.downtime:
        draw_shape(
            painter,
            Kind.DOWNTIME,
            view.rect(span).adjusted(0, -view.padding, 0, view.padding),
            theme.alarm,
            theme,
        )
    painter.setOpacity(1)
    if scene.emphasis and not scene.drag:
        origins, lit = scene.emphasis.origins, None if scene.job is None else layout.jobs[scene.job].job.name
        if lit is None:
            draw_brackets(painter, _in_view(scene, view, origins.values()), theme.shade(0.8))
        else:
            own = (place for (job, _step), place in origins.items() if job == lit)
            draw_outlines(painter, _in_view(scene, view, own), theme.ink)
    if scene.job is not None and not layout.by_job and not scene.drag:
        _paint_route(painter, scene, view)
    if scene.selected and (outline := layout.outline(scene.selected)):
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(theme.ink, 2))
        painter.drawRoundedRect(view.rect(outline).adjusted(-1.5, -1.5, 1.5, 1.5), 4, 4)
    if scene.drag:
        _paint_drag(painter, scene, view, scene.drag)


def _in_view(scene: Scene, view: View, outlines: Iterable[Outline]) -> list[QRectF]:
    lanes, begin, end, least = view.lanes(scene.layout), view.begin, view.end, 2 / view.scale
    shown = [
        o
        for o in outlines
        if o.lane in lanes and o.end >= begin and o.start <= end and o.end - o.start > least
    ]
    return [view.rect(outline) for outline in sorted(shown, key=lambda o: o.start - o.end)[:MOST_OUTLINES]]


def _paint_route(painter: QPainter, scene: Scene, view: View) -> None:
    """Joins each of the job's operations to the next."""
    assert scene.job is not None
    layout, path = scene.layout, QPainterPath()
    job = layout.jobs[scene.job].job
    items = filter(None, (layout.operations.get((job.name, step + 1)) for step in range(len(job.operations))))
    for source, target in pairwise(map(view.rect, filter(None, map(layout.outline, items)))):
        start, end = QPointF(source.right(), source.center().y()), QPointF(target.left(), target.center().y())
        bend = QPointF(max((end.x() - start.x()) / 2, 14 if start.y() != end.y() else 0), 0)
        path.moveTo(start)
        path.cubicTo(start + bend, end - bend, end)
    painter.strokePath(path, QPen(scene.theme.shade(0.75), 1.3))


def _paint_drag(painter: QPainter, scene: Scene, view: View, drag: Drag) -> None:
    theme, fill = scene.theme, job_colour(scene.job or 0)
    for index in view.lanes(scene.layout):
        if index not in drag.lanes:
            painter.setOpacity(0.6)
            painter.fillRect(view.band(index), theme.paper)
            painter.setOpacity(1)
    draw_outlines(painter, _in_view(scene, view, drag.followers), theme.accent)
    painter.setOpacity(0.55)
    draw_shape(
        painter,
        Kind.WORK,
        view.rect(drag.held).adjusted(-1, 0, 1, 0),
        theme.alarm if drag.refused else fill,
        theme,
    )
    painter.setOpacity(1)
    if drag.landing:
        painter.setBrush(fill)
        painter.setPen(QPen(theme.accent, 2.5))
        painter.drawRoundedRect(view.rect(drag.landing), 3, 3)
        bar = Bar(Kind.WORK, *drag.landing, scene.job or 0, scene.selected)
        draw_label(painter, scene.layout, bar, view.rect(drag.landing), ink_on(fill))


def paint_drag_message(painter: QPainter, scene: Scene, view: View) -> None:
    if not scene.drag or not scene.drag.message:
        return
    theme, lines, held = scene.theme, scene.drag.message, view.rect(scene.drag.held)
    faces = [face(12, not row) for row in range(len(lines))]
    width = min(max(f.width(line) for f, line in zip(faces, lines, strict=True)) + 20, view.size.width() - 8)
    box = QRectF(0, held.bottom() + 10, width, len(lines) * 18 + 10)
    box.moveLeft(max(4, min(held.left(), view.size.right() - width - 4)))
    if box.bottom() > view.size.bottom() - 2:
        box.moveBottom(held.top() - 10)
    colour = theme.alarm if scene.drag.refused else theme.accent
    painter.setBrush(theme.paper)
    painter.setPen(QPen(colour, 1.5))
    painter.drawRoundedRect(box, 5, 5)
    for row, line in enumerate(lines):
        rect = QRectF(box.left() + 10, box.top() + 5 + row * 18, width - 19, 18)
        faces[row].draw(painter, rect, line, theme.ink if row else colour)
