"""What a bar says about itself under the pointer."""

from collections.abc import Sequence
from math import ceil

from core.analysis.chances import OrderChance, chance_text
from core.analysis.oven_loads import percent_full
from core.analysis.reasons import hold_sentence
from core.analysis.setups import worked_time
from core.analysis.shuttles import loads_of
from core.analysis.timeline import OvenLoad
from core.analysis.trip_rules import vehicle_name
from core.i18n import _
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import format_units, to_units
from fjsp_desktop.gantt.layout.bars import Bar, Group, Kind, Layout
from fjsp_desktop.gantt.layout.times import Times

MOST_NAMES = 5
MOST_IN_LOAD = 12


def describe(layout: Layout, bar: Bar) -> list[str]:
    """Returns a bar's tooltip as plain lines, of which the first is the heading."""
    times = Times(layout.plan.instance)
    item = bar.item
    lasting = _lasting(times, bar.start, bar.end)
    if bar.kind is Kind.HOLD:
        return describe_job(layout, bar.job)
    if item is None:
        if layout.lanes[bar.lane].group is Group.WORKER:
            return [_("{worker} is away").format(worker=bar.owner), lasting]
        if layout.lanes[bar.lane].group is Group.TOOL:
            return [_("{tool} is away for repair").format(tool=bar.owner), lasting]
        return [_("{machine} is down").format(machine=bar.owner), lasting]
    if bar.setup:
        change = _("From {before} to {after}, for {step}").format(
            before=bar.setup.family_before,
            after=bar.setup.family_after,
            step=layout.timeline.step_name(bar.setup.job, bar.setup.step),
        )
        span = _lasting(times, bar.setup.start, bar.setup.end, bar.setup.length)
        return [_("Setup on {machine}").format(machine=bar.setup.machine), change, span]
    if bar.kind is Kind.WAIT:
        place = item.origin if isinstance(item, Trip) else item.machine
        return [_("{who} waits at {place}").format(who=bar.owner, place=place), lasting]
    if isinstance(item, Trip):
        return _trip(layout, times, item)
    if bar.kind is Kind.OVEN:
        return _load(layout, times, layout.timeline.load_of[item.job, item.step])
    if bar.kind is Kind.CHANGE:
        return _tool_change(layout, times, item)
    if bar.kind is Kind.DWELL:
        heading = _("Wait after {step}").format(step=layout.timeline.step_name(item.job, item.step))
        return [heading, lasting, _("The routing asks for it. The machine is free meanwhile.")]
    lines = _operation(layout, times, item)
    if bar.kind is Kind.PAUSE:
        lines.append(_("Paused {span}").format(span=times.span(bar.start, bar.end)))
    return lines + describe_job(layout, bar.job)[1:]


def describe_job(layout: Layout, job: int) -> list[str]:
    """Returns the lines about a job: its name, its links, its finish and its due date."""
    entry = layout.jobs[job]
    times = Times(layout.plan.instance)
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
    if entry.job.name in layout.timeline.held:
        return [*lines, hold_sentence(layout.timeline, entry.job)]
    lines.append(_("The job ends at {time}").format(time=times.moment(entry.finish)))
    if entry.due is not None:
        text = _("Due at {time}: {lateness} late") if entry.lateness else _("Due at {time}: on time")
        lines.append(text.format(time=times.moment(entry.due), lateness=times.duration(entry.lateness)))
    if entry.chance and entry.chance.is_open:
        lines.append(chance_sentence(entry.chance, times))
    return lines


def chance_sentence(own: OrderChance, times: Times) -> str:
    """Words an order's likely and safe finish, with its chance if it has a due date."""
    dates = {"likely": times.moment(own.likely), "safe": times.moment(own.safe)}
    if own.chance is None:
        return _("Likely to end by {likely}, safely by {safe}.").format(**dates)
    text = _("Chance of being on time: {chance}. Likely to end by {likely}, safely by {safe}.")
    return text.format(chance=chance_text(own.chance), **dates)


def describe_fold(layout: Layout, begin: float, end: float) -> list[str]:
    """Returns the lines about a span in which the shop is closed."""
    return [_("The shop is closed"), _lasting(Times(layout.plan.instance), begin, end)]


def _tool_change(layout: Layout, times: Times, item: ScheduledOperation) -> list[str]:
    change = layout.changes[item.job, item.step]
    span = _lasting(times, item.start, to_units(change.end), to_units(change.length))
    lines = [_("Tool change on {machine}").format(machine=item.machine), change.text, span]
    return [*lines, _("Worker: {name}").format(name=item.worker)] if item.worker else lines


def _trip(layout: Layout, times: Times, trip: Trip) -> list[str]:
    heading = _("{vehicle} drives empty") if trip.job is None else _("{vehicle} carries {job}")
    lines = [
        heading.format(vehicle=vehicle_name(trip.vehicle), job=trip.job),
        _("From {origin} to {destination}").format(origin=trip.origin, destination=trip.destination),
        _lasting(times, trip.start, trip.end),
    ]
    if (loads := loads_of(layout.timeline, trip)) > 1:
        if layout.timeline.travel.fleet:
            text = _("It shuttles {loads} loads of up to {pieces} pieces")
        else:
            text = _("{loads} AGVs take up to {pieces} pieces each")
        pieces = layout.timeline.jobs[trip.job or ""].per_trip
        lines.append(text.format(loads=loads, pieces=format_units(pieces or 0)))
    return lines


