"""Where the floor's points, and each place's card, fall on a surface."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from core.floor.layout import Point, bounds
from fjsp_desktop.floor.paint.scene import Scene

CARD_WIDTH, CARD_HEIGHT, GAP, CHIP = 112, 40, 15, 17
"""Pixels at full size. A card stands `GAP` from where AGVs stop, and its queue is a row of chips."""
SMALLEST, TWO_LINES = 0.2, 0.68
"""Shares of the full size."""
SIDES = ((0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, -1), (-1, 1), (1, 1))
MARGIN = 12


class View(NamedTuple):
    scale: float
    """Pixels per metre."""
    centre: Point


class Card(NamedTuple):
    box: QRectF
    queue: QRectF
    side: tuple[int, int]
    """Where it stands, seen from where AGVs stop."""


class Frame:
    def __init__(self, scene: Scene, area: QRectF, view: View | None = None) -> None:
        """With no `view`, the whole floor fills the area."""
        self.area, self._network = area, scene.network
        points = [*scene.network.points.values(), *scene.picture_corners()]
        left, bottom, right, top = bounds(points)
        extent = max(right - left, 1e-3), max(top - bottom, 1e-3)
        room = area.width() - 2 * MARGIN, area.height() - 2 * MARGIN
        scale = min(room[0] / extent[0], room[1] / extent[1]) * 0.75 if len(set(points)) > 1 else 10
        self._arrange(view or View(max(scale, 1e-12), ((left + right) / 2, (bottom + top) / 2)))
        # The cards' size follows from the scale, and the scale from the room that the cards leave.
        for _round in range(0 if view or len(set(points)) < 2 else 3):
            inner = QRectF(self.at((left, top)), self.at((right, bottom)))
            # While aisles are drawn, a card may move to the other side of its stop.
            rim = 10 + scene.editing * (CARD_HEIGHT + GAP) * self.size
            outer = QRectF(inner).adjusted(-rim, -rim, rim, rim)
            for card in self.cards.values():
                outer = outer.united(card.box).united(card.queue)
            spare = room[0] - outer.width() + inner.width(), room[1] - outer.height() + inner.height()
            scale = min(max(spare[0], 20) / extent[0], max(spare[1], 20) / extent[1])
            shift = (outer.center() - inner.center()) / scale
            self._arrange(View(scale, ((left + right) / 2 + shift.x(), (bottom + top) / 2 - shift.y())))

    def at(self, point: Point) -> QPointF:
        (x, y), (centre_x, centre_y), scale = point, self.view.centre, self.view.scale
        return self.area.center() + QPointF((x - centre_x) * scale, (centre_y - y) * scale)

    def metres(self, pixel: QPointF) -> Point:
        (x, y), offset = self.view.centre, (pixel - self.area.center()) / self.view.scale
        return x + offset.x(), y - offset.y()

    def round_length(self, pixels: float) -> float:
        """The longest of 1, 2, 5, 10, ... metres that takes no more than so many pixels."""
        metres = pixels / self.view.scale
        power = 10.0 ** math.floor(math.log10(metres))
        return power * next((digit for digit in (5, 2) if digit * power <= metres), 1)

    def _arrange(self, view: View) -> None:
        self.view, network = view, self._network
        self.pixels = {name: self.at(point) for name, point in network.points.items()}
        spots = np.array([self.pixels[name].toTuple() for name in network.places], float).reshape(-1, 2)
        footprint = np.array([CARD_WIDTH + 8, CARD_HEIGHT + GAP + CHIP + 8])
        apart = (np.abs(spots[:, None] - spots) / footprint).max(2) + 9 * np.eye(len(spots))
        self.size = float(np.clip(np.quantile(apart.min(1), 0.25), SMALLEST, 1)) if len(spots) else 1
        self.cards: dict[str, Card] = {}
        exits: dict[str, list[QPointF]] = {name: [] for name in network.points}
        for aisle in network.aisles:
            along = self.pixels[aisle.destination] - self.pixels[aisle.origin]
            along /= math.hypot(along.x(), along.y()) or 1
            exits[aisle.origin].append(along)
            exits[aisle.destination].append(-along)
        self._middle = spots[:, 1].mean() + 1 if len(spots) else 0
        taken = np.hstack([spots - 4, spots + 4])
        for at, name in enumerate(network.places):
            self.cards[name] = card = self._best_card(name, exits[name], taken)
            taken[at] = card.box.united(card.queue).getCoords()

    def _best_card(self, name: str, exits: list[QPointF], taken: np.ndarray) -> Card:
        """On a side where no aisle leaves and no other card stands; by choice away from the middle."""
        if not exits:
            return self._card(name, SIDES[0])
        best, outward = None, 1 if self.pixels[name].y() > self._middle else -1
        for rank, (x, y) in enumerate(sorted(SIDES, key=lambda side: side != (0, outward))):
            card = self._card(name, (x, y))
            left, top, right, bottom = card.box.united(card.queue).getCoords()  # type: ignore[misc]
            covered = (
                (taken[:, 0] < right) & (taken[:, 2] > left) & (taken[:, 1] < bottom) & (taken[:, 3] > top)
            )
            crossed = sum(
                (way.x() * x + way.y() * y) / math.hypot(x, y) > (0.75 if x else 0.3) for way in exits
            )
            cost = (2 * crossed + int(covered.sum()), rank)
            if best is None or cost < best[0]:
                best = cost, card
            if not cost[0]:
                break
        assert best is not None
        return best[1]

    def _card(self, name: str, side: tuple[int, int]) -> Card:
        (x, y), size = side, self.size
        box = QRectF(0, 0, CARD_WIDTH * size, max(11, CARD_HEIGHT * size))
        reach = QPointF(x * (box.width() / 2 + (GAP + 5) * size), y * (box.height() / 2 + GAP * size))
        box.moveCenter(self.pixels[name] + reach)
        chip = max(6, CHIP * size)
        top = box.bottom() + 2 if y > 0 else box.top() - 2 - chip
        return Card(box, QRectF(box.left(), top, box.width(), chip), side)
