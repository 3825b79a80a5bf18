"""The commands that search: solve, improve and replan. They change the plan, and never the data."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from core.analysis.changes import changes
from core.analysis.figures import figures
from core.analysis.pin_conflicts import pin_conflicts
from core.i18n import _
from core.model.instance import Instance
from core.model.news import News, Topic
from core.model.objective import Objective
from core.model.project import Plan, Project
from core.model.schedule import Schedule
from core.model.settings import Settings
from core.planning.edits import valid
from core.planning.effects import late_news
from core.planning.matching import realigned
from core.planning.pins import advising_to_unpin
from core.problem.derive import derive
from core.project.kept_plans import keep_automatically
from core.project.outcome import Outcome
from core.project.plans import handed_out, plan_of, schedule_of, with_new_plan
from core.solver.outcome import Progress, Result

MOST_INSERTION_WORK = 6_000_000
"""New steps times all steps. Beyond it, placing them one by one would take seconds."""


@dataclass(frozen=True, slots=True)
class Search:
    """How one search is run and watched."""

    settings: Settings | None = None
    """For this search only; by default the project's."""
    on_progress: Callable[[Progress], object] | None = None
    should_stop: Callable[[], bool] | None = None
    until_stalled: bool = False
    """Leave a tiny shop before the time limit, once the search has stopped gaining."""

    def settings_for(self, project: Project) -> Settings:
        """Returns this search's own settings, or else the project's."""
        return self.settings or project.settings

    def run(self, project: Project, start_from: Schedule | None = None, steadiness: float = 0) -> Result:
        """Searches on the project's data, and shifts the plan just in time if the settings say so."""
        from core.solver.run import solve  # on first use, so that the window starts sooner

        settings = self.settings_for(project)
        result = solve(
            project.instance,
            settings,
            start_from=start_from,
            rate_table=project.rate_table,
            on_progress=self.on_progress,
            should_stop=self.should_stop,
            steadiness=steadiness,
            until_stalled=self.until_stalled,
        )
        if result.schedule == start_from:
            # A plan that nothing has changed keeps what was dragged, unless the margin is another.
            must_shift = settings.just_in_time != project.settings.just_in_time
        else:
            must_shift = settings.just_in_time is not None
        return _shifted(project.instance, settings, result) if must_shift else result


DEFAULT_SEARCH = Search()


@dataclass(frozen=True, kw_only=True)
class Searched(Outcome):
    """The outcome of a command that searched, with the search's result."""

    result: Result
    baseline: Plan | None = None
    """After a replan, the kept plan to compare it with: the one that was handed out."""


def solve(project: Project, search: Search = DEFAULT_SEARCH) -> Searched:
    """Makes a new plan from nothing."""
    return _with_result(project, search, search.run(project))


def recalibrate(project: Project, search: Search = DEFAULT_SEARCH) -> Searched:
    """Makes a new plan from nothing, for which `iga` finds its rates anew."""
    return _with_result(project, search, search.run(replace(project, rate_table=None)))


def improve(project: Project, search: Search = DEFAULT_SEARCH) -> Searched:
    """Searches on from the plan, which is first carried over to the data."""
    return _with_result(project, search, search.run(project, schedule_of(project) if project.plan else None))


def replan(project: Project, search: Search = DEFAULT_SEARCH, keep_as: str | None = None) -> Searched:
    """Plans what is left, changing only what pays at the settings' steadiness. With no news, nothing moves.

    The plan that was handed out is kept, under the name template `keep_as`.
    """
    from core.project.steadiness import steadiness_for

    if project.plan is None:
        return solve(project, search)
    settings = search.settings_for(project)
    instance = valid(project.instance)
    steadiness = steadiness_for(project.plan, instance, settings.steadiness, settings.goal_for(instance))
    old = schedule_of(project)
    result = search.run(project, old, steadiness)
    if steadiness and settings.just_in_time is None:
        result = _with_new_work_early(instance, old, result, settings.goal_for(instance))
    name = keep_as or _("Before replan {number}")
    keeping, baseline = keep_automatically(project, handed_out(project.plan), name)
    searched = _with_result(keeping, search, result)
    news = late_news(baseline, plan_of(searched.project))
    if not changes(realigned(baseline, project.instance), result.schedule):
        news = (*news, News(Topic.DONE, "", _("Nothing had to move. Improve looks for a better plan.")))
    return replace(searched, news=news, baseline=baseline)


def _with_new_work_early(instance: Instance, old: Schedule, result: Result, goal: Objective) -> Result:
    """Moves new work into idle time. A steady search leaves it wherever it is not late, even in a queue."""
    from core.planning.retiming.insertion import Inserter

    known = {(bar.job, bar.step) for bar in old.operations}
    jobs = {job.name: job for job in instance.jobs}
    new = []
    for bar in result.schedule.operations:
        operation = jobs[bar.job].operations[bar.step - 1]
        is_unplaced = (bar.job, bar.step) not in known or operation.new_setup
        if is_unplaced and not operation.actual:
            new.append((bar.job, bar.step))
    if not new or len(new) * len(result.schedule.operations) > MOST_INSERTION_WORK:
        return result
    schedule = Inserter(instance, result.schedule, keep_starts=True).into_idle_time(new)
    value = goal.value(figures(instance, schedule))
    return replace(result, schedule=schedule, value=value) if value <= result.value else result


def check_pins(project: Project) -> Outcome:
    """Changes nothing, but refuses pins that no search can keep."""
    is_pinned = any(step.pin for job in project.instance.jobs for step in job.operations)
    if is_pinned and (conflicts := pin_conflicts(derive(project.instance))):
        raise advising_to_unpin(conflicts)
    return Outcome(project)


def _shifted(instance: Instance, settings: Settings, result: Result) -> Result:
    from core.planning.retiming.just_in_time import with_margin

    schedule = with_margin(instance, result.schedule, settings.just_in_time)
    value = settings.goal_for(instance).value(figures(instance, schedule))
    return replace(result, schedule=schedule, value=value, optimal=result.optimal and value <= result.value)


def _with_result(project: Project, search: Search, result: Result) -> Searched:
    margin = search.settings_for(project).just_in_time
    project = replace(project, settings=replace(project.settings, just_in_time=margin))
    planned = with_new_plan(project, result.schedule, result.evolution)
    return Searched(replace(planned, rate_table=result.rate_table or project.rate_table), result=result)
