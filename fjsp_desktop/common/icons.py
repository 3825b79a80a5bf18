"""Line icons from `resources/icons`, drawn on a 24-unit grid in `currentColor`."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from fjsp_desktop.common.resources import FOLDER

# Has a contrast of at least 3.5 to 1 on both themes, so icons need not change with them.
INK = "#738197"
SIZES = (16, 20, 32, 40, 64)


@cache
def icon(name: str, colour: str = INK) -> QIcon:
    """Returns the icon of this name, drawn in this colour."""
    source = (FOLDER / "icons" / f"{name}.svg").read_bytes()
    renderer = QSvgRenderer(source.replace(b"currentColor", colour.encode()))
    result = QIcon()
    for size in SIZES:
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result
