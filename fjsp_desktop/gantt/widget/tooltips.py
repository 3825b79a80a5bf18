"""What a bar says about itself under the pointer."""

from core.analysis.timeline import step_name
from core.analysis.trip_rules import vehicle_name
from core.i18n import _
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import to_units
from fjsp_desktop.gantt.layout.bars import Bar, Kind, Layout
from fjsp_desktop.gantt.layout.times import Times


def describe(layout: Layout, bar: Bar) -> list[str]:
    """Plain lines, of which the first is the heading."""
    times, item = Times(layout.plan.instance), bar.item
    lasting = _lasting(times, bar.start, bar.end)
    if item is None:
        return [_("{machine} is down").format(machine=layout.lanes[bar.lane].title), lasting]
    if bar.setup:
        change = _("From {before} to {after}, for {step}").format(
            before=bar.setup.family_before,
            after=bar.setup.family_after,
            step=step_name(bar.setup.job, bar.setup.step),
        )
        span = _lasting(times, bar.setup.start, bar.setup.end, bar.setup.length)
        return [_("Setup on {machine}").format(machine=bar.setup.machine), change, span]
    if bar.kind is Kind.WAIT:
        who, place = layout.lanes[bar.lane].title, item.origin if isinstance(item, Trip) else item.machine
        return [_("{who} waits at {place}").format(who=who, place=place), lasting]
    if isinstance(item, Trip):
        vehicle = _("An AGV") if layout.unlimited else vehicle_name(item.vehicle)
        heading = _("{vehicle} drives empty") if item.job is None else _("{vehicle} carries {job}")
        way = _("From {origin} to {destination}").format(origin=item.origin, destination=item.destination)
        return [heading.format(vehicle=vehicle, job=item.job), way, lasting]
    lines = _operation(layout, times, item)
    if bar.kind is Kind.PAUSE:
        lines.append(_("Paused {span}").format(span=times.span(bar.start, bar.end)))
    return lines + describe_job(layout, bar.job)[1:]


def describe_job(layout: Layout, job: int) -> list[str]:
    entry, times = layout.jobs[job], Times(layout.plan.instance)
    lines = [entry.job.name]
    if entry.job.cancelled:
        return [*lines, _("The job is cancelled")]
    lines.append(_("The job ends at {time}").format(time=times.moment(entry.finish)))
    if entry.due is not None:
        text = _("Due at {time}: {lateness} late") if entry.lateness else _("Due at {time}: on time")
        lines.append(text.format(time=times.moment(entry.due), lateness=times.duration(entry.lateness)))
    return lines


def _operation(layout: Layout, times: Times, item: ScheduledOperation) -> list[str]:
    operation, job = layout.routing(item), layout.jobs[layout.job_index[item.job]].job
    work = None if operation.actual else to_units(operation.length(item.machine, job.quantity))
    where = _("{operation} on {machine}") if operation.name else _("On {machine}")
    lines = [
        step_name(item.job, item.step),
        where.format(operation=operation.name, machine=item.machine),
        _lasting(times, item.start, item.end, work),
    ]
    if job.quantity > 1:
        lines.append(_("Quantity {count}").format(count=job.quantity))
    if operation.actual:
        lines.append(_("Running") if operation.actual.end is None else _("Finished"))
    elif operation.pin:
        timed = operation.pin.start is not None
        lines.append(_("Pinned to its machine and time") if timed else _("Pinned to its machine"))
    return lines


def _lasting(times: Times, start: float, end: float, work: float | None = None) -> str:
    length = times.duration(end - start if work is None else work)
    return _("{span} ({length})").format(span=times.span(start, end), length=length)
