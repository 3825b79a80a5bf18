"""What runs on the solver's thread."""

from dataclasses import dataclass
from time import monotonic

from core.model.instance import Instance
from core.model.project import Plan
from core.model.schedule import Schedule
from core.model.settings import RateTable, Settings
from core.solver.outcome import Progress, Result
from fjsp_desktop.common.background import Task, give_way

LIVE_PLAN_SECONDS = 0.25
# Building a large plan takes the search's time, so it gets no more than this share.
LIVE_PLAN_SHARE = 0.08


@dataclass(frozen=True, slots=True)
class Request:
    text: str
    """The name of the undo step."""
    instance: Instance
    settings: Settings
    start_from: Schedule | None
    rate_table: RateTable | None
    is_replan: bool = False
    """It keeps to `start_from` by the settings' steadiness."""
    last_plan: Plan | None = None
    """If this needs no change, a replan makes none."""


def run(request: Request, task: Task) -> Result:
    """Emits each generation's `Progress`, and now and then the best `Plan`."""
    from core.planning.news import steadiness_for
    from core.solver.run import solve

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

    steadiness = request.settings.steadiness if request.is_replan else 0
    if request.last_plan:
        steadiness = steadiness_for(request.last_plan, request.instance, steadiness)
    return solve(
        request.instance,
        request.settings,
        start_from=request.start_from,
        rate_table=request.rate_table,
        on_progress=report,
        should_stop=task.should_stop,
        steadiness=steadiness,
    )
