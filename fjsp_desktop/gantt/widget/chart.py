"""The chart under the mouse and the keys. It changes no data: it reports what the planner does."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from html import escape

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from core.i18n import _
from core.model.schedule import ScheduledOperation
from fjsp_desktop.gantt.layout.bars import NO_JOB, Bar, Kind
from fjsp_desktop.gantt.layout.navigation import neighbour
from fjsp_desktop.gantt.paint.frame import job_at, section_at
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.widget.canvas import Canvas
from fjsp_desktop.gantt.widget.tooltips import describe, describe_fold, describe_job

FAR = 1 << 30
KEY_MOVES: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
    Qt.Key.Key_Home: (-FAR, 0),
    Qt.Key.Key_End: (FAR, 0),
}
GRIP = 5
"""A press on a narrower bar pans, unless it is selected: a crowded chart has no background to grab."""


class Gesture(Enum):
    """What the held mouse button is doing."""

    NONE = auto()
    PRESS = auto()
    PAN = auto()
    DRAG = auto()


class GanttWidget(Canvas):
    """The chart with its selection, tooltips, dragging and keys."""

    selection_changed = Signal()
    menu_wanted = Signal(QPoint)
    opened = Signal()
    """The selected operation got a double click or Enter."""
    dragged = Signal(int, float)
    """The lane under the pointer, and the start that the selected operation would have there."""
    dropped = Signal()
    drag_cancelled = Signal()
    section_clicked = Signal(object)
    """With the `Section` that is to be folded or unfolded."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.explain: Callable[[ScheduledOperation], str] = lambda item: ""
        self._gesture = Gesture.NONE
        self._button = Qt.MouseButton.NoButton
        self._last = QPointF()
        self._grabbed: Bar | None = None
        self._grip = 0.0
        """Pixels from the start of the dragged operation to the pointer."""
        self.setAccessibleName(_("Gantt chart"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)

    @property
    def selected(self) -> ScheduledOperation | None:
        return self.scene.selected if self.scene else None

    @property
    def highlighted_job(self) -> str | None:
        """The name of the job whose route is highlighted."""
        scene = self.scene
        return scene.layout.jobs[scene.job].job.name if scene and scene.job is not None else None

    def show_scene(self, scene: Scene | None) -> None:
        """Shows another scene, to which the selection carries over by name."""
        self._cancel_drag()
        job = self.highlighted_job
        item = self.selected
        if scene:
            selected = scene.layout.operations.get((item.job, item.step)) if item else None
            scene = replace(scene, job=scene.layout.job_index.get(job or ""), selected=selected)
        super().show_scene(scene)
        self.selection_changed.emit()

    def select(self, job: str | None, step: int | None = None, reveal: bool = False) -> None:
        """Highlights a job, and selects its step if one is given. None clears both."""
        if self.scene is None:
            return
        layout = self.scene.layout
        item = layout.operations.get((job or "", step or 0))
        self.mark(job=layout.job_index.get(job or ""), selected=item)
        target = item or layout.operations.get((job or "", 1))
        if reveal and target and (outline := layout.outline(target)):
            self.reveal(outline)
        self.selection_changed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._gesture is Gesture.DRAG:
            self._cancel_drag()
        elif self.scene and event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._gesture = Gesture.PRESS
            self._button = event.button()
            self._last = event.position()
            self._grabbed = self._grippable(self._last) if self._button == Qt.MouseButton.LeftButton else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self.scene is None:
            return
        if not event.buttons():  # a dialog or a menu took the release
            self._cancel_drag()
            self._gesture = Gesture.NONE
        if self._gesture is Gesture.PRESS:
            if (point - self._last).manhattanLength() < QApplication.startDragDistance():
                return
            self._gesture = Gesture.PAN
            if self._grabbed and isinstance(item := self._grabbed.item, ScheduledOperation):
                self._gesture = Gesture.DRAG
                self._grip = self._last.x() - self.view().x(item.start)
                self.select(item.job, item.step)
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        if self._gesture is Gesture.PAN:
            self.pan(self._last.x() - point.x(), self._last.y() - point.y())
            self._last = point
        elif self._gesture is Gesture.DRAG:
            self._drag_to(point)
        else:
            shapes = Qt.CursorShape
            usual = shapes.PointingHandCursor if section_at(self.view(), point) else shapes.ArrowCursor
            self.viewport().setCursor(shapes.OpenHandCursor if self._grippable(point) else usual)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture = self._gesture
        self._gesture = Gesture.NONE
        self.viewport().unsetCursor()
        if gesture is Gesture.DRAG:
            self.dropped.emit()
        elif gesture is Gesture.PRESS and self._button == Qt.MouseButton.LeftButton:
            if self.scene and (section := section_at(self.view(), event.position())):
                self.section_clicked.emit(section)
            else:
                self._select_at(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.scene is None or section_at(self.view(), event.position()):
            return
        self._select_at(event.position())
        if self.selected:
            self.opened.emit()
        elif self.highlighted_job is None:
            self.fit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.scene is None:
            return
        where = event.globalPos()
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self._select_at(QPointF(event.pos()))
        elif self.selected and (outline := self.scene.layout.outline(self.selected)):
            where = self.viewport().mapToGlobal(self.view().rect(outline).center().toPoint())
        self.menu_wanted.emit(where)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if not self._cancel_drag():
                self.select(None)
        elif self.scene is None or self._gesture is Gesture.DRAG:
            event.ignore()
        elif event.key() in KEY_MOVES:
            across, down = KEY_MOVES[event.key()]
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self.pan(across * 80, down * 40)
            elif item := neighbour(self.scene.layout, self.selected, across, down):
                self.select(item.job, item.step, reveal=True)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.selected:
            self.opened.emit()
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent) or event.type() != QEvent.Type.ToolTip:
            return super().viewportEvent(event)
        heading, *lines = map(escape, self._lines_at(QPointF(event.pos())) or [""])
        text = f"<p style='white-space:pre'><b>{'</b><br>'.join([heading, '<br>'.join(lines)])}</p>"
        QToolTip.showText(event.globalPos(), text if heading else "", self.viewport())
        return True

    def _lines_at(self, point: QPointF) -> list[str]:
        if self.scene is None:
            return []
        layout = self.scene.layout
        view = self.view()
        if bar := view.bar_at(point):
            why = (
                self.explain(bar.item)
                if bar.kind is Kind.WORK and isinstance(bar.item, ScheduledOperation)
                else ""
            )
            return [*describe(layout, bar), *filter(None, [why])]
        job = job_at(self.scene, self.frame, view, point)
        if job is not None:
            return describe_job(layout, job)
        if section := section_at(view, point):
            advice = _("Click to show each lane") if section.folded else _("Click to fold into one lane")
            return [section.title, advice]
        time = view.time(point.x())
        folds = layout.folds.within(time, time) if view.plot.left() <= point.x() <= view.plot.right() else ()
        return describe_fold(layout, *folds[0]) if folds and point.y() < view.plot.bottom() else []

    def _grippable(self, point: QPointF) -> Bar | None:
        assert self.scene is not None
        view = self.view()
        bar = view.bar_at(point)
        if bar is None or bar.kind not in (Kind.WORK, Kind.PAUSE, Kind.VISIT, Kind.CHANGE) or bar.owner:
            return None
        wide = bar.kind is Kind.VISIT or view.x(bar.end) - view.x(bar.start) >= GRIP
        return bar if wide or bar.item == self.selected else None

    def _select_at(self, point: QPointF) -> None:
        if self.scene is None:
            return
        layout = self.scene.layout
        view = self.view()
        bar = view.bar_at(point)
        if bar and isinstance(bar.item, ScheduledOperation) and bar.kind is not Kind.WAIT:
            self.select(bar.item.job, bar.item.step)
            return
        job = bar.job if bar and bar.job != NO_JOB else job_at(self.scene, self.frame, view, point)
        self.select(None if job is None else layout.jobs[job].job.name)

    def _drag_to(self, point: QPointF) -> None:
        assert self.scene is not None
        plot = self.view().plot
        x = min(max(point.x(), plot.left()), plot.right())
        y = min(max(point.y(), plot.top()), plot.bottom() - 1)
        self.pan((point.x() - x) / 2, (point.y() - y) / 2)
        view = self.view()
        self.dragged.emit(view.lane(y), max(0.0, view.time(x - self._grip)))

    def _cancel_drag(self) -> bool:
        dragging = self._gesture is Gesture.DRAG
        self._grabbed = None
        if dragging:
            self._gesture = Gesture.NONE
            self.viewport().unsetCursor()
            self.drag_cancelled.emit()
        return dragging
