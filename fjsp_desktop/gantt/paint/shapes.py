"""How each kind of bar and marker looks. Each differs in shape, so that it survives black and white."""

from math import ceil

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from fjsp_desktop.gantt.layout.bars import Kind
from fjsp_desktop.gantt.paint.colours import Theme, blend

HEIGHTS = {
    Kind.SETUP: 0.6,
    Kind.LOADED: 0.76,
    Kind.EMPTY: 0.45,
    Kind.PAUSE: 0.45,
    Kind.DWELL: 0.3,
    Kind.WAIT: 0.0,
    Kind.HOLD: 0.7,
}
"""As a share of an operation's."""
RADIUS = 3.0
TENDED = QColor("#14181f")
"""The same in both themes, since it lies on a bar."""


def height_share(kind: Kind, by_job: bool) -> float:
    """Returns a bar's height as a share of an operation's. In a job's lane a trip is slimmer still."""
    return 0.55 if kind is Kind.LOADED and by_job else HEIGHTS.get(kind, 1.0)


def slimmed(rect: QRectF, share: float) -> QRectF:
    """Returns the middle of the rectangle, with this share of its height."""
    inset = round(rect.height() * (1 - share) / 2) if share else rect.height() / 2
    return rect.adjusted(0, inset, 0, -inset)


