"""The one painter. The screen, every export and the printer all come through `paint_chart`."""

from collections.abc import Callable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from core.i18n import _
from fjsp_desktop.gantt.layout.axis import Axis, axis_for
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.gantt.paint.axis import paint_axis, paint_grid, paint_moments
from fjsp_desktop.gantt.paint.bars import paint_bars
from fjsp_desktop.gantt.paint.clipping import clipped
from fjsp_desktop.gantt.paint.frame import HEADING, Frame, legend_corner
from fjsp_desktop.gantt.paint.lanes import (
    paint_backgrounds,
    paint_border,
    paint_folds,
    paint_names,
    paint_rules,
)
from fjsp_desktop.gantt.paint.legend import paint_legend
from fjsp_desktop.gantt.paint.marks import paint_drag_message, paint_marks
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.text import CENTRE, LEFT, face


def paint_body(painter: QPainter, scene: Scene, view: View, simplify: bool = False) -> None:
    """Paints what moves with a pan. With `simplify`, only the widest bars of a crowd keep their detail."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.fillRect(view.area.adjusted(-1, -1, 1, 1), scene.theme.paper)
    paint_backgrounds(painter, scene, view)
    paint_grid(painter, scene, view, _axis(scene, view))
    paint_folds(painter, scene, view)
    paint_rules(painter, scene, view, view.area.left() - 1, view.area.right() + 1)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    paint_bars(painter, scene, view, simplify)


def paint_chart(
    painter: QPainter,
    scene: Scene,
    frame: Frame,
    view: View,
    body: Callable[[QPainter, Scene, View], None] = paint_body,
) -> None:
    """Paints the whole chart. The screen passes a `body` that keeps what `paint_body` painted."""
    times = Times(scene.layout.plan.instance)
    with clipped(painter, view.size):
        painter.fillRect(view.size, scene.theme.paper)
        paint_names(painter, scene, view, frame.gutter)
        paint_axis(painter, scene, view, _axis(scene, view), times)
        with clipped(painter, view.plot):
            body(painter, scene, view)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_marks(painter, scene, view)
        paint_border(painter, scene, view)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_moments(painter, scene, view, times)
        if painter.clipBoundingRect().bottom() > legend_corner(view).y():
            paint_legend(painter, scene, frame.legend, legend_corner(view))
        if frame.heading:
            _paint_heading(painter, scene, view.size.width())
        paint_drag_message(painter, scene, view)


def out_of_date_text() -> str:
    """Returns the warning that a chart or a page carries if its plan is out of date."""
    return _("Out of date: the data has changed since this plan was made")


def _axis(scene: Scene, view: View) -> Axis:
    first, last = (max(0.0, view.time(x)) for x in (view.area.left() - 2, view.area.right() + 2))
    part = None if view.part is None else (first, last)
    return axis_for(
        Times(scene.layout.plan.instance), view.begin, view.end, view.plot.width(), part, scene.layout.folds
    )


def _paint_heading(painter: QPainter, scene: Scene, width: float) -> None:
    theme = scene.theme
    room = QRectF(10, 4, width - 20, HEADING - 6)
    if scene.out_of_date:
        text = out_of_date_text()
        badge = QRectF(room)
        if scene.title:
            badge.setLeft(max(room.left(), room.right() - face(12, True).width(text) - 20))
        painter.setBrush(theme.wash(theme.caution, 0.14))
        painter.setPen(theme.caution)
        painter.drawRoundedRect(badge.adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
        face(12, True).draw(painter, badge.adjusted(6, 0, -6, 0), text, theme.caution, CENTRE)
        room.setRight(badge.left() - 10)
    if scene.title:
        face(15, True).draw(painter, room, scene.title, theme.ink, LEFT)
