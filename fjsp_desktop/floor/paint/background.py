"""What stays put during a replay: the hall, the aisles with their traffic, and the places' cards."""

import math
from collections.abc import Iterable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from core.i18n import _
from core.model.floor import Aisle
from core.model.ticks import TICKS_PER_UNIT, format_units
from core.model.wording import rough_duration
from fjsp_desktop.floor.paint.frame import TWO_LINES, Card, Frame
from fjsp_desktop.floor.paint.scene import Scene, decoded
from fjsp_desktop.gantt.paint.text import CENTRE, Face, face

WIDEST_AISLE = 22
WIDE = 1.7
"""How much wider an aisle is drawn in which AGVs can pass."""
DOTTED = Qt.PenStyle.DotLine
FLASH = ((3, -10), (-6, 2), (-1, 2), (-3, 10), (6, -2), (1, -2))
MOST_LOSSES = 10
LEAST_LOSS = 0.1
"""As a share of the largest."""
MOST_LINES = 25
"""Without aisles, only so many of the busiest connections are drawn."""
LABEL_SPOTS = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)
"""Shares of a line at which its number may stand, the best first."""


def paint_background(painter: QPainter, scene: Scene, frame: Frame) -> None:
    """Paints all of the scene that does not change with the replay's time."""
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
    painter.fillRect(frame.area, scene.theme.paper)
    _paint_hall(painter, scene, frame)
    _paint_aisles(painter, scene, frame)
    if scene.traffic:
        _paint_traffic(painter, scene, frame)
    _paint_one_way_arrows(painter, scene, frame)
    for name, card in frame.cards.items():
        _paint_place(painter, scene, frame, name, card)
    _paint_chargers(painter, scene, frame)
    if scene.traffic:
        _paint_time_lost(painter, scene, frame)
    if scene.editing:
        _paint_junctions(painter, scene, frame)
    if scene.network.transport.positions or scene.editing:
        _paint_scale(painter, scene, frame)


