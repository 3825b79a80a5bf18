"""What can be wrong with jobs, parts and their routings."""

from collections.abc import Sequence

from core.i18n import _
from core.model.instance import Job, Operation, Part
from core.model.validation_findings import Findings, Path
from core.model.validation_limits import MAX_TIME, MAX_WEIGHT


def check_jobs(found: Findings) -> None:
    instance = found.instance
    if not instance.jobs:
        found.add(("jobs",), _("there are no jobs"))
    lists: dict[str, Sequence[Job | Part]] = {"jobs": instance.jobs, "parts": instance.parts}
    for key, owners in lists.items():
        found.names(((key, at, "name"), owner.name) for at, owner in enumerate(owners))
        for at, owner in enumerate(owners):
            if not owner.operations:
                found.add((key, at, "operations"), _("it has no operations"))
            if owner.family is not None:
                found.text((key, at, "family"), owner.family)
            for step, operation in enumerate(owner.operations):
                _check_operation(found, (key, at, "operations", step), operation)
    parts = {part.name for part in instance.parts}
    with_setups = {machine.name for machine in instance.machines if machine.setups}
    for at, job in enumerate(instance.jobs):
        _check_order(found, ("jobs", at), job)
        if job.part is not None and job.part not in parts:
            found.add(("jobs", at, "part"), _('there is no part "{name}"'), name=job.part)
        if with_setups and not job.family:
            needing = (name for step in job.operations for name in step.times if name in with_setups)
            if machine := next(needing, None):
                cause = _('it has no family, but can use "{machine}", which has setups')
                found.add(("jobs", at, "family"), cause, machine=machine)


def _check_order(found: Findings, path: Path, job: Job) -> None:
    found.count((*path, "quantity"), _("the quantity"), job.quantity, MAX_TIME)
    found.number((*path, "weight"), _("the weight"), job.weight, most=MAX_WEIGHT)
    found.moment((*path, "release"), _("the release"), job.release, may_be_past=True)
    if job.due is not None:
        found.moment((*path, "due"), _("the due date"), job.due, may_be_past=True)
    if job.location is not None:
        found.place((*path, "location"), job.location)


def _check_operation(found: Findings, path: Path, operation: Operation) -> None:
    if not operation.times:
        found.add((*path, "times"), _("no machine can do this operation"))
    for machine, time in operation.times.items():
        if machine not in found.machines:
            found.add((*path, "times", machine), _('there is no machine "{name}"'), name=machine)
        if type(time) not in (int, float) or not 0 <= time <= MAX_TIME:
            found.number((*path, "times", machine), _('the time on "{name}"').format(name=machine), time)
    if operation.name != "":
        found.text((*path, "name"), operation.name)
    if operation.fixed != 0:
        found.number((*path, "fixed"), _("the fixed time"), operation.fixed)
    if pin := operation.pin:
        if pin.machine not in operation.times:
            found.add((*path, "pin"), _('it is pinned to "{name}", which cannot do it'), name=pin.machine)
        if pin.start is not None:
            found.moment((*path, "pin", "start"), _("the pinned start"), pin.start)
    if operation.actual and path[0] == "parts":
        found.add((*path, "actual"), _("only a job's operation can have started, not a part's"))
