"""Puts new data under a plan, or a new plan over the data. No other module decides a plan's state.

A plan is current if it is for the project's data, and out of date if not. A current plan may have been
pushed: it then stands in for the plan that was handed out, until the next search.
"""

from dataclasses import replace

from core.analysis.feasibility import is_feasible
from core.i18n import _
from core.model.evolution import Evolution
from core.model.instance import Instance, Job, Operation, with_fleet
from core.model.on_hold import held_jobs
from core.model.problems import PinsMissedError
from core.model.project import Plan, Project
from core.model.schedule import Schedule
from core.model.unknown_keys import refuse_unknown_keys
from core.model.validation import validate
from core.planning.edits import refuse
from core.planning.matching import realigned
from core.planning.retiming.pushing import pushed
from core.problem.derive import derive


def with_data(project: Project, instance: Instance, *, push: bool = False) -> Project:
    """Returns the project with other data. A current plan stays so if it can still be run as it stands.

    If it cannot, it is out of date. With `push`, its work is first moved later, as far as pins allow. A push
    places no new work: that is for a search, which would otherwise have to pay for moving it.
    """
    plan = project.plan
    changed = replace(project, instance=instance)
    if plan is None or project.plan_is_out_of_date or validate(instance):
        return changed
    if _has_new_order(plan, instance):
        return changed
    schedule = realigned(plan, instance)
    if is_feasible(instance, schedule):
        if same_orders_and_shop(instance, plan.instance):
            return replace(changed, plan=replace(plan, instance=instance, schedule=schedule))
    elif not push or _lacks_work(instance, schedule):
        return changed
    else:
        try:
            schedule = pushed(instance, schedule)
        except PinsMissedError:
            return changed
    interim = replace(
        plan, instance=instance, schedule=schedule, pushed_later=True, handed_out=handed_out(plan)
    )
    return replace(changed, plan=interim)


def with_new_plan(project: Project, schedule: Schedule, evolution: Evolution | None = None) -> Project:
    """Returns the project with a plan that a search has made. The shop takes the schedule's fleet."""
    instance = with_fleet(project.instance, schedule.vehicles)
    if schedule.vehicles is not None:  # a needless copy would have to be checked and studied anew
        schedule = replace(schedule, vehicles=None)
    plan = Plan(instance, schedule, evolution=evolution)
    return replace(project, instance=instance, plan=plan)


def with_changed_plan(project: Project, plan: Plan) -> Project:
    """Returns the project with its plan as the planner changed it, and with that plan's data."""
    return replace(project, instance=plan.instance, plan=plan)


def plan_of(project: Project) -> Plan:
    """Returns the project's plan, current or not. It refuses a project that has none."""
    return project.plan or refuse("", _("There is no plan yet. Solve first."))


def current_plan(project: Project) -> Plan:
    """Returns the project's plan. It refuses one that is out of date."""
    if project.plan_is_out_of_date:
        refuse("", _("The data has changed since this plan was made. Replan first."))
    refuse_unknown_keys(project.instance, project.settings)
    return plan_of(project)


def schedule_of(project: Project) -> Schedule:
    """Returns the plan's schedule, with the steps where the project's data has them."""
    return realigned(plan_of(project), project.instance)


def handed_out(plan: Plan) -> Plan:
    """Returns the plan that the floor knows: this one, or the one that it was pushed from."""
    return plan.handed_out or plan


def same_orders_and_shop(one: Instance, other: Instance) -> bool:
    """Whether they differ in nothing but progress, pins, and text that no rule reads."""
    if _without_orders(one) != _without_orders(other) or len(one.jobs) != len(other.jobs):
        return False
    return all(map(_same_order, one.jobs, other.jobs))


def _without_orders(instance: Instance) -> Instance:
    return replace(instance, name="", jobs=(), now=None, frozen_until=None, fixed_trips=())


def _same_order(one: Job, other: Job) -> bool:
    if one is other:
        return True
    if len(one.operations) != len(other.operations):
        return False
    if replace(one, operations=other.operations, customer=other.customer, details=other.details) != other:
        return False
    return all(map(_same_step, one.operations, other.operations))


def _same_step(one: Operation, other: Operation) -> bool:
    return (
        one is other
        or replace(one, actual=other.actual, pin=other.pin, pieces_done=other.pieces_done) == other
    )


def _has_new_order(plan: Plan, instance: Instance) -> bool:
    """Whether a job that the plan never had has work to plan. This is far quicker than checking the plan."""
    known = {job.name for job in plan.instance.jobs}
    new = [job for job in instance.jobs if job.name not in known and not job.cancelled]
    held = held_jobs(instance.jobs) if new else {}
    return any(job.name not in held and job.operations[-1].actual is None for job in new)


def _lacks_work(instance: Instance, schedule: Schedule) -> bool:
    planned = {(bar.job, bar.step) for bar in schedule.operations}
    return not planned.issuperset(derive(instance).task_of)