def draw_shape(
    painter: QPainter, kind: Kind, rect: QRectF, fill: QColor, theme: Theme, faded: bool = False
) -> None:
    """Draws a bar of this kind. `rect` has the shape's own height."""
    line = theme.shade(0.2 if faded else 0.62)
    if kind in (Kind.LOADED, Kind.EMPTY):
        loaded = kind is Kind.LOADED
        painter.setBrush(fill if loaded else theme.paper)
        edge = blend(fill, theme.ink, 0.4) if loaded else theme.shade(0.85)
        painter.setPen(line if faded else edge)
        _draw_arrow(painter, rect.adjusted(0.5, 0.5, -0.5, -0.5))
    elif kind is Kind.DWELL:
        colour = fill if faded else blend(fill, theme.ink, 0.4)
        middle = rect.center().y()
        painter.setPen(QPen(colour, 1.6, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
        painter.drawLine(QLineF(rect.left(), middle, rect.right(), middle))
        painter.setBrush(colour)
        painter.drawEllipse(QPointF(rect.right() - 1.5, middle), 1.5, 1.5)
    elif kind in (Kind.WORK, Kind.USE):
        painter.setBrush(fill)
        painter.setPen(fill if faded else blend(fill, theme.ink, 0.4))
        radius = min(RADIUS, rect.width() / 5)
        painter.drawRoundedRect(rect.adjusted(0.5, 0.5, -0.5, -0.5), radius, radius)
    elif kind is Kind.OVEN:
        painter.setBrush(theme.paper)
        painter.setPen(QPen(theme.shade(0.3 if faded else 0.8), 1.2))
        painter.drawRoundedRect(rect.adjusted(0, 0, 0, 0.5), 2, 2)
    elif kind is Kind.CHANGE:
        painter.setBrush(change_fill(theme, faded))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawRect(rect.adjusted(0.5, 0, 0, 0))
    elif kind is Kind.HOLD:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(line, 1, Qt.PenStyle.DashLine))
        painter.drawRect(rect.adjusted(0.5, 0.5, -0.5, -0.5))
    elif kind is Kind.VISIT:
        centre = rect.center()
        size = min(5.0, rect.height() / 2)
        corners = ((0, -size), (size, 0), (0, size), (-size, 0))
        painter.setBrush(fill)
        painter.setPen(QPen(line if faded else theme.ink, 1.2))
        painter.drawPolygon([centre + QPointF(*corner) for corner in corners])
    elif kind is Kind.WAIT:
        painter.setPen(QPen(line, 1.4, Qt.PenStyle.DotLine, Qt.PenCapStyle.FlatCap))
        painter.drawLine(rect.topLeft(), rect.topRight())
    elif kind is Kind.PAUSE:
        painter.fillRect(rect, theme.wash(fill, 0.3))
        painter.setPen(QPen(fill if faded else blend(fill, theme.ink, 0.4), 1, Qt.PenStyle.DashLine))
        inner = rect.adjusted(0, 0.5, 0, -0.5)
        painter.drawLines(
            [QLineF(inner.topLeft(), inner.topRight()), QLineF(inner.bottomLeft(), inner.bottomRight())]
        )
    elif kind is Kind.DOWNTIME:
        painter.fillRect(rect, theme.wash(theme.alarm, 0.12))
        hatch(painter, rect, theme.wash(theme.alarm, 0.5), 7)
    else:
        painter.setBrush(theme.shade(0.06 if faded else 0.16))
        painter.setPen(line)
        painter.drawRect(rect.adjusted(0.5, 0.5, -0.5, -0.5))
        hatch(painter, rect, line, 4)


def change_fill(theme: Theme, faded: bool) -> QColor:
    """Returns the colour of a tool change."""
    return theme.shade(0.3 if faded else 0.95)


def arrow_tip(rect: QRectF) -> float:
    """Returns the length of the point of a trip's arrow."""
    return min(6.0, rect.height() / 2, rect.width() * 0.4)


def _draw_arrow(painter: QPainter, rect: QRectF) -> None:
    tip = QPointF(arrow_tip(rect), 0)
    point = QPointF(rect.right(), rect.center().y())
    painter.drawPolygon(
        [rect.topLeft(), rect.topRight() - tip, point, rect.bottomRight() - tip, rect.bottomLeft()]
    )


def draw_fold(painter: QPainter, rect: QRectF, theme: Theme) -> None:
    """Draws a seam where closed time is folded away."""
    painter.fillRect(rect, theme.shade(0.13))
    if rect.width() < 4:
        return
    for x in (rect.left(), rect.right() - 1):
        painter.fillRect(QRectF(x, rect.top(), 1, rect.height()), theme.shade(0.3))


def draw_link(painter: QPainter, start: QPointF, end: QPointF, colour: QColor) -> None:
    """Draws a dashed arrow, which arrives from the left."""
    painter.strokePath(curve(start, end - QPointF(5, 0)), QPen(colour, 1.6, Qt.PenStyle.DashLine))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon([end, end + QPointF(-7, -4), end + QPointF(-7, 4)])


def curve(start: QPointF, end: QPointF) -> QPainterPath:
    """Returns a path that leaves `start` to the right, and reaches `end` from the left."""
    bend = QPointF(max((end.x() - start.x()) / 2, 14 if start.y() != end.y() else 0), 0)
    path = QPainterPath(start)
    path.cubicTo(start + bend, end - bend, end)
    return path


def hatch(painter: QPainter, rect: QRectF, colour: QColor, gap: float) -> None:
    """Hatches with real lines, since Qt's brush patterns come out as blurred bitmaps in PDF and SVG."""
    left = rect.left()
    bottom = rect.bottom()
    width = rect.width()
    height = rect.height()
    lines = []
    for count in range(1, ceil((width + height) / gap)):
        foot = count * gap - height
        low = max(0, -foot)
        high = min(height, width - foot)
        lines.append(QLineF(left + foot + low, bottom - low, left + foot + high, bottom - high))
    painter.setPen(QPen(colour, 0.9))
    painter.drawLines(lines)


def draw_due(painter: QPainter, tip: QPointF, fill: QColor, edge: QColor) -> None:
    """Draws the triangle that points down at a due date."""
    painter.setBrush(fill)
    painter.setPen(QPen(edge, 1.2))
    painter.drawPolygon([tip, tip + QPointF(-4.5, -8), tip + QPointF(4.5, -8)])


def draw_pin(painter: QPainter, corner: QPointF, timed: bool, theme: Theme) -> None:
    """Draws a pin in a bar's top left corner. It is solid where it holds the time too."""
    head = corner + QPointF(4, 0.5)
    painter.setPen(QPen(theme.paper, 3.4))
    painter.drawLine(head, head + QPointF(0, 8))
    painter.setBrush(theme.paper)
    painter.drawEllipse(head, 2.6, 2.6)
    painter.setPen(QPen(theme.ink, 1.4))
    painter.drawLine(head, head + QPointF(0, 8))
    painter.setBrush(theme.ink if timed else theme.paper)
    painter.drawEllipse(head, 2.8, 2.8)


def draw_progress(painter: QPainter, corner: QPointF, finished: bool, theme: Theme) -> None:
    """Draws a badge on a bar's top right corner: a tick when finished, an arrow while running."""
    centre = corner + QPointF(-5, 2)
    painter.setPen(theme.paper)
    painter.setBrush(theme.shade(0.55) if finished else theme.accent)
    painter.drawEllipse(centre, 5.5, 5.5)
    painter.setPen(QPen(theme.paper, 1.4))
    if finished:
        painter.drawPolyline([centre + QPointF(*point) for point in ((-2.6, 0), (-0.7, 2), (2.6, -2))])
    else:
        painter.setBrush(theme.paper)
        painter.drawPolygon([centre + QPointF(*point) for point in ((-1.2, -2), (2, 0), (-1.2, 2))])


def draw_hold(painter: QPainter, corner: QPointF, theme: Theme) -> None:
    """Draws a pause sign on a bar's bottom right corner, where the job goes no further."""
    centre = corner + QPointF(-2, -3)
    painter.setPen(theme.paper)
    painter.setBrush(theme.ink)
    painter.drawEllipse(centre, 5.5, 5.5)
    for left in (-2.4, 0.8):
        painter.fillRect(QRectF(centre.x() + left, centre.y() - 2.6, 1.6, 5.2), theme.paper)


def draw_first_sent(painter: QPainter, foot: QPointF, theme: Theme) -> None:
    """Draws an arrowhead through a bar's bottom edge, where its first pieces go on to the next step."""
    painter.setPen(theme.paper)
    painter.setBrush(theme.ink)
    painter.drawPolygon([foot + QPointF(*point) for point in ((-4.5, -2.5), (4.5, -2.5), (0, 4.5))])


def draw_outlines(painter: QPainter, rects: list[QRectF], colour: QColor) -> None:
    """Draws dashed boxes, where operations were or would be."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(colour, 1, Qt.PenStyle.DashLine))
    painter.drawRects([rect.adjusted(0.5, -1.5, -0.5, 1.5) for rect in rects])
