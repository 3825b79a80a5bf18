"""Saves a plot as an image."""

from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QEvent, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QWidget

from core.formats.atomic import write_atomically
from core.i18n import _
from fjsp_desktop.common.file_dialogs import ask_to_write, try_to_write
from fjsp_desktop.common.printable import printable
from fjsp_desktop.common.theme import LIGHT, palette
from fjsp_desktop.solving.plot import Picture, Plot

IMAGE_SIZE = QSize(1000, 520)
IMAGE_SCALE = 2


def save_picture(picture: Picture, path: Path) -> None:
    """As PNG or SVG, on white. pyqtgraph's own SVG exporter fails on Qt 6.12."""
    is_svg = path.suffix.lower() == ".svg"
    plot, buffer = Plot(palette(LIGHT), 1 if is_svg else IMAGE_SCALE), QBuffer()
    plot.plotItem.setTitle(escape(printable(picture.title)), color=LIGHT["text"])
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.resize(IMAGE_SIZE)
    plot.draw(picture)
    plot.show()
    # Axes find their widths only by being drawn.
    plot.grab()
    QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
    device: QSvgGenerator | QImage
    if is_svg:
        device = QSvgGenerator()
        device.setOutputDevice(buffer)
        device.setResolution(plot.logicalDpiX())
        device.setSize(IMAGE_SIZE)
        device.setViewBox(QRect(0, 0, IMAGE_SIZE.width(), IMAGE_SIZE.height()))
    else:
        device = QImage(IMAGE_SIZE * IMAGE_SCALE, QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(IMAGE_SCALE)
    with QPainter(device) as painter:
        area = QRectF(0, 0, IMAGE_SIZE.width(), IMAGE_SIZE.height())
        painter.fillRect(area, Qt.GlobalColor.white)
        plot.scene().prepareForPaint()
        plot.scene().render(painter, area, plot.sceneRect())
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    plot.close()
    plot.deleteLater()
    write_atomically(path, bytes(buffer.data().data()))


def export_picture(parent: QWidget, picture: Picture) -> None:
    kinds = {".png": _("PNG image"), ".svg": _("SVG drawing")}
    if path := ask_to_write(parent, _("Export plot"), picture.title, kinds):
        try_to_write(parent, path, lambda: save_picture(picture, path))
