"""The commands that improve or accept a proposal which was tried on the plan: a promise, a remedy, a move.

A quick proposal keeps every sequence and only pushes work later, which in a busy shop overstates the cost
many times. A short search that keeps the date, or the move, shows what it really costs.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from core.analysis.bound import Bound
from core.analysis.figures import figures
from core.analysis.timeline import Key, timeline_of
from core.i18n import _
from core.model.instance import Instance, Job, Operation, Pin
from core.model.limits import MAX_WEIGHT
from core.model.objective import TARDINESS
from core.model.project import Project
from core.model.schedule import Schedule, ScheduledOperation
from core.model.settings import Settings
from core.model.ticks import to_ticks
from core.planning.edits import map_operations, operation_at, refuse
from core.planning.effects import cost_of, late_news
from core.problem.derive import derive
from core.project.outcome import Outcome
from core.project.plans import current_plan, with_changed_plan
from core.project.searching import Search, Searched
from core.solver.outcome import Progress

if TYPE_CHECKING:
    from core.planning.what_if.promising import Offer, Promise
    from core.planning.what_if.remedies import Remedy

SHORT_SECONDS = 2.0
PINNED_SHARE = 0.2


def short_settings(settings: Settings, seconds: float = SHORT_SECONDS) -> Settings:
    """Returns settings for a search that the planner waits for. A limit in generations stays."""
    return replace(settings, algorithm="hybrid", time_limit=None if settings.generations else seconds)


def better_promise(project: Project, promise: "Promise", search: Search) -> "Promise":
    """Returns the promise with its urgent date kept, at as little cost to others as the search finds."""
    if promise.requested:
        return replace(promise, requested=_better_offer(project, promise.requested, search))
    if promise.rushed:
        return replace(promise, rushed=_better_offer(project, promise.rushed, search))
    return promise


def _better_offer(project: Project, offer: "Offer", search: Search) -> "Offer":
    from core.planning.retiming.insertion import Inserter
    from core.planning.what_if.promising import offer_of, with_chance

    plan = current_plan(project)
    instance = offer.plan.instance
    *others, order = instance.jobs
    new_jobs = [job.name for job in instance.jobs[len(plan.instance.jobs) :]]

    def searched(shop: Instance, start: "Offer", share: float) -> "Offer":
        settings = _share_of(replace(search.settings_for(project), objective=TARDINESS.name), share)
        result = replace(search, settings=settings).run(replace(project, instance=shop), start.plan.schedule)
        schedule = result.schedule
        if not _ends_by(instance, schedule, offer.finish):
            schedule = Inserter(instance, schedule, keep_starts=False).ahead(new_jobs, harmless=False)
        found = offer_of(plan, replace(offer.plan, schedule=schedule), offer.finish)
        is_better = found.cost.added_lateness < start.cost.added_lateness
        return found if is_better and _ends_by(instance, schedule, offer.finish) else start

    # Pins keep the date for certain, but tie the search's hands. A high weight alone can leave it stuck at
    # the quick plan, as every fresh plan misses a tight date. So the pins come first, and then the weight.
    bars = [bar for bar in offer.plan.schedule.operations if bar.job in new_jobs]
    best = searched(_pinned(instance, bars), offer, PINNED_SHARE)
    weight = min(MAX_WEIGHT, max(order.weight, round(sum(job.weight for job in others))))
    urgent = replace(instance, jobs=(*others, replace(order, weight=weight)))
    return with_chance(replace(searched(urgent, best, 1 - PINNED_SHARE), is_searched=True))


def accept_offer(project: Project, offer: "Offer") -> Outcome:
    """Adds the promised order, due at the offer's date, with the plan that meets it."""
    return Outcome(with_changed_plan(project, offer.plan), late_news(current_plan(project), offer.plan))


def take_remedy(project: Project, remedy: "Remedy") -> Outcome:
    """Takes the remedy's plan, with the overtime, the lots or the priority that it needs."""
    return Outcome(with_changed_plan(project, remedy.plan), late_news(current_plan(project), remedy.plan))


def repair_move(project: Project, search: Search, step: Key) -> Searched:
    """Plans the other work anew around a step that was moved by hand, which keeps its machine and start."""
    plan = current_plan(project)
    timeline = timeline_of(plan.instance, plan.schedule)
    bar = timeline.bars.get(step)
    if bar is None or operation_at(plan.instance, *step).actual:
        refuse(timeline.step_name(*step), _("has already begun"))
    pinned = _pinned(plan.instance, [bar])
    # The search's own bound holds only with the pin.
    goal = search.settings_for(project).goal_for(plan.instance)
    bound = goal.value(Bound(derive(plan.instance)))
    result = _with_bound(search, bound).run(replace(project, instance=pinned), plan.schedule)
    evolution = result.evolution and replace(result.evolution, bound=bound)
    result = replace(result, bound=bound, optimal=result.value <= bound, evolution=evolution)
    if goal.rank(figures(plan.instance, result.schedule)) >= goal.rank(figures(plan.instance, plan.schedule)):
        unchanged = Searched(project, result=replace(result, schedule=plan.schedule))
        return unchanged.with_news(_("The search found no better plan that keeps the move."))
    bars = [
        replace(own, held=bar.held) if (own.job, own.step) == step else own
        for own in result.schedule.operations
    ]
    repaired = replace(plan, schedule=replace(result.schedule, operations=tuple(bars)), evolution=evolution)
    outcome = Searched(with_changed_plan(project, repaired), late_news(plan, repaired), result=result)
    text = _("Replanned around {step}: {cost}.")
    return outcome.with_news(
        text.format(step=timeline.step_name(*step), cost=cost_of(plan, repaired).text(plan.instance))
    )


def _with_bound(search: Search, bound: float) -> Search:
    report: Callable[[Progress], object] | None = search.on_progress
    if report is None:
        return search
    return replace(search, on_progress=lambda progress: report(replace(progress, bound=bound)))


def _pinned(instance: Instance, bars: Iterable[ScheduledOperation]) -> Instance:
    pins = {(bar.job, bar.step): Pin(bar.machine, bar.start, worker=bar.worker) for bar in bars}

    def pinned(job: Job, step: int, operation: Operation) -> Operation:
        return replace(operation, pin=pins[job.name, step]) if (job.name, step) in pins else operation

    return map_operations(instance, pinned)


def _ends_by(instance: Instance, schedule: Schedule, date: float) -> bool:
    """Whether the shop's last job, which is the promised one, is complete by this date."""
    return (timeline_of(instance, schedule).completion(instance.jobs[-1]) or 0) <= to_ticks(date)


def _share_of(settings: Settings, share: float) -> Settings:
    seconds, generations = settings.limits()
    return replace(
        settings,
        time_limit=seconds and seconds * share,
        generations=generations and max(1, round(generations * share)),
    )
