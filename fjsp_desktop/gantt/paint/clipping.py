"""Limits painting to a rectangle, on every kind of surface."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPaintEngine, QPainter


@contextmanager
def clipped(painter: QPainter, rect: QRectF) -> Iterator[None]:
    """Limits the painting within to the rectangle, and restores the painter's state afterwards."""
    painter.save()
    painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
    try:
        yield
    finally:
        painter.restore()
        # Qt's SVG writer keeps the inner clip after a restore, until a clip is set again.
        if painter.paintEngine().type() == QPaintEngine.Type.SVG and painter.hasClipping():
            painter.setClipPath(painter.clipPath())