def _load(layout: Layout, times: Times, load: OvenLoad) -> list[str]:
    lines = [_("Load in {machine}").format(machine=load.machine)]
    lines += [_lasting(times, to_units(load.start), to_units(load.end)), _fullness(load)]
    if load.family:
        lines.append(_("Family {name}").format(name=load.family))
    for job, step in load.keys[:MOST_IN_LOAD]:
        size = format_units(layout.timeline.jobs[job].operations[step - 1].size)
        lines.append(_("{step}: size {size}").format(step=layout.timeline.step_name(job, step), size=size))
    if len(load.keys) > MOST_IN_LOAD:
        lines.append(_("and {count} more").format(count=len(load.keys) - MOST_IN_LOAD))
    return lines


def _fullness(load: OvenLoad) -> str:
    return _("The load is {percent} full: {size} of {capacity}").format(
        percent=f"{percent_full(load)}%", size=format_units(load.size), capacity=format_units(load.capacity)
    )


def _processes(layout: Layout, times: Times, item: ScheduledOperation) -> list[str]:
    """Returns the lines that ovens, overlap, unattended work and a step's own date or family add."""
    timeline = layout.timeline
    operation = layout.routing(item)
    lines = []
    if family := timeline.family((item.job, item.step)):
        lines.append(_("Family {name}").format(name=family))
    if load := timeline.load_of.get((item.job, item.step)):
        lines.append(_fullness(load))
        if others := [job for job, _step in load.keys if job != item.job]:
            text = _("Its own size is {size}; with it are {names}")
            lines.append(text.format(size=format_units(operation.size), names=_listed(others)))
    if operation.whole_cycles:
        cycles = ceil(
            (timeline.jobs[item.job].quantity_of(operation) - operation.pieces_done) / operation.per
        )
        lines.append(
            _("Whole cycles: {count}, for {per} pieces each").format(count=cycles, per=operation.per)
        )
    if operation.send_ahead and (sent := layout.first_sent(item)) is not None:
        text = _("Its first {count} pieces go on at {time}")
        lines.append(text.format(count=format_units(operation.send_ahead), time=times.moment(sent)))
    if timeline.shop.is_unattended(operation, item.machine):
        lines.append(_("Runs on unattended outside the shifts"))
    if operation.release is not None:
        date = times.moment(to_units(timeline.clock.ticks(operation.release)))
        lines.append(_("Its material is due at {time}").format(time=date))
    return lines


def _operation(layout: Layout, times: Times, item: ScheduledOperation) -> list[str]:
    operation = layout.routing(item)
    job = layout.jobs[layout.job_index[item.job]].job
    work = None if operation.actual else to_units(worked_time(layout.timeline, item))
    where = _("{operation} on {machine}") if operation.name else _("On {machine}")
    lines = [
        layout.timeline.step_name(item.job, item.step),
        where.format(operation=operation.name, machine=item.machine),
        _lasting(times, item.start, item.end, work),
    ]
    lines += _resources(layout, times, item)
    quantity = format_units(job.quantity_of(operation))
    if job.quantity_of(operation) != job.quantity:
        text = _("Quantity {count}; the order is for {ordered}")
        lines.append(text.format(count=quantity, ordered=format_units(job.quantity)))
    elif job.quantity != 1:
        lines.append(_("Quantity {count}").format(count=quantity))
    lines += _processes(layout, times, item)
    if operation.actual:
        lines.append(_("Running") if operation.actual.end is None else _("Finished"))
    elif operation.pin:
        timed = operation.pin.start is not None
        lines.append(_("Pinned to its machine and time") if timed else _("Pinned to its machine"))
    return lines


def _resources(layout: Layout, times: Times, item: ScheduledOperation) -> list[str]:
    operation = layout.routing(item)
    machine = layout.timeline.machines[item.machine]
    released = to_units(layout.timeline.tended_until(item))
    tool = operation.tool
    if item.tool_kept:
        tool = _("{tool}, which stays in").format(tool=tool)
    elif change := layout.changes.get((item.job, item.step)):
        tool = change.text
    worker = item.worker
    if worker and item.start < released < item.end:
        worker = _("{worker}, until {time}").format(worker=worker, time=times.moment(released))
    facts = {
        _("Operation number {name}"): operation.number,
        _("Work centre {name}"): machine.centre != machine.name and machine.centre,
        _("Outside work"): machine.unlimited,
        _("Worker: {name}"): worker,
        _("Tool: {name}"): tool,
        _("Starts once these are complete: {name}"): _listed(operation.after),
        _("Then waits {name}"): operation.wait and times.duration(operation.wait),
    }
    return [text.format(name=name) for text, name in facts.items() if name]


def _listed(names: Sequence[str]) -> str:
    more = _("and {count} more").format(count=len(names) - MOST_NAMES) if len(names) > MOST_NAMES else ""
    return f"{', '.join(names[:MOST_NAMES])} {more}".strip()


def _lasting(times: Times, start: float, end: float, work: float | None = None) -> str:
    length = times.duration(end - start) if work is None else times.work(work)
    return _("{span} ({length})").format(span=times.span(start, end), length=length)
