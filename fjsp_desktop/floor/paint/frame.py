"""Where the floor's points, and each place's card, fall on a surface."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from core.layout.positions import Point, bounds
from fjsp_desktop.floor.paint.scene import Scene

# Pixels at full size:
CARD_WIDTH = 112
CARD_HEIGHT = 40
GAP = 15
"""Between a card and the point where AGVs stop."""
CHIP = 17
"""The side of the square that stands for one job in a queue."""
SMALLEST = 0.2
"""The share of their full size that cards never fall below."""
TWO_LINES = 0.68
"""The share of its full size from which a card has room for two lines."""
SIDES = ((0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, -1), (-1, 1), (1, 1))
MARGIN = 8
FITTING_ROUNDS = 6


class View(NamedTuple):
    """The zoom, and the point of the floor that lies in the middle of the surface."""

    scale: float
    """Pixels per metre."""
    centre: Point


class Card(NamedTuple):
    """The box with a place's name, and the row beside it for the jobs that wait there."""

    box: QRectF
    queue: QRectF
    side: tuple[int, int]
    """Where it stands, seen from where AGVs stop."""


class Frame:
    """Converts between metres and pixels, and gives each place's card a free spot."""

    def __init__(self, scene: Scene, area: QRectF, view: View | None = None) -> None:
        """With no `view`, the whole floor fills the area."""
        self.area = area
        self._network = scene.network
        if view:
            self._arrange(view)
        else:
            self._fit(scene)

    def at(self, point: Point) -> QPointF:
        """Returns the pixel of a point on the floor."""
        x, y = point
        centre_x, centre_y = self.view.centre
        scale = self.view.scale
        return self.area.center() + QPointF((x - centre_x) * scale, (centre_y - y) * scale)

    def metres(self, pixel: QPointF) -> Point:
        """Returns the point on the floor under a pixel."""
        x, y = self.view.centre
        offset = (pixel - self.area.center()) / self.view.scale
        return x + offset.x(), y - offset.y()

    def round_length(self, pixels: float) -> float:
        """Returns the longest of 1, 2, 5, 10, ... metres that takes no more than so many pixels."""
        metres = pixels / self.view.scale
        power = 10.0 ** math.floor(math.log10(metres))
        return power * next((digit for digit in (5, 2) if digit * power <= metres), 1)

    def _fit(self, scene: Scene) -> None:
        """Searches for the largest scale at which all fits, since the cards' size depends on the scale."""
        points = [*scene.network.points.values(), *scene.picture_corners()]
        left, bottom, right, top = bounds(points)
        x = (left + right) / 2
        y = (bottom + top) / 2
        if len(set(points)) < 2:
            self._arrange(View(10, (x, y)))
            return
        width, height = (max(20, side - 2 * MARGIN) for side in (self.area.width(), self.area.height()))
        high = min(width / max(right - left, 1e-3), height / max(top - bottom, 1e-3))
        best = View(high / 4, (x, y))
        for _round in range(FITTING_ROUNDS):
            scale = (best.scale + high) / 2
            self._arrange(View(scale, (x, y)))
            # While aisles are drawn, a card may move to the other side of its stop.
            rim = 10.0
            if scene.editing:
                rim += (CARD_HEIGHT + GAP) * self.size
            drawn = QRectF(self.at((left, top)), self.at((right, bottom))).adjusted(-rim, -rim, rim, rim)
            for card in self.cards.values():
                drawn = drawn.united(card.box).united(card.queue)
            if drawn.width() <= width and drawn.height() <= height:
                best = View(scale, self.metres(drawn.center()))
            else:
                high = scale
        self._arrange(best)

    def _arrange(self, view: View) -> None:
        self.view = view
        network = self._network
        self.pixels = {name: self.at(point) for name, point in network.points.items()}
        spots = np.array([self.pixels[name].toTuple() for name in network.places], float).reshape(-1, 2)
        footprint = np.array([CARD_WIDTH + 8, CARD_HEIGHT + GAP + CHIP + 8])
        # Each pair's distance in cards. The diagonal is made large, so that no place is its own neighbour.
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
            card = self._best_card(name, exits[name], taken)
            self.cards[name] = card
            taken[at] = card.box.united(card.queue).getCoords()

    def _best_card(self, name: str, exits: list[QPointF], taken: np.ndarray) -> Card:
        """Puts the card on a side where no aisle leaves and no other card stands, if it can away from the
        middle.
        """
        if not exits:
            return self._card(name, SIDES[0])
        best = None
        outward = 1 if self.pixels[name].y() > self._middle else -1
        for rank, (x, y) in enumerate(sorted(SIDES, key=lambda side: side != (0, outward))):
            card = self._card(name, (x, y))
            box = card.box.united(card.queue)
            left = box.left()
            top = box.top()
            right = box.right()
            bottom = box.bottom()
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
        x, y = side
        size = self.size
        box = QRectF(0, 0, CARD_WIDTH * size, max(11, CARD_HEIGHT * size))
        reach = QPointF(x * (box.width() / 2 + (GAP + 5) * size), y * (box.height() / 2 + GAP * size))
        box.moveCenter(self.pixels[name] + reach)
        chip = max(6, CHIP * size)
        top = box.bottom() + 2 if y > 0 else box.top() - 2 - chip
        return Card(box, QRectF(box.left(), top, box.width(), chip), side)
