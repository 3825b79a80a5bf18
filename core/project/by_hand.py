"""The commands that arrange a plan by hand: moving, pinning and freezing. Times are units."""

from core.analysis.figures import figures
from core.analysis.timeline import Key, step_name_in, timeline_of
from core.i18n import _
from core.model.news import Topic
from core.model.project import Plan, Project
from core.model.ticks import to_ticks
from core.model.wording import duration
from core.planning import pins
from core.planning.edits import operation_at
from core.planning.effects import late_news
from core.project.outcome import Outcome
from core.project.plans import current_plan, schedule_of, with_changed_plan, with_data


def move(project: Project, step: Key, machine: str, start: float) -> Outcome:
    """Puts a step on this machine at this time. Later work, setups and trips follow."""
    from core.planning.retiming.moves import (
        Mover,  # loads the solver, which the window's start cannot wait for
    )

    return take_move(project, step, Mover(current_plan(project)).drop(*step, machine, start))


def take_move(project: Project, step: Key, moved: Plan) -> Outcome:
    """Does what `move` does, for a caller that has already tried the move on the project's plan."""
    plan = current_plan(project)
    if timeline_of(moved.instance, moved.schedule).bars == timeline_of(plan.instance, plan.schedule).bars:
        name = step_name_in(plan.instance, *step)
        return Outcome(project).with_news(_("{step} stays where it is.").format(step=name))
    outcome = Outcome(with_changed_plan(project, moved), late_news(plan, moved))
    goal = project.goal
    loss = goal.value(figures(plan.instance, moved.schedule)) - goal.value(
        figures(plan.instance, plan.schedule)
    )
    if to_ticks(loss) <= 0:
        return outcome
    text = _("The move adds {time} to the makespan.")
    if goal.counts_tardiness:
        text = _("The move adds {time} to the total lateness.")
    return outcome.with_news(text.format(time=duration(plan.instance, round(loss, 3))), Topic.COST)


def pin(project: Project, step: Key, to_start: bool) -> Outcome:
    """Pins a step to the machine that it has in the plan, and with `to_start` to its start too."""
    instance = pins.pin(project.instance, schedule_of(project), *step, to_start)
    new = operation_at(instance, *step).pin
    assert new is not None
    text = _("{step} is pinned to {machine}.")
    if to_start:
        text = _("{step} is pinned to {machine} and to its start.")
    news = text.format(step=step_name_in(instance, *step), machine=new.machine)
    return Outcome(with_data(project, instance)).with_news(news)


def unpin(project: Project, step: Key) -> Outcome:
    """Removes a step's pin. If it lay in the frozen part of the plan, that part now ends where it starts."""
    return Outcome(with_data(project, pins.unpin(project.instance, *step)))


def freeze(project: Project, until: float) -> Outcome:
    """Pins all that starts before `until`, trips included."""
    return Outcome(with_data(project, pins.freeze(project.instance, current_plan(project).schedule, until)))


def unfreeze(project: Project) -> Outcome:
    """Removes the freeze, with every pinned start in it."""
    return Outcome(with_data(project, pins.unfreeze(project.instance)))
