"""Turns a plan into lanes and bars: a lane per machine, AGV, worker and tool, or a lane per job."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from core.analysis.chances import OrderChance
from core.analysis.figures import Figures, JobFigures, figures
from core.analysis.timeline import Timeline, timeline_of
from core.i18n import _
from core.model.calendar import WEEK, Clock
from core.model.instance import Instance, Job, Machine, Moment
from core.model.project import Plan
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_units
from fjsp_desktop.gantt.layout.bars import (
    Bar,
    ChartJob,
    Group,
    Kind,
    Lane,
    Layout,
    Outline,
    Position,
    Section,
    SectionKey,
)
from fjsp_desktop.gantt.layout.folds import NO_FOLDS, Folds, closed_time
from fjsp_desktop.gantt.layout.tracks import Track, Tracks


@dataclass(frozen=True)
class Arrangement:
    """The planner's choices of what a chart shows."""

    fold_time: bool = True
    folded: frozenset[SectionKey] = frozenset()
    hidden: frozenset[Group] = frozenset()


USUAL = Arrangement()
STRIPS_IN_A_ROW = 8


def lay_out(
    plan: Plan, by_job: bool = False, totals: Figures | None = None, arrangement: Arrangement = USUAL
) -> Layout:
    """Returns the plan's lanes and bars. `totals` are its figures, which may include the orders' chances."""
    timeline = timeline_of(plan.instance, plan.schedule)
    totals = totals or figures(plan.instance, plan.schedule)
    jobs = _chart_jobs(plan, totals)
    stack = _Stack()
    if by_job:
        for track in Tracks(timeline).jobs():
            stack.bars += track.bars(len(stack.lanes), 0)
            stack.lanes.append(track.lane)
    else:
        for key, title, tracks in _sections(timeline, totals):
            if tracks and key[0] not in arrangement.hidden:
                stack.add(key, title, tracks, key in arrangement.folded)
    folds = _folds(timeline, jobs, stack.bars) if arrangement.fold_time else NO_FOLDS
    sections = stack.sections if any(map(_needs_heading, stack.sections)) else ()
    return Layout(
        plan,
        timeline,
        jobs,
        stack.lanes,
        stack.bars,
        sections=sections,
        positions=stack.positions,
        folds=folds,
    )


def with_same_bars(layout: Layout, plan: Plan, totals: Figures) -> Layout:
    """Returns the layout for a plan whose bars are known to be the same, as after a pin."""
    return Layout(
        plan,
        timeline_of(plan.instance, plan.schedule),
        _chart_jobs(plan, totals),
        layout.lanes,
        layout.bars,
        sections=layout.sections,
        positions=layout.positions,
        folds=layout.folds,
    )


def _chart_jobs(plan: Plan, totals: Figures) -> list[ChartJob]:
    rows = {row.name: row for row in totals.jobs}
    chances = totals.chances.jobs if totals.chances else {}
    return [_chart_job(job, rows.get(job.name), chances.get(job.name)) for job in plan.instance.jobs]


def _chart_job(job: Job, row: JobFigures | None, chance: OrderChance | None) -> ChartJob:
    if row is None:
        return ChartJob(job, None, 0, 0)
    lateness = row.lateness if row.late else 0
    return ChartJob(job, row.due, row.finish, lateness or 0, chance)


def _needs_heading(section: Section) -> bool:
    """Without a centre to fold, or workers and tools to tell apart, headings would only take room."""
    group = section.key[0]
    is_centre = group is Group.MACHINE and section.foldable
    return is_centre or section.folded or group in (Group.WORKER, Group.TOOL)


class _Stack:
    """Collects lanes and their bars, from the top down."""

    def __init__(self) -> None:
        self.lanes: list[Lane] = []
        self.bars: list[Bar] = []
        self.sections: list[Section] = []
        self.positions: dict[str, Position] = {}

    def add(self, key: SectionKey, title: str, tracks: Sequence[Track], folded: bool) -> None:
        first = len(self.lanes)
        level = 0
        foldable = sum(track.lane.levels for track in tracks) > 1
        folded = folded and foldable
        for track in tracks:
            if track.lane.group is Group.MACHINE:
                self.positions[track.lane.title] = Position(len(self.lanes), level)
            self.bars += track.bars(len(self.lanes), level)
            if folded:
                level += track.lane.levels
            else:
                self.lanes.append(track.lane)
        if folded:
            self.lanes.append(_folded([track.lane for track in tracks]))
        self.sections.append(Section(key, title, range(first, len(self.lanes)), foldable, folded))


def _folded(lanes: list[Lane]) -> Lane:
    """Returns one lane, in which each of these is a thin strip."""
    first = lanes[0]
    levels = sum(lane.levels for lane in lanes)
    count = len(lanes)
    hours = first.hours if all(lane.hours is first.hours for lane in lanes) else None
    title = first.title if count == 1 else _("All {count}").format(count=count)
    return Lane(first.group, title, hours, levels=levels, rows=1 if levels <= STRIPS_IN_A_ROW else 2)


def _sections(timeline: Timeline, totals: Figures) -> Iterator[tuple[SectionKey, str, list[Track]]]:
    """Yields the groups of lanes. A centre stands where its first machine does."""
    tracks = Tracks(timeline)
    machines = tracks.machines()
    for name, machine in timeline.machines.items():
        if machine.centre is None:
            yield (Group.MACHINE, name), _("Outside") if machine.unlimited else "", [machines[name]]
        elif (members := timeline.shop.centres[machine.centre])[0] == name:
            yield (Group.MACHINE, machine.centre), machine.centre, [machines[member] for member in members]
    yield (Group.VEHICLE, ""), _("AGVs"), [*tracks.vehicles(totals)]
    yield (Group.WORKER, ""), _("Workers"), [*tracks.workers()]
    yield (Group.TOOL, ""), _("Tools"), [*tracks.tools()]


def _folds(timeline: Timeline, jobs: list[ChartJob], bars: list[Bar]) -> Folds:
    """Folds closed time. Trips and outside work go on at all hours, so they do not hold the axis open."""
    if timeline.instance.start is None:
        return NO_FOLDS
    outside = {name for name, machine in timeline.machines.items() if machine.unlimited}
    kind = Kind.WORK
    work = [
        (bar.start, bar.end)
        for bar in bars
        if bar.kind is kind and isinstance(bar.item, ScheduledOperation) and bar.item.machine not in outside
    ]
    last = max([timeline.schedule.makespan, *(entry.due or 0 for entry in jobs)])
    return closed_time(timeline, work, 2 * last + WEEK / timeline.clock.seconds_per_unit)


def added_downtime(layout: Layout, instance: Instance) -> tuple[Outline, ...]:
    """Returns the downtime that newer data, which may be half typed, has beyond the plan's own."""
    old = layout.plan.instance
    if instance is old or (instance.start, instance.time_unit) != (old.start, old.time_unit):
        return ()
    known = {machine.name: machine.downtime for machine in old.machines}
    clock = Clock(old)

    def outline(machine: Machine, begin: Moment, end: Moment) -> Outline:
        position = layout.positions[machine.name]
        level = None if machine.unlimited else position.level
        return Outline(position.lane, to_units(clock.ticks(begin)), to_units(clock.ticks(end)), level)

    return tuple(
        outline(machine, *span)
        for machine in instance.machines
        if machine.name in layout.machine_lane
        for span in machine.downtime
        if span not in known[machine.name]
        and (old.start or not any(isinstance(edge, datetime) for edge in span))
    )
