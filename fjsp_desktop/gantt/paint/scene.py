"""Everything that the painter draws, apart from where."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from PySide6.QtGui import QColor

from core.analysis.timeline import Key
from core.model.project import Plan
from core.model.schedule import ScheduledOperation
from fjsp_desktop.gantt.layout.bars import Layout, Mask, Outline
from fjsp_desktop.gantt.layout.search import Found
from fjsp_desktop.gantt.paint.colouring import Colouring, colouring
from fjsp_desktop.gantt.paint.colours import LIGHT, Theme, fill


@dataclass(frozen=True, eq=False)
class Emphasis:
    """Some bars stand out and the others fade: the critical path, or what differs from another plan."""

    bars: Mask
    caption: str
    origins: Mapping[Key, Outline] = field(default_factory=dict)
    """Where operations lay in the other plan."""
    colouring: Colouring | None = None
    """Replaces the scene's."""


@dataclass(frozen=True)
class Drag:
    """An operation that is being dragged, and what a drop would do."""

    lanes: Collection[int]
    """Those that can take the operation."""
    dragged: Outline
    """Under the pointer."""
    landing: Outline | None = None
    followers: tuple[Outline, ...] = ()
    """Where the work that has to give way would go."""
    message: tuple[str, ...] = ()
    refused: bool = False


@dataclass(frozen=True)
class Scene:
    """A layout with its colours, its selection and its marks."""

    layout: Layout
    theme: Theme = LIGHT
    title: str = ""
    out_of_date: bool = False
    job: int | None = None
    """The job whose route is lit."""
    selected: ScheduledOperation | None = None
    emphasis: Emphasis | None = None
    drag: Drag | None = None
    downtime: tuple[Outline, ...] = ()
    """Entered since the plan was made, so not among its bars."""
    legend_rows: int = 12
    legend_may_omit_jobs: bool = False
    """If the jobs do not all fit in the legend's rows, it lists none of them."""
    colouring: Colouring | None = None
    """None colours by job."""
    found: Found | None = None

    def __post_init__(self) -> None:
        if self.colouring is None:
            object.__setattr__(self, "colouring", colouring(self.layout))

    @property
    def colours(self) -> Colouring:
        """The colouring that is in effect."""
        assert self.colouring is not None
        return (self.emphasis and self.emphasis.colouring) or self.colouring

    def job_fill(self, job: int) -> QColor:
        """Returns the colour of the job at this index."""
        return fill(self.colours.jobs[job])

    def bright(self) -> Mask | None:
        """Returns which bars do not fade, or None if none does."""
        return None if self.drag else self._bright

    @cached_property
    def related(self) -> set[int]:
        """The highlighted job, with its components, its assemblies and its order's other lots."""
        return set() if self.job is None else self.layout.links.related(self.job)

    @cached_property
    def _bright(self) -> Mask | None:
        masks = [marks.bars for marks in (self.emphasis, self.found) if marks]
        marked = np.logical_and.reduce(masks) if masks else None
        if self.job is None:
            return marked
        route = np.isin(self.layout.job, list(self.related))
        return route if marked is None else marked | route


def plan_title(plan: Plan) -> str:
    """Returns the shop's name, with the plan's if it has one."""
    return " – ".join(filter(None, (plan.instance.name, plan.name)))
