"""The whole chart as PNG, SVG or PDF."""

import os
import sys
from collections.abc import Callable
from math import sqrt
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from core.formats.atomic import write_atomically
from core.i18n import _
from core.model.problems import InputError, Problem
from core.model.project import Plan
from fjsp_desktop.common.printable import printable
from fjsp_desktop.gantt.layout.bars import Kind, Layout
from fjsp_desktop.gantt.layout.geometry import row_stacks
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.paint.frame import Frame
from fjsp_desktop.gantt.paint.painter import paint_chart
from fjsp_desktop.gantt.paint.scene import Scene, plan_title
from fjsp_desktop.gantt.paint.text import face

PIXELS_PER_INCH = 96
SHARPNESS = 2
"""A PNG of no chosen size has so many pixels to one of the chart's own, as far as `USUAL_PIXELS` allow."""
USUAL_PIXELS = 20_000_000
"""Each takes four bytes of memory, here and in the program that opens the image."""
PNG_QUALITY = 70
"""Nothing is lost at any quality. This one packs in two thirds of the default's time, into 7% more bytes."""
LONGEST_SIDE = 16_000
NARROWEST = 1200
WIDEST_FOR_TRIPS = 1800
WIDEST = 4000
SMALLEST_SCALE = 0.8
"""To make room for many lanes, a PNG shrinks its text no further than this. The lanes get lower instead."""
TALLEST_PAGE = 14_400 * PIXELS_PER_INCH // 72
"""Acrobat opens no page larger than 14,400 points."""


def save_chart(plan: Plan, path: str | os.PathLike[str], out_of_date: bool = False) -> None:
    """Writes a plan's chart. It works without a display, and before there is an application."""
    start_qt()
    save_scene(Scene(lay_out(plan), title=plan_title(plan), out_of_date=out_of_date), Path(path))


def save_scene(scene: Scene, path: Path, pixels: QSize | None = None) -> None:
    """Writes the scene in the format that the path's suffix names. `pixels` is the size of a PNG."""
    writers: dict[str, Callable[[QBuffer], object]] = {
        ".png": lambda buffer: chart_image(scene, pixels).save(buffer, "PNG", PNG_QUALITY),  # type: ignore[call-overload]
        ".svg": lambda buffer: _write_svg(scene, buffer),
        ".pdf": lambda buffer: _write_pdf(scene, buffer),
    }
    if path.suffix.lower() not in writers:
        raise InputError([Problem(path.name, _("A chart can be saved as .png, .svg or .pdf."))])
    write_atomically(path, bytes_written_by(writers[path.suffix.lower()]))


def bytes_written_by(write: Callable[[QBuffer], object]) -> bytes:
    """Returns the bytes that `write` puts into a buffer."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    write(buffer)
    return bytes(buffer.data().data())


def readable_width(layout: Layout, kind: Kind = Kind.WORK) -> float:
    """Returns the width at which two bars in three have room for a label."""
    lengths = sorted(layout.widths[(layout.kind == kind) & (layout.widths > 0)].tolist())
    label = max(20, face(9).width(max(layout.tags, key=len, default="")) + 5)
    return label * layout.length / lengths[len(lengths) // 3] if lengths else 0


def natural_size(scene: Scene) -> QSize:
    """Returns a size at which the lanes' names and most labels can be read."""
    layout = scene.layout
    for_trips = min(WIDEST_FOR_TRIPS, readable_width(layout, Kind.LOADED))
    width = int(min(WIDEST, max(NARROWEST, readable_width(layout), for_trips)))
    return QSize(width, int(Frame(scene, width, 0).margin_height + _lane_height(layout) * layout.tops[-1]))


def _lane_height(layout: Layout) -> int:
    rows = layout.tops[-1]
    if rows <= 24:
        return 42
    return 24 if rows <= 250 else 14


def natural_pixels(scene: Scene) -> QSize:
    """Returns the size of a PNG for which none is chosen."""
    size = natural_size(scene)
    by_side = LONGEST_SIDE / max(size.width(), size.height())
    by_area = sqrt(USUAL_PIXELS / (size.width() * size.height()))
    size *= max(1, min(SHARPNESS, by_side, by_area))
    return size.boundedTo(QSize(LONGEST_SIDE, LONGEST_SIDE))


def chart_image(scene: Scene, pixels: QSize | None = None) -> QImage:
    """Paints the whole chart. More pixels make it sharper, and another shape lays it out anew."""
    natural = natural_size(scene)
    pixels = pixels or natural_pixels(scene)
    scale = max(pixels.width() / natural.width(), min(1, pixels.width() / 900))
    least = min(SMALLEST_SCALE, pixels.height() / (3 * Frame(scene, natural.width(), 0).margin_height))
    scale = min(scale, max(least, pixels.height() / (natural.height() * 0.65)))
    image = QImage(pixels, QImage.Format.Format_RGB32)
    if image.isNull():
        raise InputError([Problem("", _("There is not enough memory for an image of this size."))])
    image.fill(scene.theme.paper)
    _paint(scene, image, QSizeF(pixels) / scale, scale)
    return image


def _write_svg(scene: Scene, buffer: QBuffer) -> None:
    size = natural_size(scene)
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(PIXELS_PER_INCH)
    generator.setSize(size)
    generator.setViewBox(QRect(0, 0, size.width(), size.height()))
    generator.setTitle(printable(scene.title))
    generator.setDescription("")
    _paint(scene, generator, QSizeF(size))


def _write_pdf(scene: Scene, buffer: QBuffer) -> None:
    """Writes one page, or as many as the lanes need, each with its own axis and legend."""
    width = natural_size(scene).width()
    lane = _lane_height(scene.layout)
    trim = Frame(scene, width, 0).margin_height
    stacks = row_stacks(scene.layout, int((TALLEST_PAGE - trim) // lane))
    size = QSizeF(width, trim + max(map(len, stacks)) * lane)
    writer = QPdfWriter(buffer)
    exact = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(size / PIXELS_PER_INCH, QPageSize.Unit.Inch, "", exact))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(PIXELS_PER_INCH)
    writer.setTitle(printable(scene.title))
    frame = Frame(scene, size.width(), size.height())
    with QPainter(writer) as painter:
        for rows in stacks:
            if rows.start:
                writer.newPage()
            view = frame.view(lowest=lane, tallest=lane, scroll=rows.start * lane)
            view.plot.setHeight(len(rows) * lane)
            paint_chart(painter, scene, frame, view)


def _paint(scene: Scene, device: QPaintDevice, size: QSizeF, scale: float = 1) -> None:
    with QPainter(device) as painter:
        painter.scale(scale, scale)
        frame = Frame(scene, size.width(), size.height())
        paint_chart(painter, scene, frame, frame.view(tallest=size.height()))


def start_qt() -> None:
    """Makes an application, with no display, unless there is one."""
    if QApplication.instance() is None:
        # Only on Linux can a display be missing; elsewhere the offscreen platform finds no fonts.
        QApplication(["fjsp", "-platform", "offscreen"] if sys.platform == "linux" else ["fjsp"])
