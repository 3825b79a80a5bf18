"""What moves during a replay: the jobs on machines, the queues and the AGVs."""

from collections import defaultdict
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from core.floor.replay import State, Stay
from core.model.floor import LOW_CHARGE
from fjsp_desktop.floor.paint.background import halves, paint_box, paint_label, round_pen
from fjsp_desktop.floor.paint.frame import TWO_LINES, Frame
from fjsp_desktop.floor.paint.scene import PlanOnFloor, Scene
from fjsp_desktop.gantt.paint.colours import blend, ink_on
from fjsp_desktop.gantt.paint.text import face

AGV_LENGTH = 32
AGV_WIDTH = 19
PARKED_ABREAST = 3
"""So many AGVs park side by side at a place. More of them overlap."""


class HitBox(NamedTuple):
    """Where a job or an AGV was drawn, for the mouse."""

    box: QRectF
    stay: Stay


def paint_replay(painter: QPainter, scene: Scene, frame: Frame) -> list[HitBox]:
    """Paints the jobs and AGVs at the scene's time, and returns where each one is."""
    if scene.plan is None or scene.traffic:
        return []
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    return _ReplayPainter(painter, scene, scene.plan, frame).paint()


class _ReplayPainter:
    def __init__(self, painter: QPainter, scene: Scene, plan: PlanOnFloor, frame: Frame) -> None:
        self._painter = painter
        self._scene = scene
        self._plan = plan
        self._frame = frame
        self._theme = scene.theme
        self._hit_boxes: list[HitBox] = []

    def paint(self) -> list[HitBox]:
        snapshot = self._plan.replay.at(self._scene.time)
        scene = self._scene
        queues: dict[str, list[Stay]] = defaultdict(list)
        at_work: dict[str, list[Stay]] = defaultdict(list)
        for stay in snapshot.jobs:
            if stay.state is State.WAITING:
                queues[stay.place].append(stay)
            elif stay.state is not State.MOVING:
                at_work[stay.place].append(stay)
        moving = []
        parked: dict[str, list[Stay]] = defaultdict(list)
        for stay in snapshot.vehicles:
            if stay.state is State.MOVING:
                moving.append(stay)
            else:
                parked[stay.place].append(stay)
        for stay in moving:
            if self._is_selected(stay) or not scene.network.aisles:
                self._paint_way(stay)
        for place, stays in at_work.items():
            self._paint_work(place, stays)
        for place, stays in queues.items():
            self._paint_queue(place, stays)
        for place, stays in parked.items():
            self._paint_parked(place, stays)
        for stay in sorted(moving, key=self._is_selected):
            point, heading = self._plan.replay.position(stay, scene.time, scene.network)
            self._paint_vehicle(stay, self._frame.at(point), heading)
        return self._hit_boxes

    def _is_selected(self, stay: Stay) -> bool:
        scene = self._scene
        return bool((stay.job and stay.job == scene.job) or (stay.vehicle and stay.vehicle == scene.vehicle))

    def _colour(self, stay: Stay) -> QColor:
        colour = self._plan.colours[stay.job or ""]
        fades = stay.state is State.PAUSED or self._scene.job not in (None, stay.job)
        return blend(colour, self._theme.paper, 0.62) if fades else colour

    def _paint_way(self, stay: Stay) -> None:
        way = self._plan.replay.way(stay, self._scene.network)
        theme = self._theme
        if self._is_selected(stay):
            self._painter.setPen(round_pen(theme.accent, 2.5, Qt.PenStyle.DotLine))
        else:
            self._painter.setPen(round_pen(theme.shade(0.3), 1, Qt.PenStyle.DotLine))
        self._painter.drawPolyline(QPolygonF([self._frame.pixels[name] for name in way]))

    def _paint_job(self, box: QRectF, stay: Stay, text: str) -> None:
        fill = self._colour(stay)
        is_selected = stay.job == self._scene.job
        if is_selected:
            paint_box(self._painter, box, fill, self._theme.ink, 2)
        elif box.height() < 10:
            self._painter.fillRect(box, fill)
        else:
            paint_box(self._painter, box, fill, fill)
        if text:
            paint_label(self._painter, box, text, ink_on(fill))
        self._hit_boxes.append(HitBox(box, stay))

    def _paint_work(self, place: str, stays: list[Stay]) -> None:
        """Paints the job that is on a machine. For outside work, it adds how many more are there."""
        card = self._frame.cards[place]
        stay = max(stays, key=self._is_selected)
        if self._frame.size < TWO_LINES:
            self._paint_job(card.box.adjusted(0.5, 0.5, -0.5, -0.5), stay, place)
            return
        box = halves(card)[1]
        text = stay.job or ""
        more = f" +{len(stays) - 1}" if len(stays) > 1 else ""
        if face(9).width(text + more) > box.width() - 3 and more:
            text = self._plan.tags[text]
        if place == self._scene.network.transport.station:  # its name stands in the middle otherwise
            paint_box(self._painter, card.box, self._theme.wash(self._theme.accent, 0.14), self._theme.muted)
            paint_label(self._painter, halves(card)[0], place, self._theme.ink)
        self._paint_job(box, stay, text + more)

    def _paint_queue(self, place: str, stays: list[Stay]) -> None:
        row = self._frame.cards[place].queue
        chip = row.height()
        width = chip
        if chip >= 11:  # Large enough for text, so it widens to hold the tags.
            widest = max(face(8).width(self._plan.tags[stay.job or ""]) for stay in stays)
            width = min(max(chip, widest + 4), 2 * chip)
        slots = max(1, int((row.width() + 1) // (width + 1)))
        shown = sorted(stays, key=lambda stay: stay.start)
        if len(stays) > slots:
            slots = max(1, slots - (1 if chip > 14 and len(stays) < slots + 9 else 2))
            shown.sort(key=lambda stay: not self._is_selected(stay))
            rest = QRectF(row.left() + slots * (width + 1), row.top(), 40, chip)
            face(10 if chip > 10 else 8).draw(self._painter, rest, f"+{len(stays) - slots}", self._theme.ink)
        for at, stay in enumerate(shown[:slots]):
            tag = self._plan.tags[stay.job or ""]
            fits = chip >= 11 and face(8).width(tag) <= width - 3
            box = QRectF(row.left() + at * (width + 1), row.top(), width, chip)
            self._paint_job(box, stay, tag if fits else "")

    def _paint_parked(self, place: str, stays: list[Stay]) -> None:
        size = self._agv_size()
        is_beside = place in self._frame.cards and self._frame.cards[place].side[1] == 0
        step = QPointF(0, AGV_WIDTH + 2) if is_beside else QPointF(AGV_LENGTH + 2, 0)
        step *= size * min(1, (PARKED_ABREAST - 1) / max(1, len(stays) - 1))
        for at, stay in sorted(enumerate(stays), key=lambda entry: self._is_selected(entry[1])):
            self._paint_vehicle(stay, self._frame.pixels[place] + step * (at - (len(stays) - 1) / 2), 0)

    def _agv_size(self) -> float:
        return max(0.62, self._frame.size)

    def _paint_vehicle(self, stay: Stay, centre: QPointF, heading: float) -> None:
        """Paints an AGV, pointed at the front, and in its job's colour when it is loaded."""
        painter = self._painter
        theme = self._theme
        size = self._agv_size()
        front = AGV_LENGTH / 2 * size
        side = AGV_WIDTH / 2 * size
        is_selected = self._is_selected(stay)
        corners = ((-front, -side), (front * 0.55, -side), (front, 0), (front * 0.55, side), (-front, side))
        fill = self._colour(stay) if stay.job else theme.paper
        if is_selected:
            edge = theme.accent
        elif stay.state is State.WAITING:
            edge = theme.shade(0.5)
        else:
            edge = theme.ink
        signal = {State.BLOCKED: theme.alarm, State.CHARGING: theme.good}.get(stay.state)
        if signal:
            painter.setPen(QPen(signal, 2))
            painter.setBrush(theme.wash(signal, 0.3))
            painter.drawEllipse(centre, front + 3, front + 3)
        painter.save()
        painter.translate(centre)
        painter.rotate(-heading)
        painter.setPen(QPen(edge, 3 if is_selected else 1.4))
        painter.setBrush(fill)
        painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in corners]))
        painter.restore()
        box = QRectF(-front, -front, 2 * front, 2 * front).translated(centre)
        if stay.vehicle:
            paint_label(painter, box, str(stay.vehicle), ink_on(fill), face(11 if size > 0.8 else 9, True))
        if (charge := stay.charge_at(self._scene.time)) is not None:
            self._paint_battery(QRectF(box.left() + 3, box.bottom() - 2, box.width() - 6, 5), charge)
        self._hit_boxes.append(HitBox(box, stay))

    def _paint_battery(self, box: QRectF, charge: float) -> None:
        paint_box(self._painter, box, self._theme.paper, self._theme.shade(0.5))
        level = box.adjusted(0.5, 0.5, -0.5 - (1 - charge) * (box.width() - 1), -0.5)
        self._painter.fillRect(level, self._theme.alarm if charge < LOW_CHARGE else self._theme.good)
