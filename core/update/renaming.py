"""Gives orders and steps other names and numbers in a project, its plans and its last export."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from core.formats.report import step_key
from core.model.instance import Instance, Job, Operation
from core.model.kinds import Kind, renamed
from core.model.last_export import ExportedOrder
from core.model.project import Plan, Project
from core.update.migration import renumbered_digests

Numbers = Mapping[str, str]
"""Each step's new number, by the key of its old one."""


def with_orders_renamed(project: Project, names: Mapping[str, str]) -> Project:
    """Returns the project with each old name in `names` replaced. Lots named after an order follow it."""
    if not names:
        return project

    def plan_renamed(plan: Plan) -> Plan:
        jobs = _job_names(plan.instance, names)
        after = [jobs.get(job.name, job.name) for job in plan.instance.jobs]
        if len(set(after)) < len(after):
            return plan  # an older plan that held both orders
        schedule = replace(
            plan.schedule,
            operations=tuple(renamed(bar, Kind.JOB, jobs) for bar in plan.schedule.operations),
            trips=tuple(renamed(trip, Kind.JOB, jobs) for trip in plan.schedule.trips),
        )
        return replace(plan, instance=_shop_renamed(plan.instance, names), schedule=schedule)

    last = project.last_export
    return replace(
        _with_plans(project, plan_renamed),
        instance=_shop_renamed(project.instance, names),
        last_export=last and renamed(last, Kind.JOB, {**names, **_job_names(project.instance, names)}),
        export_digests={names.get(name, name): own for name, own in project.export_digests.items()},
    )


def _job_names(instance: Instance, names: Mapping[str, str]) -> dict[str, str]:
    jobs = {}
    for job in instance.jobs:
        old = job.order
        if old in names and job.name.startswith(old):
            jobs[job.name] = names[old] + job.name.removeprefix(old)
    return jobs


def _shop_renamed(instance: Instance, names: Mapping[str, str]) -> Instance:
    instance = renamed(instance, Kind.JOB, _job_names(instance, names))
    jobs = [
        replace(job, lot_of=names[job.lot_of]) if job.lot_of and job.lot_of in names else job
        for job in instance.jobs
    ]
    return replace(instance, jobs=tuple(jobs))


def with_steps_renumbered(project: Project, numbers: Mapping[str, Numbers]) -> Project:
    """Returns the project with these new step numbers, which are given by order."""
    if not numbers:
        return project

    def job_renumbered(job: Job) -> Job:
        own = numbers.get(job.order)
        return replace(job, operations=_renumbered(job.operations, own)) if own else job

    def shop_renumbered(instance: Instance) -> Instance:
        return replace(instance, jobs=tuple(map(job_renumbered, instance.jobs)))

    def order_renumbered(order: ExportedOrder) -> ExportedOrder:
        own = numbers.get(order.job.name, {})
        return replace(
            order,
            job=job_renumbered(order.job),
            former_steps=_renumbered(order.former_steps, own),
            set_aside=_renumbered(order.set_aside, own),
            scrap={step_key(own.get(number) or number): lost for number, lost in order.scrap.items()},
        )

    last = project.last_export
    digests = project.export_digests
    return replace(
        _with_plans(project, lambda plan: replace(plan, instance=shop_renumbered(plan.instance))),
        instance=shop_renumbered(project.instance),
        last_export=last and replace(last, orders=tuple(map(order_renumbered, last.orders))),
        export_digests={
            name: renumbered_digests(own, numbers.get(name, {})) for name, own in digests.items()
        },
    )


def _renumbered(steps: tuple[Operation, ...], numbers: Numbers) -> tuple[Operation, ...]:
    return tuple(
        replace(step, number=numbers.get(step_key(step.number), step.number)) if step.number else step
        for step in steps
    )


def _with_plans(project: Project, change: Callable[[Plan], Plan]) -> Project:
    def changed(plan: Plan) -> Plan:
        return replace(change(plan), handed_out=plan.handed_out and change(plan.handed_out))

    plan = project.plan and changed(project.plan)
    return replace(project, plan=plan, kept_plans=tuple(map(changed, project.kept_plans)))
