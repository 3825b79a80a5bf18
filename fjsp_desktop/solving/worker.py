"""What runs on the solver's thread."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic

from core.model.instance import Instance
from core.model.project import Plan, Project
from core.model.settings import Settings
from core.project.searching import Search, Searched
from core.solver.outcome import Progress
from fjsp_desktop.common.background import Task, lower_priority
from fjsp_desktop.solving.engine import import_solver

LIVE_PLAN_SECONDS = 0.25
# Building a large plan takes the search's time, so it gets no more than this share.
LIVE_PLAN_SHARE = 0.08


SearchCommand = Callable[[Project, Search], Searched]


class Compiling:
    """The news that the search waits for its kernels."""


@dataclass(frozen=True, slots=True)
class Request:
    """One search that was asked for."""

    text: str
    """The name of the undo step."""
    command: SearchCommand
    project: Project
    """As it was when the search began."""
    settings: Settings

    @property
    def instance(self) -> Instance:
        """The shop that is being planned."""
        return self.project.instance


def run(request: Request, task: Task) -> Searched:
    """Runs the search.

    It emits each `Progress`, at times the best `Plan`, and `Compiling` on a first start.
    """
    import_solver()
    from core.solver.compiler.warm_up import announcing

    lower_priority()
    shown = -1
    due = 0.0
    pause = 0.0

    def report(progress: Progress) -> None:
        nonlocal shown, due, pause
        task.progress.emit(progress)
        began = monotonic()
        # The search ends within half a pause. Drawing a plan now would only hold up the final one.
        ending = progress.seconds * (1 - progress.fraction) <= progress.fraction * pause / 2
        if progress.improvements == shown or began < due or ending or task.should_stop():
            return
        if schedule := progress.schedule():
            task.progress.emit(Plan(request.instance, schedule))
        shown = progress.improvements
        pause = max(LIVE_PLAN_SECONDS, (monotonic() - began) / LIVE_PLAN_SHARE)
        due = began + pause

    search = Search(request.settings, report, task.should_stop, until_stalled=True)
    with announcing(lambda: task.progress.emit(Compiling())):
        return request.command(request.project, search)
