"""The replay's time cursor and its selected AGV, on a clear sheet that lies over the Gantt chart."""

from PySide6.QtCore import QEvent, QObject, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QApplication, QWidget

from core.analysis.trip_rules import vehicle_name
from core.model.ticks import to_ticks, to_units
from fjsp_desktop.gantt.layout.bars import Group
from fjsp_desktop.gantt.paint.colours import theme_for
from fjsp_desktop.gantt.widget.chart import GanttWidget

HANDLE = 6


class ChartLink(QWidget):
    """Draws over the chart, and takes those clicks on it that move the replay or choose an AGV."""

    sought = Signal(object)
    """The user put the cursor at this time, in ticks."""
    vehicle_chosen = Signal(object)

    def __init__(self, chart: GanttWidget) -> None:
        super().__init__(chart.viewport())
        self._chart = chart
        self.time: int | None = None
        self.vehicle: int | None = None
        self._is_seeking = False
        self._pressed = QPointF()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(chart.viewport().size())
        chart.viewport().installEventFilter(self)
        chart.installEventFilter(self)

    def show_time(self, time: int | None, follow: bool = False) -> None:
        """Moves the cursor, or hides it for None.

        With `follow`, a zoomed chart pans when the cursor leaves it.
        """
        before = self._strip()
        self.time = time
        if (after := self._strip()) != before:
            self.update(before)
            self.update(after)
        if follow and time is not None and self._chart.scene and self.isVisible():
            view = self._chart.view()
            if not view.plot.left() - 1 <= (x := view.x(to_units(time))) <= view.plot.right():
                self._chart.pan(x - view.plot.left() - view.plot.width() / 10)

    def show_vehicle(self, vehicle: int | None) -> None:
        """Highlights this AGV's lane, and scrolls it into view."""
        self.vehicle = vehicle
        if (lane := self._vehicle_lanes().get(vehicle or 0)) is not None:
            view = self._chart.view()
            band = view.band(lane)
            plot = view.plot
            self._chart.pan(0, min(0, band.top() - plot.top()) + max(0, band.bottom() - plot.bottom()))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._chart.scene is None or (self.time is None and self.vehicle is None):
            return
        view = self._chart.view()
        accent = theme_for(self.palette()).accent
        plot = view.plot
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.vehicle and (lane := self._vehicle_lanes().get(self.vehicle)) is not None:
                band = QRectF(1, view.y(lane), plot.right() - 1, view.band(lane).height())
                painter.setPen(QPen(accent, 1.5))
                painter.setBrush(QColor(accent.red(), accent.green(), accent.blue(), 30))
                painter.drawRect(band.intersected(QRectF(0, plot.top(), self.width(), plot.height())))
            if not (strip := self._strip()).isNull():
                x = strip.left() + HANDLE + 1
                top = plot.top()
                painter.fillRect(QRectF(x - 1, top - 2, 2, plot.height() + 2), accent)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(accent)
                tip = [QPointF(x - HANDLE, top - 9), QPointF(x + HANDLE, top - 9), QPointF(x, top)]
                painter.drawPolygon(QPolygonF(tip))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self._chart:
            if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self.vehicle:
                self.vehicle_chosen.emit(None)
        elif event.type() == QEvent.Type.Resize:
            self.resize(self._chart.viewport().size())
        elif isinstance(event, QMouseEvent) and self._chart.scene:
            return self._take_mouse(event)
        return False

    def _take_mouse(self, event: QMouseEvent) -> bool:
        """A press on the time axis moves the cursor, and a click in an AGV's lane selects that AGV."""
        view = self._chart.view()
        pixel = event.position()
        is_left = event.button() == Qt.MouseButton.LeftButton
        if event.type() == QEvent.Type.MouseButtonPress and is_left:
            self._pressed = pixel
            is_on_axis = pixel.y() < view.plot.top() and pixel.x() >= view.plot.left()
            self._is_seeking = self.time is not None and is_on_axis
        if self._is_seeking:
            self.sought.emit(to_ticks(view.time(min(max(pixel.x(), view.plot.left()), view.plot.right()))))
            self._is_seeking = bool(event.buttons() & Qt.MouseButton.LeftButton)
            return True
        is_still = (pixel - self._pressed).manhattanLength() < QApplication.startDragDistance()
        if event.type() == QEvent.Type.MouseButtonRelease and is_left and is_still:
            lane = view.lane(pixel.y()) if view.plot.top() <= pixel.y() < view.plot.bottom() else None
            lanes = self._vehicle_lanes()
            self.vehicle_chosen.emit(next((vehicle for vehicle in lanes if lanes[vehicle] == lane), None))
        return False

    def _vehicle_lanes(self) -> dict[int, int]:
        """Maps each AGV's number to its lane.

        With unlimited AGVs the lanes are no vehicles, and it is empty.
        """
        if self._chart.scene is None or (layout := self._chart.scene.layout).unlimited:
            return {}
        lanes = {lane.title: at for at, lane in enumerate(layout.lanes) if lane.group is Group.VEHICLE}
        numbers = {*range(1, len(lanes) + 1), self.vehicle or 1}
        return {number: lanes[name] for number in numbers if (name := vehicle_name(number)) in lanes}

    def _strip(self) -> QRect:
        """Returns the area that the cursor covers, which is null if the cursor is not in view."""
        if self.time is None or self._chart.scene is None:
            return QRect()
        view = self._chart.view()
        if not view.plot.left() - 1 <= (x := view.x(to_units(self.time))) <= view.plot.right():
            return QRect()
        return QRect(
            round(x) - HANDLE - 1, int(view.plot.top()) - 10, 2 * HANDLE + 2, int(view.plot.height()) + 12
        )
