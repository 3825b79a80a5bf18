"""What runs on the solver's thread."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic

from core.model.instance import Instance
from core.model.project import Plan, Project
from core.model.settings import Settings
from core.project.searching import Search, Searched
from core.solver.outcome import Progress
from fjsp_desktop.common.background import Task, give_way

LIVE_PLAN_SECONDS = 0.25
# Building a large plan takes the search's time, so it gets no more than this share.
LIVE_PLAN_SHARE = 0.08


SearchCommand = Callable[[Project, Search], Searched]


@dataclass(frozen=True, slots=True)
class Request:
    text: str
    """The name of the undo step."""
    command: SearchCommand
    project: Project
    """As it was when the search began."""
    settings: Settings

    @property
    def instance(self) -> Instance:
        return self.project.instance


def run(request: Request, task: Task) -> Searched:
    """Emits each generation's `Progress`, and now and then the best `Plan`."""
    give_way()
    shown, due, pause = -1, 0.0, 0.0

    def report(progress: Progress) -> None:
        nonlocal shown, due, pause
        task.progress.emit(progress)
        began = monotonic()
        # One sent just before the end would still be being laid out when the final plan is checked.
        ending = progress.seconds * (1 - progress.fraction) <= progress.fraction * pause / 2
        if progress.improvements == shown or began < due or ending or task.should_stop():
            return
        if schedule := progress.schedule():
            task.progress.emit(Plan(request.instance, schedule))
        shown = progress.improvements
        pause = max(LIVE_PLAN_SECONDS, (monotonic() - began) / LIVE_PLAN_SHARE)
        due = began + pause

    return request.command(
        request.project, Search(request.settings, report, task.should_stop, until_stalled=True)
    )
