"""The floor as PNG, SVG or PDF."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from core.formats.atomic import write_atomically
from core.layout.positions import bounds
from fjsp_desktop.common.printable import printable
from fjsp_desktop.export.chart import PIXELS_PER_INCH, SHARPNESS, bytes_written_by
from fjsp_desktop.floor.paint.painter import caption, paint_floor
from fjsp_desktop.floor.paint.scene import Scene
from fjsp_desktop.gantt.paint.colours import LIGHT
from fjsp_desktop.gantt.paint.text import RIGHT, face

HEAD = 56


def save_floor(scene: Scene, path: Path, title: str, warning: str = "") -> None:
    """Saves the whole floor, on white and with nothing selected, in the format that the suffix names."""
    scene = replace(scene, theme=LIGHT, job=None, vehicle=None, editing=False, picked=None, draft_line=None)
    size = _natural_size(scene)

    def paint(device: QPaintDevice, scale: int = 1) -> None:
        with QPainter(device) as painter:
            painter.scale(scale, scale)
            painter.fillRect(QRect(0, 0, size.width(), size.height()), LIGHT.paper)
            paint_floor(painter, scene, QRectF(0, HEAD, size.width(), size.height() - HEAD))
            line = QRectF(14, 10, size.width() - 28, 22)
            face(12, True).draw(painter, line, warning, LIGHT.alarm, RIGHT)
            face(17, True).draw(
                painter, line.adjusted(0, 0, -face(12, True).width(warning), 0), title, LIGHT.ink
            )
            face(12).draw(painter, line.translated(0, 22), caption(scene), LIGHT.muted)

    def png(buffer: QBuffer) -> None:
        image = QImage(size * SHARPNESS, QImage.Format.Format_RGB32)
        paint(image, SHARPNESS)
        image.save(buffer, "PNG")  # type: ignore[call-overload]

    def svg(buffer: QBuffer) -> None:
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setSize(size)
        generator.setViewBox(QRect(0, 0, size.width(), size.height()))
        generator.setResolution(PIXELS_PER_INCH)
        generator.setDescription("")
        generator.setTitle(printable(title))
        paint(generator)

    def pdf(buffer: QBuffer) -> None:
        writer = QPdfWriter(buffer)
        inches = QSizeF(size) / PIXELS_PER_INCH
        writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
        writer.setPageMargins(QMarginsF())
        writer.setResolution(PIXELS_PER_INCH)
        writer.setTitle(printable(title))
        paint(writer)

    writers: dict[str, Callable[[QBuffer], None]] = {".png": png, ".svg": svg, ".pdf": pdf}
    write_atomically(path, bytes_written_by(writers[path.suffix.lower()]))


def _natural_size(scene: Scene) -> QSize:
    """Returns a size that is large enough for each place to have a readable card."""
    left, bottom, right, top = bounds([*scene.network.points.values(), *scene.picture_corners()])
    width = min(4000, max(1200, 240 * math.sqrt(len(scene.network.places))))
    shape = min(1.2, max(0.1, (top - bottom) / (right - left or 1)))
    return QSize(round(width), round(HEAD + 190 + (width - 200) * shape))
