"""What can be wrong with the record of progress: the present, actual times and fixed trips."""

from core.i18n import _
from core.model.calendar import Clock
from core.model.capabilities import without_tool_change
from core.model.instance import Job
from core.model.limits import MAX_HORIZON, MAX_VEHICLES
from core.model.validation.findings import Findings, Path


def check_progress(found: Findings) -> None:
    """Checks the present time, the freeze, the actual times and the fixed trips."""
    instance = found.instance
    now = 0 if instance.now is None else found.moment(("now",), _("the present time"), instance.now)
    if instance.frozen_until is not None:
        found.moment(("frozen_until",), _("the end of the freeze"), instance.frozen_until)
    for at, job in enumerate(instance.jobs):
        if any(operation.actual for operation in job.operations):
            _check_actuals(found, ("jobs", at, "operations"), job, now)
    _check_fixed_trips(found)


def check_frozen_workers(found: Findings) -> None:
    """Checks, in a shop that is otherwise sound, that frozen work names the worker that it needs."""
    instance = found.instance
    clock = Clock(found.instance)
    frozen = clock.ticks(instance.frozen_until or 0)
    if not frozen or not instance.workers:
        return
    for at, job in enumerate(instance.jobs):
        for step, operation in enumerate(job.operations):
            pin = operation.pin
            if operation.actual or job.cancelled or not pin or pin.start is None or pin.worker:
                continue
            work = found.shop.work(job, without_tool_change(operation, pin.tool_kept), pin.machine)
            if clock.ticks(pin.start) < frozen and work.tended:
                cause = _("it is frozen without the worker that it needs; remove the freeze")
                found.add(("jobs", at, "operations", step, "pin"), cause)


def _check_actuals(found: Findings, steps: Path, job: Job, now: int | None) -> None:
    finished = True
    sends_ahead = False
    free = 0
    for step, operation in enumerate(job.operations):
        actual = operation.actual
        path = (*steps, step, "actual")
        if actual is None:
            finished = sends_ahead = False
            continue
        if not finished and not sends_ahead:
            found.add(path, _("it has started, but the step before it has not finished"))
        elif not finished and actual.end is not None:
            found.add(path, _("it has finished, but the step before it is still running"))
        if not found.shop.can_do(operation, actual.machine):
            found.add(path, _('it has started on "{name}", which cannot do it'), name=actual.machine)
        if actual.worker is not None and actual.worker not in found.workers:
            found.add(path, _('there is no worker "{name}"'), name=actual.worker)
        if actual.counted_at is not None:
            found.moment((*path, "counted_at"), _("the time of the count"), actual.counted_at)
        follows_closely = sends_ahead
        finished = actual.end is not None
        sends_ahead = bool(operation.send_ahead)
        start = found.moment((*path, "start"), _("the actual start"), actual.start)
        end = start if actual.end is None else found.moment((*path, "end"), _("the actual end"), actual.end)
        if start is None or end is None:
            continue
        if end < start:
            found.add((*path, "end"), _("it ended before it started"))
        if start < free and follows_closely:
            found.add((*path, "start"), _("it started before the step before it did"))
        elif start < free:
            found.add((*path, "start"), _("it started before the step before it ended"))
        if found.instance.now is None:
            found.add(path, _("it has started, but the present time is not set"))
        elif now is not None and max(start, end) > now:
            found.add(path, _("an actual time lies after the present time"))
        free = start if sends_ahead else end


def _check_fixed_trips(found: Findings) -> None:
    instance = found.instance
    steps = {job.name: len(job.operations) for job in instance.jobs}
    fleet = instance.transport.vehicles if instance.transport else None
    for at, trip in enumerate(instance.fixed_trips):
        path = ("fixed_trips", at)
        found.place((*path, "from"), trip.origin)
        found.place((*path, "to"), trip.destination)
        numbered = found.count((*path, "vehicle"), _("the AGV's number"), trip.vehicle, MAX_VEHICLES)
        if numbered and isinstance(fleet, int) and 0 < fleet < trip.vehicle:
            found.add((*path, "vehicle"), _("AGV {number} is not in the fleet"), number=trip.vehicle)
        timed = found.number((*path, "start"), _("the beginning"), trip.start, most=MAX_HORIZON)
        timed &= found.number((*path, "end"), _("the end"), trip.end, most=MAX_HORIZON)
        if timed and trip.end < trip.start:
            found.add((*path, "end"), _("it ended before it started"))
        if trip.job in steps:
            found.count((*path, "step"), _("the step"), trip.step, steps[trip.job] + 1)
        elif trip.job is not None:
            found.add((*path, "job"), _('there is no job "{name}"'), name=trip.job)
