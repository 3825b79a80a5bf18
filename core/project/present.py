"""The commands that record how far the shop has got. Times are units."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from core.analysis.timeline import Key, step_name_in
from core.formats.report import StepReport
from core.i18n import _
from core.model.calendar import Clock
from core.model.components import without_components
from core.model.instance import Instance
from core.model.news import Topic
from core.model.project import Project
from core.model.ticks import to_ticks, to_units
from core.planning.edits import refuse
from core.planning.effects import late_news, loosened_pins
from core.planning.progress import period, recording
from core.planning.progress.advance import describe_advance
from core.planning.progress.catching_up import catch_up
from core.planning.retiming.pushing import loosen_missed_pins
from core.project.outcome import Outcome, chained
from core.project.plans import plan_of, schedule_of, with_data, with_new_plan
from core.update import typed_progress
from core.update.last_export import with_last_export_aligned


def present(instance: Instance) -> float:
    """Returns the present time on record."""
    return to_units(Clock(instance).ticks(instance.now or 0))


def set_present(project: Project, now: float) -> Outcome:
    """Moves the present on, taking it that all went by the plan until then."""
    if to_ticks(now) == to_ticks(present(project.instance)):
        return Outcome(project)
    instance = catch_up(plan_of(project), project.instance, now)
    return with_advance_news(project, with_data(project, instance))


def loosen_pins(project: Project, *, keep_machine: bool = True) -> Outcome:
    """Frees the pinned starts that the data has overtaken, as a breakdown may."""
    if project.plan is None or not project.plan_is_out_of_date:
        return Outcome(project)
    instance = loosen_missed_pins(project.instance, schedule_of(project), keep_machine=keep_machine)
    return Outcome(with_data(project, instance), loosened_pins(project.instance, instance))


def mark(
    project: Project,
    step: Key,
    start: float,
    end: float | None = None,
    machine: str | None = None,
    *,
    worker: str | None = None,
    pieces_done: float | None = None,
) -> Outcome:
    """Records that a step started, and with `end` that it finished. See `recording.mark`."""
    schedule = schedule_of(project)
    facts = recording.mark(
        project.instance, schedule, *step, start, end, machine, worker=worker, pieces_done=pieces_done
    )
    return _recorded(project, facts)


def mark_not_started(project: Project, step: Key) -> Outcome:
    """Takes back the start of a step, and all that followed from it."""
    return _recorded(project, recording.mark_not_started(project.instance, *step))


def record_progress(project: Project, now: float, entries: Mapping[Key, StepReport]) -> Outcome:
    """Records the progress of many steps at `now`. Those with no entry went by the plan."""
    named = {step: _with_known_machine(project.instance, step, entry) for step, entry in entries.items()}
    moved = chained(loosen_pins, partial(set_present, now=now))(project).project
    return _recorded(project, typed_progress.record_progress(moved, now, named), moved)


def next_period(project: Project) -> Outcome:
    """Makes the present the plan's start. Finished work is dropped, and the rest carried forward."""
    old = project.instance
    instance, schedule = period.next_period(old, schedule_of(project))
    result = replace(project, instance=instance, plan=None)
    if schedule:
        result = with_new_plan(result, schedule)
    text = _("The next period has begun. Jobs dropped: {dropped}. Jobs carried forward: {left}.")
    left = len(without_components(instance.jobs))
    news = text.format(dropped=len(without_components(old.jobs)) - left, left=left)
    return Outcome(with_last_export_aligned(result, old, is_next_period=True)).with_news(news)


def _with_known_machine(instance: Instance, step: Key, entry: StepReport) -> StepReport:
    """A typed name need not have the machine's upper and lower case."""
    names = [machine.name for machine in instance.machines]
    if entry.machine is None or entry.machine in names:
        return entry
    alike = [name for name in names if name.casefold() == entry.machine.casefold()]
    if len(alike) != 1:
        refuse(f"{step_name_in(instance, *step)}: {entry.machine}", _("there is no such machine"))
    return replace(entry, machine=alike[0])


def _recorded(project: Project, instance: Instance, by_way_of: Project | None = None) -> Outcome:
    """Pushes the plan to fit the recorded progress. The news is all that has changed since `project`."""
    result = with_data(by_way_of or project, instance, push=True)
    news = [*with_advance_news(project, result).news, *loosened_pins(project.instance, instance)]
    if project.plan and result.plan:
        news += late_news(project.plan, result.plan)
    return Outcome(result, tuple(news))


def with_advance_news(before: Project, after: Project) -> Outcome:
    """Returns `after`, with the news of how far its present and progress are beyond `before`'s."""
    if before.instance.start != after.instance.start:
        return Outcome(after)
    return Outcome(after).with_news(describe_advance(before.instance, after.instance), Topic.PRESENT)
