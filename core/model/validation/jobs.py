"""What can be wrong with jobs, parts and their routings."""

from collections.abc import Mapping, Sequence

from core.i18n import _
from core.model.instance import Job, Operation, Part
from core.model.limits import LEAST_QUANTITY, MAX_TIME, MAX_WEIGHT
from core.model.precedence import cycle_among
from core.model.validation.findings import Findings, Path, is_number


def check_jobs(found: Findings) -> None:
    """Checks every job and part, with their operations and what they wait for."""
    instance = found.instance
    if not instance.jobs:
        found.add(("jobs",), _("there are no jobs"))
    lists: dict[str, Sequence[Job | Part]] = {"jobs": instance.jobs, "parts": instance.parts}
    components = {name for part in instance.parts for name in part.components}
    for key, owners in lists.items():
        found.names(((key, at, "name"), owner.name) for at, owner in enumerate(owners))
        for at, owner in enumerate(owners):
            may_be_bought = key == "parts" and owner.name in components
            if not owner.operations and not may_be_bought:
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
            needing = (
                name
                for step in job.operations
                if not step.family
                for place in step.times
                for name in found.shop.members(place)
                if name in with_setups and (not _is_sized(found, step, name) or found.shop.fits(step, name))
            )
            if machine := next(needing, None):
                cause = _('it has no family, but can use "{machine}", which has setups')
                found.add(("jobs", at, "family"), cause, machine=machine)
    if cycle := cycle_among(instance.jobs):
        at = next(at for at, job in enumerate(instance.jobs) if job.name == cycle[0])
        cause = _("these jobs wait for each other in a cycle, so none can finish: {jobs}")
        found.add(("jobs", at, "after"), cause, jobs=" → ".join(cycle))


def _is_sized(found: Findings, operation: Operation, machine: str) -> bool:
    return is_number(operation.size) and is_number(found.shop.ovens.get(machine))


def _check_after(found: Findings, path: Path, names: Sequence[str]) -> None:
    if isinstance(names, str):
        found.add(path, _("the jobs to wait for must be a list of names"))
        return
    for name in names:
        if name not in found.jobs:
            found.add(path, _('it waits for "{name}", but there is no such job'), name=name)


def _check_order(found: Findings, path: Path, job: Job) -> None:
    found.number((*path, "quantity"), _("the quantity"), job.quantity, LEAST_QUANTITY)
    if job.per_trip is not None:
        found.number((*path, "per_trip"), _("the number of pieces per trip"), job.per_trip, LEAST_QUANTITY)
    found.number((*path, "weight"), _("the weight"), job.weight, most=MAX_WEIGHT)
    found.moment((*path, "release"), _("the release"), job.release, may_be_past=True)
    if job.due is not None:
        found.moment((*path, "due"), _("the due date"), job.due, may_be_past=True)
    if job.location is not None:
        found.place((*path, "location"), job.location)
    _check_after(found, (*path, "after"), job.after)
    for step, operation in enumerate(job.operations):
        if operation.pieces_done != 0:
            cell = (*path, "operations", step, "pieces_done")
            _check_pieces_done(found, cell, operation.pieces_done, job.quantity_of(operation))


def _check_pieces_done(found: Findings, path: Path, done: float, quantity: float) -> None:
    if not found.number(path, _("the number of pieces done"), done) or not is_number(quantity):
        return
    if round(done, 3) > round(quantity, 3):
        cause = _("{done:,} pieces are done, but the order is for {quantity:,}")
        found.add(path, cause, done=done, quantity=quantity)


def _check_operation(found: Findings, path: Path, operation: Operation) -> None:
    if not operation.times:
        found.add((*path, "times"), _("no machine can do this operation"))
    for machine, time in operation.times.items():
        if machine not in found.machines and machine not in found.shop.centres:
            found.machine_or_centre((*path, "times", machine), machine)
        if type(time) not in (int, float) or not 0 <= time <= MAX_TIME:
            found.number((*path, "times", machine), _('the time on "{name}"').format(name=machine), time)
    if operation.name != "":
        found.text((*path, "name"), operation.name)
    if operation.fixed != 0:
        found.number((*path, "fixed"), _("the fixed time"), operation.fixed)
    for name, time in operation.fixed_by_machine.items():
        found.machine_or_centre((*path, "fixed_by_machine", name), name)
        found.number((*path, "fixed_by_machine", name), _("the fixed time"), time)
    if operation.per != 1:
        found.count((*path, "per"), _("the number of pieces that the times are for"), operation.per, MAX_TIME)
    if operation.wait != 0:
        found.number((*path, "wait"), _("the wait"), operation.wait)
    if operation.quantity is not None:
        found.number((*path, "quantity"), _("the quantity"), operation.quantity, LEAST_QUANTITY)
    if operation.size != 1:
        found.number((*path, "size"), _("the size"), operation.size)
    if operation.send_ahead is not None:
        what = _("the number of pieces to send ahead")
        found.number((*path, "send_ahead"), what, operation.send_ahead, LEAST_QUANTITY)
    if operation.family is not None:
        found.text((*path, "family"), operation.family)
    if operation.release is not None:
        found.moment((*path, "release"), _("the release"), operation.release, may_be_past=True)
    if operation.on_hold and operation.actual:
        found.add((*path, "on_hold"), _("it has begun, so it cannot be on hold; hold the rest of it instead"))
    if operation.after:
        _check_after(found, (*path, "after"), operation.after)
    if operation.tool is not None and operation.tool not in found.tools:
        found.add((*path, "tool"), _('there is no tool "{name}"'), name=operation.tool)
    for machine, times in operation.by_worker.items():
        _check_worker_times(found, (*path, "by_worker", machine), operation, machine, times)
    if pin := operation.pin:
        if not found.shop.can_do(operation, pin.machine):
            found.add((*path, "pin"), _('it is pinned to "{name}", which cannot do it'), name=pin.machine)
        elif pin.worker is not None and pin.worker not in found.shop.workers_for(operation, pin.machine):
            cause = _('it is pinned to "{worker}", who cannot do it on "{name}"')
            found.add((*path, "pin"), cause, worker=pin.worker, name=pin.machine)
        if pin.start is not None:
            found.moment((*path, "pin", "start"), _("the pinned start"), pin.start)
    if (operation.actual or operation.pieces_done) and path[0] == "parts":
        found.add((*path, "actual"), _("only a job's operation can have started, not a part's"))
    if (operation.on_hold or operation.release is not None) and path[0] == "parts":
        key = "on_hold" if operation.on_hold else "release"
        found.add((*path, key), _("only a job's operation can be on hold or have a release, not a part's"))


def _check_worker_times(
    found: Findings, path: Path, operation: Operation, machine: str, times: Mapping[str, float]
) -> None:
    if not found.shop.can_do(operation, machine):
        cause = _('it has times by worker on "{name}", which is not one of its machines')
        found.add(path, cause, name=machine)
        return
    if found.shop.machines[machine].tending != "all":
        cause = _('it has times by worker on "{name}", where a worker stays only for the fixed time')
        found.add(path, cause, name=machine)
    crew = found.shop.crews[machine]
    for worker, time in times.items():
        if worker not in found.workers:
            found.add((*path, worker), _('there is no worker "{name}"'), name=worker)
        elif worker not in crew:
            found.add((*path, worker), _('"{worker}" does not work on "{name}"'), worker=worker, name=machine)
        if type(time) not in (int, float) or not 0 <= time <= MAX_TIME:
            found.number((*path, worker), _('the time of "{name}"').format(name=worker), time)
