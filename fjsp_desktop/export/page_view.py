"""A column of sheets to scroll through. Only those in view are painted, and off the window's thread."""

from functools import partial
from math import ceil

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPageLayout, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from fjsp_desktop.export.pages import Sheet, sheet_size
from fjsp_desktop.gantt.widget.canvas import NOTCH, ZOOM_STEP
from fjsp_desktop.results.latest_task import LatestTask

GAP = 16
"""In pixels, around each sheet."""
DESK = QColor("#8b919b")
ZOOM_RANGE = 0.2, 4.0
"""Where 1 just fits a whole sheet into the view."""


class PageView(QAbstractScrollArea):
    """Shows a sheet as blank paper until its image has been painted."""

    scrolled = Signal()

    def __init__(self, paper: QPageLayout) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self.images: dict[int, QImage] = {}
        """By the sheet's index. Those that have left the view are dropped."""
        self._paper = paper
        self._zoom = 1.0
        self._painting = LatestTask(self)
        self._painting.done.connect(self._take_image)
        self.setFrameShape(QFrame.Shape.NoFrame)

    @property
    def current(self) -> int:
        """The index of the sheet whose top edge is nearest to the view's."""
        return round(self.verticalScrollBar().value() / self._pitch)

    def show_sheets(self, sheets: list[Sheet], paper: QPageLayout) -> None:
        """Replaces what is on show, and goes to the first sheet."""
        self._painting.cancel()
        self.sheets = sheets
        self.images = {}
        self._paper = paper
        self._arrange(0)

    def go_to(self, index: int) -> None:
        """Scrolls to the top of a sheet."""
        self.verticalScrollBar().setValue(index * self._pitch)

    def zoom(self, factor: float) -> None:
        """Makes the sheets so many times larger, within `ZOOM_RANGE`."""
        position = self.verticalScrollBar().value() / self._pitch
        self._zoom = min(max(ZOOM_RANGE[0], self._zoom * factor), ZOOM_RANGE[1])
        self._arrange(position)

    def fit(self) -> None:
        """Shows the whole of the current sheet."""
        index = self.current
        self._zoom = 1
        self._arrange(index)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), DESK)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for index in self._in_view():
                if index in self.images:
                    painter.drawImage(self._rect_of(index), self.images[index])
                else:
                    painter.fillRect(self._rect_of(index), Qt.GlobalColor.white)

    def resizeEvent(self, event: QResizeEvent) -> None:
        down = self.verticalScrollBar()
        self._arrange(down.value() / down.pageStep())

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._refresh()
        self.scrolled.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(ZOOM_STEP ** (event.angleDelta().y() / NOTCH))
        else:
            super().wheelEvent(event)

    @property
    def _size(self) -> QSize:
        """Of a sheet on screen. Scroll bars that come and go do not change it."""
        room = (self.size() - QSize(4 * GAP, 2 * GAP)).expandedTo(QSize(100, 100))
        return (
            self._paper.fullRectPoints().size().scaled(room, Qt.AspectRatioMode.KeepAspectRatio) * self._zoom
        )

    @property
    def _pitch(self) -> int:
        return self._size.height() + GAP

    def _rect_of(self, index: int) -> QRect:
        left = max(GAP, (self.viewport().width() - self._size.width()) // 2)
        scroll = QPoint(self.horizontalScrollBar().value(), self.verticalScrollBar().value())
        return QRect(QPoint(left, GAP + index * self._pitch) - scroll, self._size)

    def _in_view(self) -> range:
        top = self.verticalScrollBar().value()
        last = ceil((top + self.viewport().height()) / self._pitch)
        return range(top // self._pitch, min(last, len(self.sheets)))

    def _arrange(self, position: float) -> None:
        """`position` counts the sheets above the view."""
        down = self.verticalScrollBar()
        across = self.horizontalScrollBar()
        # The last sheet can come to the top too, so that every page can be the current one.
        below_last = max(0, self._pitch + GAP - self.viewport().height())
        down.setRange(0, max(0, len(self.sheets) - 1) * self._pitch + below_last)
        down.setPageStep(self._pitch)
        down.setSingleStep(3 * GAP)
        down.setValue(round(position * self._pitch))
        across.setRange(0, max(0, self._size.width() + 2 * GAP - self.viewport().width()))
        across.setPageStep(self.viewport().width())
        across.setSingleStep(3 * GAP)
        self._refresh()

    def _refresh(self) -> None:
        """Has the next sheet painted that is in view and lacks an image of the right size."""
        seen = self._in_view()
        pixels = self._size * self.devicePixelRatioF()
        self.images = {index: image for index, image in self.images.items() if index in seen}
        lacking = [index for index in seen if index not in self.images or self.images[index].size() != pixels]
        if lacking and self.isVisible() and not self._painting.busy:
            self._painting.ask(partial(_painted, lacking[0], self.sheets[lacking[0]], self._paper, pixels))
        self.viewport().update()

    def _take_image(self, painted: tuple[int, QImage]) -> None:
        index, image = painted
        self.images[index] = image
        self._refresh()


def _painted(index: int, sheet: Sheet, paper: QPageLayout, pixels: QSize) -> tuple[int, QImage]:
    image = QImage(pixels, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    within_margins = QRectF(paper.paintRect(QPageLayout.Unit.Point))
    pixels_per_point = pixels.width() / paper.fullRectPoints().width()
    scale = pixels_per_point * within_margins.width() / sheet_size(paper).width()
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(within_margins.topLeft() * pixels_per_point)
        painter.scale(scale, scale)
        sheet(painter)
    return index, image
