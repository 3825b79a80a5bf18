"""Saves a plot as an image."""

from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QEvent, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFontInfo, QImage, QPaintDevice, QPainter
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
    """Writes a PNG or SVG file on white. pyqtgraph's own SVG exporter fails on Qt 6.12."""
    buffer = QBuffer()
    if path.suffix.lower() == ".svg":
        drawing = QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setResolution(round(QApplication.primaryScreen().logicalDotsPerInchX()))
        drawing.setSize(IMAGE_SIZE)
        drawing.setViewBox(QRect(0, 0, IMAGE_SIZE.width(), IMAGE_SIZE.height()))
        _paint(picture, picture.title, drawing, IMAGE_SIZE, 1)
        # Qt may name the font "Sans Serif", which other programs do not know.
        font = QApplication.font()
        families = f'font-family="{QFontInfo(font).family()}, sans-serif"'
        content = bytes(buffer.data().data()).replace(
            f'font-family="{font.family()}"'.encode(), families.encode()
        )
    else:
        picture_image(picture, IMAGE_SIZE, picture.title).save(buffer, "PNG")  # type: ignore[call-overload]
        content = bytes(buffer.data().data())
    write_atomically(path, content)


def picture_image(picture: Picture, size: QSize, title: str = "") -> QImage:
    """Draws the picture on white, at twice `size` so that it prints sharply."""
    image = QImage(size * IMAGE_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(IMAGE_SCALE)
    _paint(picture, title, image, size, IMAGE_SCALE)
    return image


def _paint(picture: Picture, title: str, device: QPaintDevice, size: QSize, pixel_ratio: int) -> None:
    plot = Plot(palette(LIGHT), pixel_ratio)
    if title:
        plot.plotItem.setTitle(escape(printable(title)), color=LIGHT["text"])
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.resize(size)
    plot.draw(picture)
    plot.show()
    # Axes find their widths only by being drawn.
    plot.grab()
    QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
    plot.scene().prepareForPaint()
    plot.flatten()
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        area = QRectF(0, 0, size.width(), size.height())
        painter.fillRect(area, Qt.GlobalColor.white)
        plot.scene().render(painter, area, plot.sceneRect())
    plot.close()
    plot.deleteLater()


def export_picture(parent: QWidget, picture: Picture) -> None:
    """Asks for a file, and saves the picture there."""
    kinds = {".png": _("PNG image"), ".svg": _("SVG drawing")}
    if path := ask_to_write(parent, _("Export plot"), picture.file_name or picture.title, kinds):
        try_to_write(parent, path, lambda: save_picture(picture, path))
