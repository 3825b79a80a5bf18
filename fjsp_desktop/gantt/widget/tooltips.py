"""What a bar says about itself under the pointer."""

from collections.abc import Sequence

from core.analysis.trip_rules import vehicle_name
from core.i18n import _
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import to_units
from fjsp_desktop.gantt.layout.bars import Bar, Group, Kind, Layout
from fjsp_desktop.gantt.layout.times import Times

MOST_NAMES = 5


def describe(layout: Layout, bar: Bar) -> list[str]:
    """Plain lines, of which the first is the heading."""
    times, item = Times(layout.plan.instance), bar.item
    lasting = _lasting(times, bar.start, bar.end)
    if item is None:
        if layout.lanes[bar.lane].group is Group.WORKER:
            return [_("{worker} is away").format(worker=bar.owner), lasting]
        return [_("{machine} is down").format(machine=bar.owner), lasting]
    if bar.setup:
        change = _("From {before} to {after}, for {step}").format(
            before=bar.setup.family_before,
            after=bar.setup.family_after,
            step=layout.line.step_name(bar.setup.job, bar.setup.step),
        )
        span = _lasting(times, bar.setup.start, bar.setup.end, bar.setup.length)
        return [_("Setup on {machine}").format(machine=bar.setup.machine), change, span]
    if bar.kind is Kind.WAIT:
        place = item.origin if isinstance(item, Trip) else item.machine
        return [_("{who} waits at {place}").format(who=bar.owner, place=place), lasting]
    if isinstance(item, Trip):
        heading = _("{vehicle} drives empty") if item.job is None else _("{vehicle} carries {job}")
        way = _("From {origin} to {destination}").format(origin=item.origin, destination=item.destination)
        return [heading.format(vehicle=vehicle_name(item.vehicle), job=item.job), way, lasting]
    if bar.kind is Kind.DWELL:
        heading = _("Wait after {step}").format(step=layout.line.step_name(item.job, item.step))
        return [heading, lasting, _("The routing asks for it. The machine is free meanwhile.")]
    lines = _operation(layout, times, item)
    if bar.kind is Kind.PAUSE:
        lines.append(_("Paused {span}").format(span=times.span(bar.start, bar.end)))
    return lines + describe_job(layout, bar.job)[1:]


def describe_job(layout: Layout, job: int) -> list[str]:
    entry, times = layout.jobs[job], Times(layout.plan.instance)
    lines = [entry.job.name]
    facts = {
        _("Lot of {name}"): entry.job.lot_of,
        _("Part {name}"): entry.job.part,
        _("Customer {name}"): entry.job.customer,
        _("Starts once these are complete: {name}"): _listed(entry.job.after),
        _("Goes into {name}"): _listed(
            [layout.jobs[other].job.name for other in layout.links.assemblies(job)]
        ),
    }
    lines += [text.format(name=name) for text, name in facts.items() if name]
    if entry.job.cancelled:
        return [*lines, _("The job is cancelled")]
    lines.append(_("The job ends at {time}").format(time=times.moment(entry.finish)))
    if entry.due is not None:
        text = _("Due at {time}: {lateness} late") if entry.lateness else _("Due at {time}: on time")
        lines.append(text.format(time=times.moment(entry.due), lateness=times.duration(entry.lateness)))
    return lines


def describe_fold(layout: Layout, begin: float, end: float) -> list[str]:
    return [_("The shop is closed"), _lasting(Times(layout.plan.instance), begin, end)]


def _operation(layout: Layout, times: Times, item: ScheduledOperation) -> list[str]:
    operation, job = layout.routing(item), layout.jobs[layout.job_index[item.job]].job
    work = (
        None
        if operation.actual
        else to_units(layout.line.shop.work(job, operation, item.machine, item.worker).length)
    )
    where = _("{operation} on {machine}") if operation.name else _("On {machine}")
    lines = [
        layout.line.step_name(item.job, item.step),
        where.format(operation=operation.name, machine=item.machine),
        _lasting(times, item.start, item.end, work),
    ]
    lines += _resources(layout, times, item)
    if job.quantity > 1:
        lines.append(_("Quantity {count}").format(count=job.quantity))
    if operation.actual:
        lines.append(_("Running") if operation.actual.end is None else _("Finished"))
    elif operation.pin:
        timed = operation.pin.start is not None
        lines.append(_("Pinned to its machine and time") if timed else _("Pinned to its machine"))
    return lines


def _resources(layout: Layout, times: Times, item: ScheduledOperation) -> list[str]:
    operation, machine = layout.routing(item), layout.line.machines[item.machine]
    released = to_units(layout.line.tended_until(item))
    worker = item.worker
    if worker and item.start < released < item.end:
        worker = _("{worker}, until {time}").format(worker=worker, time=times.moment(released))
    facts = {
        _("Operation number {name}"): operation.number,
        _("Work centre {name}"): machine.centre != machine.name and machine.centre,
        _("Outside work"): machine.unlimited,
        _("Worker: {name}"): worker,
        _("Tool: {name}"): operation.tool,
        _("Starts once these are complete: {name}"): _listed(operation.after),
        _("Then waits {name}"): operation.wait and times.duration(operation.wait),
    }
    return [text.format(name=name) for text, name in facts.items() if name]


def _listed(names: Sequence[str]) -> str:
    more = _("and {count} more").format(count=len(names) - MOST_NAMES) if len(names) > MOST_NAMES else ""
    return f"{', '.join(names[:MOST_NAMES])} {more}".strip()


def _lasting(times: Times, start: float, end: float, work: float | None = None) -> str:
    length = times.duration(end - start if work is None else work)
    return _("{span} ({length})").format(span=times.span(start, end), length=length)
