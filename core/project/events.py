"""The commands for what a day brings: breakdowns, rush orders, holds, cancellations, overtime and lots."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from core.analysis.timeline import Key, step_name
from core.i18n import _
from core.model.calendar import Clock
from core.model.changes.components import components_text
from core.model.instance import Moment
from core.model.objective import TARDINESS
from core.model.project import Project
from core.model.ticks import format_units
from core.model.wording import some_names, when
from core.planning.changes import events, holds, lots, overtime
from core.planning.changes.interruption import take_off_machine
from core.planning.changes.new_orders import RUSH_WEIGHT, add_order
from core.planning.edits import job_named, operation_at, refuse
from core.planning.effects import loosened_pins
from core.project.outcome import Outcome
from core.project.plans import with_data


def break_down(project: Project, machine: str, begin: Moment, end: Moment) -> Outcome:
    """Records a machine's repair. Work on it resumes afterwards, unless it is taken off: see `take_off`."""
    instance = events.add_breakdown(project.instance, machine, begin, end)
    if Clock(instance).ticks(end) <= 0:
        refuse("", _("That is over before the plan starts, at {start}.").format(start=when(instance, 0)))
    outcome = Outcome(with_data(project, instance), loosened_pins(project.instance, instance))
    return outcome.with_news(_("The breakdown is on record."))


def take_off(project: Project, step: Key, pieces_done: float | None = None) -> Outcome:
    """Stops a running step, so that a replan can give its rest to another machine, with a new setup."""
    instance = take_off_machine(project.instance, *step, pieces_done)
    job = job_named(instance, step[0])
    operation = operation_at(instance, *step)
    text = _("{step} leaves its machine with {done} of {quantity} pieces done.").format(
        step=step_name(job, step[1]),
        done=format_units(operation.pieces_done),
        quantity=format_units(job.quantity_of(operation)),
    )
    return Outcome(with_data(project, instance), loosened_pins(project.instance, instance)).with_news(text)


def rush(
    project: Project,
    name: str,
    like: str,
    quantity: float | None = None,
    due: Moment | None = None,
    weight: float = RUSH_WEIGHT,
    family: str | None = None,
) -> Outcome:
    """Adds an urgent order with its components, for the next replan to place."""
    instance = add_order(project.instance, like, quantity, name, due=due, weight=weight, family=family)
    components = len(instance.jobs) - len(project.instance.jobs) - 1
    outcome = Outcome(with_data(project, instance)).with_news(_("{job} is added.").format(job=name))
    return outcome.with_news(components_text(components))


def meet_due_dates(project: Project) -> Outcome:
    """Makes due dates the goal. Under "finish everything soonest" nothing would hurry an order."""
    return Outcome(replace(project, settings=replace(project.settings, objective=TARDINESS.name)))


def cancel(project: Project, job: str) -> Outcome:
    """Cancels a job. It finishes its running operation or trip, and then leaves the plan."""
    instance = events.cancel_job(project.instance, job)
    outcome = Outcome(with_data(project, instance)).with_news(_("{job} is cancelled.").format(job=job))
    before = {each.name for each in project.instance.jobs if each.cancelled}
    if others := [each.name for each in instance.jobs if each.cancelled and each.name not in {job, *before}]:
        outcome = outcome.with_news(_("So are its components: {names}.").format(names=some_names(others)))
    return outcome.with_news(events.release_warning(project.instance, job))


def hold(project: Project, job: str, step: int | None = None) -> Outcome:
    """Puts a job on hold from this step on: by default, from the first that has not begun."""
    result = with_data(project, holds.hold(project.instance, job, step))
    outcome = Outcome(result).with_news(_("{job} is on hold.").format(job=job))
    if waiting := events.waiting_for(project.instance, job):
        return outcome.with_news(_("These orders wait for it: {names}.").format(names=some_names(waiting)))
    return outcome


def lift_hold(project: Project, job: str) -> Outcome:
    """Lifts a job's hold, so that the next replan plans it again."""
    result = with_data(project, holds.lift_hold(project.instance, job))
    return Outcome(result).with_news(_("{job} is no longer on hold.").format(job=job))


def add_overtime(project: Project, where: Collection[str] | None, begin: Moment, end: Moment) -> Outcome:
    """Lets these machines or centres work, with the workers that they need. None is the whole shop."""
    schedule = project.plan.schedule if project.plan else None
    added = overtime.add_overtime(project.instance, where, begin, end, schedule)
    news = describe_overtime(added)
    if not added.machines and not added.workers:
        refuse("", " ".join(news))
    return Outcome(with_data(project, added.instance)).with_news(" ".join(news))


def describe_overtime(added: overtime.Overtime) -> list[str]:
    """Returns a sentence each for who works the overtime, and for who cannot."""
    groups = (
        (_("Overtime for {names}."), added.machines),
        (_("These workers come in: {names}."), added.workers),
        (_("These are down at that time: {names}."), added.down),
        (_("No worker can come for {names}."), added.unstaffed),
    )
    sentences = [text.format(names=some_names(names)) for text, names in groups if names]
    return sentences or [_("The shifts already cover those hours.")]


def split(project: Project, job: str, quantities: Sequence[float]) -> Outcome:
    """Splits an order into lots of these sizes."""
    result = with_data(project, lots.split_into_lots(project.instance, job, quantities))
    return Outcome(result).with_news(
        _("{job} is split into lots. Plan again to let them overlap.").format(job=job)
    )


def join(project: Project, order: str) -> Outcome:
    """Makes an order's lots one job again."""
    result = with_data(project, lots.join_lots(project.instance, order))
    return Outcome(result).with_news(_("The lots of {job} are joined.").format(job=order))
