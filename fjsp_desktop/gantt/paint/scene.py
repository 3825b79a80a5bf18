"""Everything that the painter draws, apart from where."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from core.analysis.timeline import Key
from core.model.project import Plan
from core.model.schedule import ScheduledOperation
from fjsp_desktop.gantt.layout.bars import Layout, Mask, Outline
from fjsp_desktop.gantt.paint.colours import LIGHT, Theme


@dataclass(frozen=True, eq=False)
class Emphasis:
    """Some bars stand out and the others fade: the critical path, or what differs from another plan."""

    bars: Mask
    caption: str
    origins: Mapping[Key, Outline] = field(default_factory=dict)
    """Where operations lay in the other plan."""
    origin_caption: str = ""


@dataclass(frozen=True)
class Drag:
    lanes: Collection[int]
    """Those that can take the operation."""
    held: Outline
    """Under the pointer."""
    landing: Outline | None = None
    followers: tuple[Outline, ...] = ()
    """Where the work that has to give way would go."""
    message: tuple[str, ...] = ()
    refused: bool = False


@dataclass(frozen=True)
class Scene:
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

    def bright(self) -> Mask | None:
        """The bars that do not fade; None when none does."""
        if self.drag:
            return None
        route = None if self.job is None else self.layout.job == self.job
        if self.emphasis is None:
            return route
        return self.emphasis.bars if route is None else self.emphasis.bars | route


def plan_title(plan: Plan) -> str:
    return " – ".join(filter(None, (plan.instance.name, plan.name)))
