"""Words for what an edit did beyond its own cells, so that no routing changes its meaning unnoticed."""

from collections.abc import Iterator, Mapping, Sequence

from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.changes.centres import machines_and_centres
from core.model.instance import Instance, Job, Machine, Operation, Part
from core.model.precedence import awaited_by
from core.model.wording import some_names


def released_jobs(jobs: Sequence[Job], names: Mapping[str, str | None]) -> list[str]:
    """Warns of the jobs that no longer wait for a removed one.

    `jobs` are those that are left, with their lists of awaited jobs not yet updated.
    """
    removed = {name for name, new in names.items() if new is None}
    if not removed:
        return []
    links = [(job.name, name) for job in jobs for name in awaited_by(job) if name in removed]
    text = _("No longer waiting for {removed}: {jobs}.")
    waiting = some_names(job for job, _gone in links)
    gone = some_names(gone for _job, gone in links)
    return [text.format(removed=gone, jobs=waiting)] if links else []


def emptied_centres(before: Instance, after: Instance) -> list[str]:
    """Warns of the steps whose work centre has lost its last machine."""
    gone = set(machines_and_centres(before)) - set(machines_and_centres(after))
    if not gone:
        return []
    uses = [(owner, name) for owner, step in _steps(after) for name in step.times if name in gone]
    text = _(
        "No machine is left in {centres}. Put one there, or choose another place for the steps of {jobs}."
    )
    centres = some_names(name for _owner, name in uses)
    jobs = some_names(owner for owner, _name in uses)
    return [text.format(centres=centres, jobs=jobs)] if uses else []


def machines_without_workers(before: Instance, after: Instance) -> list[str]:
    """Warns of the machines that have lost their last worker."""
    crews = Capabilities(before).crews
    alone = [name for name, crew in Capabilities(after).crews.items() if crews.get(name) and not crew]
    text = _("Now planned as needing no worker: {machines}.")
    return [text.format(machines=some_names(alone))] if alone else []


def has_setters(machine: Machine) -> bool:
    """Tells whether the machine's workers only set it up, and leave once the fixed time is over."""
    return machine.tending != "all" or machine.unattended


def new_setters(before: Instance, after: Instance, names: Mapping[str, str | None]) -> list[str]:
    """Warns of the workers who are new on a machine with setters, as they may be meant as its operators."""
    known = {
        machine: {names.get(worker, worker) for worker in crew}
        for machine, crew in Capabilities(before).crews.items()
    }
    shop = Capabilities(after)
    new = [
        (worker, machine)
        for machine, crew in shop.crews.items()
        for worker in crew
        if has_setters(shop.machines[machine]) and worker not in known[machine]
    ]
    text = _(
        "{workers} will be planned as a setter on {machines}. "
        "Do not enter its operators: the machine's shifts stand for them."
    )
    workers = some_names(worker for worker, _machine in new)
    machines = some_names(machine for _worker, machine in new)
    return [text.format(workers=workers, machines=machines)] if new else []


def steps_without_workers(after: Instance, names: Mapping[str, str | None]) -> list[str]:
    """Warns of the steps for which only removed workers had a time."""
    removed = {name for name, new in names.items() if new is None}
    owners = [
        owner
        for owner, step in _steps(after)
        if any(removed.intersection(times) for times in step.by_worker.values())
    ]
    text = _("No other worker has a time for some steps of {jobs}. Please correct their times by worker.")
    return [text.format(jobs=some_names(owners))] if owners else []


def steps_of_removed_tools(before: Instance, names: Mapping[str, str | None]) -> list[str]:
    """Warns of the steps that needed a tool which was removed."""
    removed = {name for name, new in names.items() if new is None}
    owners = [owner for owner, step in _steps(before) if step.tool in removed]
    text = _("Steps of {jobs} no longer need {tools}.")
    return [text.format(jobs=some_names(owners), tools=some_names(sorted(removed)))] if owners else []


def changes_counted_twice(before: Instance, after: Instance) -> list[str]:
    """Warns that a tool's new change time may already be part of its steps' fixed time."""
    plain = {tool.name for tool in before.tools if not tool.change}
    new = {tool.name: tool.change for tool in after.tools if tool.change and tool.name in plain}
    tools = [step.tool for _owner, step in _steps(after) if step.tool in new and step.fixed >= new[step.tool]]
    text = _(
        "The time to mount {tools} is now added to the steps' fixed time. If that already includes it, "
        "shorten it."
    )
    return [text.format(tools=some_names(tools))] if tools else []


def _steps(instance: Instance) -> Iterator[tuple[str, Operation]]:
    owners: list[Job | Part] = [*instance.jobs, *instance.parts]
    return ((owner.name, step) for owner in owners for step in owner.operations)
