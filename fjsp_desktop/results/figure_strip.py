"""The strip of figures above the chart."""

from PySide6.QtCore import QEvent, QRectF
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from core.i18n import _
from fjsp_desktop.common.messages import tooltip
from fjsp_desktop.gantt.paint.colours import Theme, theme_for
from fjsp_desktop.gantt.paint.text import face
from fjsp_desktop.results.headlines import Headline, Mood

HEIGHT = 58
NARROWEST_TILE = 130
WIDEST_TILE = 210


class FigureStrip(QWidget):
    """Draws the headlines side by side, each with its meaning as a tooltip."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Headline] = []
        self.setFixedHeight(HEIGHT)
        self.setAccessibleName(_("The plan's figures"))

    def show_lines(self, lines: list[Headline]) -> None:
        """Shows these headlines, or hides the strip if there are none."""
        self.setVisible(bool(lines))
        if lines == self.lines:
            return
        self.lines = lines
        self.setAccessibleDescription("; ".join(f"{line.caption} {line.value}" for line in lines))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_for(self.palette())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper)
            paint_headlines(painter, self.lines, self.width(), theme)

    def event(self, event: QEvent) -> bool:
        """Shows the tooltip of the figure under the mouse."""
        if not isinstance(event, QHelpEvent):
            return super().event(event)
        at = int(event.pos().x() // _tile_width(self.lines, self.width()))
        text = ""
        if at < len(self.lines):
            line = self.lines[at]
            text = f"{line.caption}: {line.value} ({line.note})\n{line.meaning}"
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True


def paint_headlines(painter: QPainter, lines: list[Headline], width: float, theme: Theme) -> None:
    """Draws as many of the headlines as fit into `width`, from the painter's origin."""
    tile = _tile_width(lines, width)
    for at, line in enumerate(lines[: _tile_count(lines, width)]):
        left = at * tile + 9
        room = tile - 12
        colour = {Mood.PLAIN: theme.ink, Mood.GOOD: theme.good, Mood.BAD: theme.alarm}[line.mood]
        face(11).draw(painter, QRectF(left, 4, room, 14), line.caption, theme.muted)
        large = face(18, True) if face(18, True).width(line.value) <= room else face(14, True)
        large.draw(painter, QRectF(left, 18, room, 22), line.value, colour)
        face(10).draw(painter, QRectF(left, 40, room, 14), line.note, theme.muted)
        if at:
            painter.fillRect(QRectF(round(at * tile), 8, 1, HEIGHT - 16), theme.shade(0.12))
    painter.fillRect(QRectF(0, HEIGHT - 1, width, 1), theme.shade(0.12))


def _tile_count(lines: list[Headline], width: float) -> int:
    """Where there is no room for all the figures, the last ones are left out."""
    return max(1, min(len(lines), int(width // NARROWEST_TILE)))


def _tile_width(lines: list[Headline], width: float) -> float:
    return min(WIDEST_TILE, width / _tile_count(lines, width))
