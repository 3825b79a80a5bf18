"""Turns a plan into lanes and bars: a lane per machine and AGV, or a lane per job."""

from collections.abc import Iterator
from datetime import datetime
from itertools import islice, pairwise

from core.analysis.figures import Figures, figures
from core.analysis.setups import setups_on
from core.analysis.timeline import Timeline
from core.analysis.trip_rules import vehicle_name
from core.i18n import _
from core.model.calendar import Calendar, Clock
from core.model.instance import Instance
from core.model.project import Plan
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import to_ticks, to_units
from fjsp_desktop.gantt.layout.bars import NO_JOB, Bar, ChartJob, Group, Kind, Lane, Layout, Outline

MOST_PAUSES = 400
"""Of one operation. The rest of one that runs for years is drawn in one piece."""
MOST_TRANSPORT_LANES = 100
"""With unlimited AGVs, every job may leave the station at once. Trips beyond these lanes share one more."""


def lay_out(plan: Plan, by_job: bool = False, totals: Figures | None = None) -> Layout:
    """`totals` saves counting the plan's figures again."""
    line = Timeline(plan.instance, plan.schedule)
    totals = totals or figures(plan.instance, plan.schedule)
    rows = {row.name: row for row in totals.jobs}
    jobs = [
        ChartJob(job, row.due, row.finish, max(0, row.lateness or 0))
        if (row := rows.get(job.name))
        else ChartJob(job, None, 0, 0)
        for job in plan.instance.jobs
    ]
    index = {name: at for at, name in enumerate(line.jobs)}
    if by_job:
        return Layout(plan, [Lane(Group.JOB, name) for name in index], [*_job_bars(line, index)], jobs)
    lanes = [Lane(Group.MACHINE, name, hours) for name, hours in line.hours.items()]
    bars = [*_machine_bars(line, index)]
    for lane, route in _trip_lanes(line, totals):
        bars += _vehicle_bars(line, index, route, len(lanes))
        lanes.append(lane)
    return Layout(plan, lanes, bars, jobs)


def added_downtime(layout: Layout, instance: Instance) -> tuple[Outline, ...]:
    """What newer data, which may be half typed, has on the chart's machines beyond the plan's own."""
    old = layout.plan.instance
    if instance is old or (instance.start, instance.time_unit) != (old.start, old.time_unit):
        return ()
    known, clock = {machine.name: machine.downtime for machine in old.machines}, Clock(old)
    return tuple(
        Outline(layout.machine_lane[machine.name], *(to_units(clock.ticks(edge)) for edge in span))
        for machine in instance.machines
        if machine.name in layout.machine_lane
        for span in machine.downtime
        if span not in known[machine.name]
        and (old.start or not any(isinstance(edge, datetime) for edge in span))
    )


def _machine_bars(line: Timeline, index: dict[str, int]) -> Iterator[Bar]:
    lanes = {name: at for at, name in enumerate(line.hours)}
    for name, hours in line.hours.items():
        for begin, end in hours.downtime:
            yield Bar(Kind.DOWNTIME, lanes[name], to_units(begin), to_units(end))
    for setup in setups_on(line):
        item = line.bars[setup.job, setup.step]
        for start, until in _pieces(line.hours[setup.machine], setup.start, setup.end):
            yield Bar(Kind.SETUP, lanes[setup.machine], start, until, index[setup.job], item, setup)
    for item in line.schedule.operations:
        yield from _operation_bars(item, line.hours[item.machine], lanes[item.machine], index[item.job])


def _trip_lanes(line: Timeline, totals: Figures) -> Iterator[tuple[Lane, list[Trip]]]:
    """With unlimited AGVs a trip's `vehicle` is only where it is drawn, so those lanes have no number."""
    if line.travel.fleet:
        for row in totals.vehicles:
            yield Lane(Group.VEHICLE, vehicle_name(row.vehicle)), line.routes.get(row.vehicle, [])
        return
    routes = [route for _number, route in sorted(line.routes.items())]
    for route in routes[:MOST_TRANSPORT_LANES]:
        yield Lane(Group.VEHICLE, _("Transport")), route
    if rest := [trip for route in routes[MOST_TRANSPORT_LANES:] for trip in route]:
        title = _("{count:,} more").format(count=len(rest))
        yield Lane(Group.VEHICLE, title, overlapping=True), sorted(rest, key=lambda trip: trip.start)


def _vehicle_bars(line: Timeline, index: dict[str, int], route: list[Trip], lane: int) -> Iterator[Bar]:
    free = 0.0
    for trip in route:
        if trip.start > free:
            yield Bar(Kind.WAIT if line.travel.fleet else Kind.FREE, lane, free, trip.start, NO_JOB, trip)
        if trip.job is not None:
            yield Bar(Kind.LOADED, lane, trip.start, trip.end, index[trip.job], trip)
        elif trip.end > trip.start:
            yield Bar(Kind.EMPTY, lane, trip.start, trip.end, NO_JOB, trip)
        free = trip.end


def _job_bars(line: Timeline, index: dict[str, int]) -> Iterator[Bar]:
    for name, job in line.jobs.items():
        lane, ready = index[name], to_units(line.release(job))
        for step in range(1, len(job.operations) + 2):
            operation = line.bars.get((name, step))
            items: list[ScheduledOperation | Trip] = [*line.carriages.get((name, step), ())]
            for item in [*items, operation] if operation else items:
                if item.start > ready:
                    yield Bar(Kind.WAIT, lane, ready, item.start, lane, item)
                if isinstance(item, Trip):
                    yield Bar(Kind.LOADED, lane, item.start, item.end, lane, item)
                else:
                    yield from _operation_bars(item, line.hours[item.machine], lane, lane)
                ready = item.end


def _operation_bars(item: ScheduledOperation, hours: Calendar, lane: int, job: int) -> Iterator[Bar]:
    pieces = _pieces(hours, item.start, item.end)
    for start, end in pieces:
        yield Bar(Kind.WORK if end > start else Kind.VISIT, lane, start, end, job, item)
    for before, after in pairwise(pieces):
        yield Bar(Kind.PAUSE, lane, before[1], after[0], job, item)


def _pieces(hours: Calendar, start: float, end: float) -> list[tuple[float, float]]:
    """The stretches worked. The outer ends stay as given: actual times need not fit the calendar."""
    if hours.always_on:
        return [(start, end)]
    spans = islice(hours.working_spans(to_ticks(start), to_ticks(end)), MOST_PAUSES)
    edges = [start, *[to_units(edge) for span in spans for edge in span][1:-1], end]
    return list(zip(edges[::2], edges[1::2], strict=True))
