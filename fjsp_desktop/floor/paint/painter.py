"""The whole floor, as a picture for a file or a report."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from core.i18n import _
from core.model.ticks import to_units
from fjsp_desktop.floor.paint.background import MOST_LINES, paint_background
from fjsp_desktop.floor.paint.frame import Frame
from fjsp_desktop.floor.paint.replay import paint_replay
from fjsp_desktop.floor.paint.scene import Scene


def paint_floor(painter: QPainter, scene: Scene, area: QRectF) -> None:
    """Paints the scene so that the whole floor fills the area."""
    frame = Frame(scene, area)
    painter.save()
    paint_background(painter, scene, frame)
    paint_replay(painter, scene, frame)
    painter.restore()


def caption(scene: Scene) -> str:
    """Returns the line that says how to read the picture."""
    if scene.traffic is None:
        return moment_text(scene)
    if scene.network.aisles:
        trips = _("An aisle's width shows its trips, loaded and empty.")
    elif len(scene.traffic.stretches()) > MOST_LINES:
        trips = _("Lines show the trips on the {count} busiest connections.").format(count=MOST_LINES)
    else:
        trips = _("A line's width shows the trips between two places.")
    queues = _("Each place shows its longest queue. Raw parts stay in the stores until they are needed.")
    lost = _("Red labels show where AGVs were blocked.") if scene.traffic.lost else ""
    return " ".join(filter(None, (trips, queues, lost)))


def moment_text(scene: Scene) -> str:
    """Returns the scene's time, as a date or as the time since the plan's start."""
    if scene.plan is None:
        return ""
    times = scene.plan.times
    units = to_units(scene.time)
    return times.moment(units) if times.dated else times.duration(round(units, 2 if times.unit == "h" else 1))
