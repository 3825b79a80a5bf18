"""Shares a surface out between the title, the axis, the lane names, the bars and the legend."""

from collections.abc import Iterable
from math import inf

from PySide6.QtCore import QPointF, QRectF

from fjsp_desktop.gantt.layout.bars import Section
from fjsp_desktop.gantt.layout.geometry import View, whole_span
from fjsp_desktop.gantt.paint.legend import legend_entries, legend_height
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.text import face

HEADING = 30
AXIS_ROW = 18
FLAG_ROW = 19
RIGHT_MARGIN = 10
TALLEST_LANE = 54.0


class Frame:
    """Where the parts of a scene's chart lie on a surface of one size."""

    def __init__(self, scene: Scene, width: float, height: float) -> None:
        layout = scene.layout
        self.size = QRectF(0, 0, width, height)
        self.heading = HEADING if scene.title or scene.out_of_date else 0
        self.legend = legend_entries(scene, width)
        self.gutter = 0
        """The width of the sections' headings, left of the lanes' names."""
        if layout.sections:
            headings = _widest((section.title for section in layout.sections), 11)
            self.gutter = round(min(headings + 24, width * 0.1))
        padding = 14 if self.gutter else 22
        if layout.by_job:
            padding = 40  # each name has its job's swatch before it
        names = _widest((lane.title for lane in layout.lanes), 12) + padding
        left = round(min(max(self.gutter + names, 52), max(90, width * (0.25 if self.gutter else 0.2))))
        top = self.heading + 4 + AXIS_ROW * (2 if layout.plan.instance.start else 1) + FLAG_ROW
        self.margin_height = top + legend_height(self.legend)
        """The height that is not lanes."""
        self.plot = QRectF(
            left, top, max(20, width - left - RIGHT_MARGIN), max(20, height - self.margin_height)
        )
        self._scene = scene

    def view(
        self,
        span: tuple[float, float] | None = None,
        lowest: float = 0,
        tallest: float = TALLEST_LANE,
        scroll: float = 0,
    ) -> View:
        """Returns a view of the span, or of all. Lanes fill the height, but are no lower than `lowest`."""
        count = max(1, self._scene.layout.tops[-1])
        height = max(lowest, min(tallest, self.plot.height() / count))
        height = int(height) if height >= 12 else height
        plot = QRectF(self.plot)
        plot.setHeight(min(plot.height(), height * count))
        return View(
            self._scene.layout, self.size, plot, *(span or whole_span(self._scene.layout)), height, scroll
        )


def _widest(titles: Iterable[str], size: int) -> float:
    longest = sorted(titles, key=lambda title: -len(title.encode(errors="replace")))[:12]
    return max(map(face(size).width, longest), default=0)


def section_at(view: View, point: QPointF) -> Section | None:
    """Returns the section that folds or unfolds on a click at `point`, on its heading or its names."""
    if point.x() >= view.plot.left() or not view.plot.top() <= point.y() < view.plot.bottom():
        return None
    lane = view.lane(point.y())
    return next(
        (section for section in view.layout.sections if section.foldable and lane in section.lanes), None
    )


def legend_corner(view: View) -> QPointF:
    """Returns the legend's top left corner."""
    return QPointF(0, view.plot.bottom() + 6)


def job_at(scene: Scene, frame: Frame, view: View, point: QPointF) -> int | None:
    """Returns the job whose legend entry, lane name or due mark is at `point`."""
    layout = scene.layout
    plot = view.plot
    if point.y() > plot.bottom():
        return next((e.job for e in frame.legend if e.rect.contains(point - legend_corner(view))), None)
    if layout.by_job:
        is_on_a_name = point.x() < plot.left() and plot.top() <= point.y() < plot.bottom()
        return view.lane(point.y()) if is_on_a_name else None
    if abs(point.y() - plot.top()) > 7:
        return None
    near = [(abs(view.x(e.due) - point.x()), job) for job, e in enumerate(layout.jobs) if e.due is not None]
    distance, job = min(near, default=(inf, 0))
    return job if distance <= 6 else None