def round_pen(colour: QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """Returns a pen with round ends and corners."""
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def paint_box(painter: QPainter, box: QRectF, fill: QColor, edge: QColor, width: float = 1) -> None:
    """Paints a filled box with rounded corners and an edge of this width."""
    painter.setPen(QPen(edge, width))
    painter.setBrush(fill)
    radius = min(4, box.height() / 5)
    painter.drawRoundedRect(box, radius, radius)


def paint_label(painter: QPainter, box: QRectF, text: str, ink: QColor, font: Face | None = None) -> None:
    """Paints text in the middle of a box, in the largest letters up to 12 pixels at which it fits."""
    box = box.adjusted(1.5, 0, -1.5, 0)
    sizes = [size for size in (12, 11, 10, 9, 8) if size <= box.height() * 0.7] or [8]
    font = font or face(next((size for size in sizes if face(size).width(text) <= box.width()), sizes[-1]))
    name, _space, number = text.rpartition(" ")
    if name and len(number) <= 3 and font.width(text) > box.width():  # "Grinder 12" must keep its number
        text = font.fitted(name, max(0, box.width() - font.width(number))) + number
    font.draw(painter, box, text, ink, CENTRE)


def halves(card: Card) -> tuple[QRectF, QRectF]:
    """Returns the upper half of a card, for the place's name, and the lower, for what the place holds."""
    box = card.box
    half = card.box.height() / 2
    return box.adjusted(0, 1, 0, -half), box.adjusted(2, half, -2, -2)


def _paint_hall(painter: QPainter, scene: Scene, frame: Frame) -> None:
    if scene.picture and (corners := scene.picture_corners()):
        painter.setOpacity(0.55)
        painter.drawImage(QRectF(*map(frame.at, corners)), decoded(scene.picture.image))
        painter.setOpacity(1)
    elif scene.editing:
        step = frame.round_length(70)
        area = frame.area
        left, top = frame.metres(area.topLeft())
        right, bottom = frame.metres(area.bottomRight())
        painter.setPen(QPen(scene.theme.shade(0.06), 1))
        for column in range(math.ceil(left / step), math.floor(right / step) + 1):
            painter.drawLine(QLineF(frame.at((column * step, top)), frame.at((column * step, bottom))))
        for row in range(math.ceil(bottom / step), math.floor(top / step) + 1):
            painter.drawLine(QLineF(frame.at((left, row * step)), frame.at((right, row * step))))


def _paint_aisles(painter: QPainter, scene: Scene, frame: Frame) -> None:
    theme = scene.theme
    usual = 2 if scene.traffic else max(5, 18 * frame.size)

    def paint(aisles: Iterable[Aisle], pen: QPen) -> None:
        painter.setPen(pen)
        painter.drawLines(
            [QLineF(frame.pixels[each.origin], frame.pixels[each.destination]) for each in aisles]
        )

    open_aisles = [aisle for aisle in scene.network.aisles if not aisle.closed]
    wide = [aisle for aisle in open_aisles if aisle.wide]
    paint((aisle for aisle in scene.network.aisles if aisle.closed), round_pen(theme.shade(0.4), 2, DOTTED))
    for colour, rim in ((theme.shade(0.22), 2), (theme.shade(0.09), 0)):
        paint(open_aisles, round_pen(colour, usual + rim))
        paint(wide, round_pen(colour, WIDE * usual + rim))
    paint((aisle for aisle in open_aisles if aisle.blocks), round_pen(theme.wash(theme.caution, 0.3), usual))
    picked = [aisle for aisle in scene.network.aisles if aisle == scene.picked]
    paint(picked, round_pen(theme.wash(theme.accent, 0.45), usual))
    if usual > 11:
        paint(
            (aisle for aisle in open_aisles if not aisle.one_way),
            QPen(theme.shade(0.3), 1, Qt.PenStyle.DashLine),
        )


def _paint_chargers(painter: QPainter, scene: Scene, frame: Frame) -> None:
    """Paints a flash of lightning beside each charger."""
    size = max(0.7, frame.size)
    painter.setPen(QPen(scene.theme.paper, 0.8))
    painter.setBrush(scene.theme.good)
    for name in scene.network.chargers:
        card = frame.cards.get(name)
        centre = card.box.topRight() if card else frame.pixels[name] + QPointF(13, -13) * size
        painter.drawPolygon(QPolygonF([centre + QPointF(x, y) * size for x, y in FLASH]))


def _paint_time_lost(painter: QPainter, scene: Scene, frame: Frame) -> None:
    """Labels the stops and aisles where AGVs were blocked. Small losses are left to the tooltips."""
    assert scene.traffic is not None
    font = face(10, True)
    lost = scene.traffic.lost
    taken: list[QRectF] = []
    for ends, ticks in list(lost.items())[:MOST_LOSSES]:
        if ticks < LEAST_LOSS * max(lost.values()):
            break
        text = rough_duration(scene.network.instance, ticks / TICKS_PER_UNIT)
        line = QLineF(frame.pixels[ends[0]], frame.pixels[ends[-1]])
        box = QRectF(0, 0, font.width(text) + 8, 14)
        box.moveCenter(line.center() + QPointF(0, 15 if len(ends) > 1 else 0))
        if not any(map(box.intersects, taken)):
            taken.append(box)
            paint_box(painter, box, scene.theme.alarm, scene.theme.paper)
            font.draw(painter, box, text, scene.theme.paper, CENTRE)


def _paint_one_way_arrows(painter: QPainter, scene: Scene, frame: Frame) -> None:
    size = max(2.5, 4.5 * frame.size)
    painter.setPen(round_pen(scene.theme.shade(0.65), 1.6))
    for aisle in scene.network.aisles:
        line = QLineF(frame.pixels[aisle.origin], frame.pixels[aisle.destination])
        if aisle.one_way and line.length():
            ahead = QPointF(line.dx(), line.dy()) / line.length() * size
            aside = QPointF(-ahead.y(), ahead.x())
            shares = (0.25, 0.75) if line.length() > 70 or scene.traffic else (0.5,)
            for tip in map(line.pointAt, shares):
                painter.drawPolyline(QPolygonF([tip - ahead + aside, tip, tip - ahead - aside]))


def _paint_traffic(painter: QPainter, scene: Scene, frame: Frame) -> None:
    assert scene.traffic is not None
    theme = scene.theme
    has_aisles = bool(scene.network.aisles)
    busiest = scene.traffic.stretches().most_common(None if has_aisles else MOST_LINES)
    lines = [(QLineF(*(frame.pixels[end] for end in ends)), trips) for ends, trips in busiest]
    widest = max(8, WIDEST_AISLE * frame.size) * (1 if has_aisles else 0.6)
    for line, trips in reversed(lines):
        share = trips / busiest[0][1]
        painter.setPen(round_pen(theme.wash(theme.accent, 0.25 + 0.45 * share), max(1, widest * share)))
        painter.drawLine(line)
    taken = [card.box.united(card.queue) for card in frame.cards.values()]
    font = face(10)
    for at, (line, trips) in enumerate(lines):
        box = QRectF(0, 0, font.width(str(trips)) + 8, 14)
        if line.length() <= box.width() + 12:
            continue
        # Where two straight lines of similar width cross, a number could belong to either.
        rivals = [] if has_aisles else lines[:at] + lines[at + 1 :]
        others = [other for other, count in rivals if 2 * count > trips]
        for share in LABEL_SPOTS:
            box.moveCenter(line.pointAt(share))
            if not any(map(box.intersects, taken)) and not any(_passes(other, box) for other in others):
                taken.append(box)
                paint_box(painter, box, theme.paper, theme.wash(theme.accent, 0.6))
                font.draw(painter, box, str(trips), theme.ink, CENTRE)
                break


def _passes(line: QLineF, box: QRectF) -> bool:
    diagonals = QLineF(box.topLeft(), box.bottomRight()), QLineF(box.bottomLeft(), box.topRight())
    return any(
        line.intersects(diagonal)[0] == QLineF.IntersectionType.BoundedIntersection for diagonal in diagonals
    )


def _paint_place(painter: QPainter, scene: Scene, frame: Frame, name: str, card: Card) -> None:
    theme = scene.theme
    stop = frame.pixels[name]
    marked = None
    if name == scene.picked:
        marked = theme.accent
    elif name in scene.cut_off:
        marked = theme.alarm
    edge = marked or theme.shade(0.45)
    radius = max(2, 4 * frame.size)
    painter.setPen(QPen(edge, 1.2))
    painter.drawLine(stop, card.box.center())
    painter.setBrush(theme.paper)
    painter.drawEllipse(stop, radius, radius)
    is_station = name == scene.network.transport.station
    fill = theme.wash(theme.accent, 0.14) if is_station else theme.shade(0.03)
    paint_box(painter, card.box, fill, edge, 2 if marked else 1)
    is_tall = frame.size >= TWO_LINES and scene.plan is not None
    queue = scene.traffic.queues.get(name) if scene.traffic else None
    has_second_line = is_tall and (scene.traffic is not None or not is_station)
    paint_label(painter, halves(card)[0] if has_second_line else card.box, name, theme.ink)
    if scene.traffic and is_tall:
        text = _("Queue {count}").format(count=queue.jobs) if queue else _("No queue")
        paint_label(
            painter, halves(card)[1], text, theme.caution if queue else theme.muted, face(11, bool(queue))
        )
    elif queue:
        box = QRectF(0, 0, face(9, True).width(str(queue.jobs)) + 7, 11)
        box.moveCenter(card.queue.center() + QPointF(0, 1 if card.side[1] > 0 else -1))
        paint_box(painter, box, theme.caution, theme.caution)
        paint_label(painter, box, str(queue.jobs), theme.paper, face(9, True))


def _paint_junctions(painter: QPainter, scene: Scene, frame: Frame) -> None:
    for name, pixel in frame.pixels.items():
        if name not in frame.cards:
            colour = scene.theme.accent if name == scene.picked else scene.theme.shade(0.5)
            paint_box(painter, QRectF(-3.5, -3.5, 7, 7).translated(pixel), colour, scene.theme.paper)


def _paint_scale(painter: QPainter, scene: Scene, frame: Frame) -> None:
    metres = frame.round_length(70)
    left = frame.area.bottomLeft() + QPointF(10, -7)
    right = left + QPointF(metres * frame.view.scale, 0)
    up = QPointF(0, -4)
    painter.setPen(QPen(scene.theme.muted, 1))
    painter.drawPolyline(QPolygonF([left + up, left, right, right + up]))
    text = _("{number} m").format(number=format_units(metres))
    face(10).draw(painter, QRectF(right.x() + 5, right.y() - 10, 90, 14), text, scene.theme.muted)
