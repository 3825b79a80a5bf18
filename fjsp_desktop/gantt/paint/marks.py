"""Paints what lies over the bars: a job's route and links, the selection, former places, and a drag."""

from collections.abc import Iterable
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from fjsp_desktop.gantt.layout.bars import Bar, Kind, Outline
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.paint.colours import ink_on
from fjsp_desktop.gantt.paint.labels import draw_label
from fjsp_desktop.gantt.paint.scene import Drag, Scene
from fjsp_desktop.gantt.paint.shapes import curve, draw_link, draw_outlines, draw_shape
from fjsp_desktop.gantt.paint.text import face

MOST_OUTLINES = 400
FEW_CHANGES = 12
"""So many former places can be shown at once. Of more, only the highlighted job's are."""


def paint_marks(painter: QPainter, scene: Scene, view: View) -> None:
    """Paints all that lies over the bars, and so may change without their being painted again."""
    layout = scene.layout
    theme = scene.theme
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
        origins = scene.emphasis.origins
        highlighted = None if scene.job is None else layout.jobs[scene.job].job.name
        if highlighted is not None or len(origins) <= FEW_CHANGES:
            places = (place for (job, _step), place in origins.items() if highlighted in (None, job))
            draw_outlines(painter, _in_view(scene, view, places), theme.ink)
    if scene.job is not None and not scene.drag:
        if not layout.by_job:
            _paint_route(painter, scene, view)
        _paint_links(painter, scene, view)
    if scene.selected and (outline := layout.outline(scene.selected)):
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(theme.ink, 2))
        painter.drawRoundedRect(view.rect(outline).adjusted(-1.5, -1.5, 1.5, 1.5), 4, 4)
    if scene.drag:
        _paint_drag(painter, scene, view, scene.drag)


def _in_view(scene: Scene, view: View, outlines: Iterable[Outline]) -> list[QRectF]:
    lanes = view.lanes()
    begin = view.begin
    end = view.end
    least = 2 / view.scale
    shown = [
        o
        for o in outlines
        if o.lane in lanes and o.end >= begin and o.start <= end and o.end - o.start > least
    ]
    return [view.rect(outline) for outline in sorted(shown, key=lambda o: o.start - o.end)[:MOST_OUTLINES]]


def _paint_route(painter: QPainter, scene: Scene, view: View) -> None:
    """Joins each of the job's operations to the next."""
    assert scene.job is not None
    layout = scene.layout
    for (step, source), (_next, target) in pairwise(_route(view, scene.job).items()):
        start, end = _ends(source, target)
        sent = layout.first_sent(layout.operations[layout.jobs[scene.job].job.name, step])
        if sent is not None:
            start = QPointF(min(max(view.x(sent), source.left()), source.right()), source.bottom())
        painter.strokePath(curve(start, end), QPen(scene.theme.shade(0.75), 1.3))


def _paint_links(painter: QPainter, scene: Scene, view: View) -> None:
    """Draws an arrow from each component's last operation to the step that waits for it."""
    assert scene.job is not None
    for link in sorted(scene.layout.links.around(scene.job))[:MOST_OUTLINES]:
        sources = _route(view, link.component)
        target = _route(view, link.assembly).get(link.step)
        if sources and target is not None:
            draw_link(painter, *_ends(sources[max(sources)], target), scene.theme.accent)


def _route(view: View, index: int) -> dict[int, QRectF]:
    """Returns the rectangles of a job's operations, by step."""
    layout = view.layout
    job = view.layout.jobs[index].job
    items = filter(None, (layout.operations.get((job.name, step + 1)) for step in range(len(job.operations))))
    return {item.step: view.rect(outline) for item in items if (outline := layout.outline(item))}


def _ends(source: QRectF, target: QRectF) -> tuple[QPointF, QPointF]:
    return QPointF(source.right(), source.center().y()), QPointF(target.left(), target.center().y())


def _paint_drag(painter: QPainter, scene: Scene, view: View, drag: Drag) -> None:
    theme = scene.theme
    fill = scene.job_fill(scene.job or 0)
    for index in view.lanes():
        if index not in drag.lanes:
            painter.setOpacity(0.6)
            painter.fillRect(view.band(index), theme.paper)
            painter.setOpacity(1)
    draw_outlines(painter, _in_view(scene, view, drag.followers), theme.accent)
    painter.setOpacity(0.55)
    draw_shape(
        painter,
        Kind.WORK,
        view.rect(drag.dragged).adjusted(-1, 0, 1, 0),
        theme.alarm if drag.refused else fill,
        theme,
    )
    painter.setOpacity(1)
    if drag.landing:
        painter.setBrush(fill)
        painter.setPen(QPen(theme.accent, 2.5))
        painter.drawRoundedRect(view.rect(drag.landing), 3, 3)
        bar = Bar(
            Kind.WORK, drag.landing.lane, drag.landing.start, drag.landing.end, scene.job or 0, scene.selected
        )
        draw_label(painter, scene.layout, bar, view.rect(drag.landing), ink_on(fill))


def paint_drag_message(painter: QPainter, scene: Scene, view: View) -> None:
    """Paints the box beside a dragged operation that says what a drop would do."""
    if not scene.drag or not scene.drag.message:
        return
    theme = scene.theme
    lines = scene.drag.message
    held = view.rect(scene.drag.dragged)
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
