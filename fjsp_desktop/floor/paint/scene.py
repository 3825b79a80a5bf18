"""Everything that the floor's painter draws, apart from where."""

from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QColor, QImage

from core.floor.replay import Replay
from core.floor.traffic import Traffic
from core.layout.positions import Point
from core.layout.ways import Network
from core.model.fleet_run import FleetRun
from core.model.floor import Aisle, HallPicture
from core.model.project import Plan
from fjsp_desktop.gantt.layout.tags import job_tags
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.gantt.paint.colouring import ColourBook
from fjsp_desktop.gantt.paint.colours import LIGHT, Theme, job_colour


class PlanOnFloor:
    """A plan's replay, with each job in the colour and under the tag that the chart gives it."""

    def __init__(self, plan: Plan, book: ColourBook | None = None, run: FleetRun | None = None) -> None:
        names = [job.name for job in plan.instance.jobs]
        self.plan = plan
        self.replay = Replay(plan, run)
        self.times = Times(plan.instance)
        self.tags = dict(zip(names, job_tags(plan.instance.jobs), strict=True))
        colours = map(job_colour, (book or ColourBook()).job_colours(plan.instance.jobs))
        self.colours: dict[str, QColor] = dict(zip(names, colours, strict=True))


@dataclass(frozen=True)
class Scene:
    """It shows the traffic if it has any, or else the plan at `time`, or else the bare floor."""

    network: Network
    plan: PlanOnFloor | None = None
    traffic: Traffic | None = None
    time: int = 0
    theme: Theme = LIGHT
    job: str | None = None
    vehicle: int | None = None
    cut_off: tuple[str, ...] = ()
    editing: bool = False
    picked: str | Aisle | None = None
    draft_line: tuple[Point, Point] | None = None
    """The aisle or the measuring line that is being drawn."""

    @property
    def picture(self) -> HallPicture | None:
        floor = self.network.transport.floor
        return floor.picture if floor else None

    def picture_corners(self) -> list[Point]:
        """Returns the upper left and the lower right corner of the hall's picture, or none without one."""
        picture = self.picture
        if picture is None or (image := decoded(picture.image)).isNull():
            return []
        height = picture.width * image.height() / image.width()
        return [(picture.left, picture.top), (picture.left + picture.width, picture.top - height)]


@lru_cache(2)
def decoded(base64: str) -> QImage:
    """Returns the image in this Base64 text, which is a null image if that is no PNG or JPEG file."""
    data = QByteArray.fromBase64(base64.encode(errors="ignore"))
    image = QImage()
    kind = "PNG" if data.startsWith(b"\x89PNG") else "JPEG"
    image.loadFromData(data, kind)
    return image
