"""What each machine, work centre or worker has to do in a shift, a day or several days."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import NamedTuple

from core.analysis.load import Per, groupings
from core.analysis.oven_loads import continues_load, listing_order
from core.analysis.setups import fixed_time, setups_on, worked_time
from core.analysis.timeline import OvenLoad, Timeline
from core.analysis.tool_changes import ToolChange, tool_changes
from core.i18n import _
from core.model.capabilities import without_tool_change
from core.model.dispatch_groups import CHANGEOVER_SECONDS, dispatch_groups
from core.model.instance import DAYS, Job, Machine, Operation, Shift, Worker
from core.model.memo import memoized
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks, to_units

_DESCRIBES_PART = re.compile(
    r"desc|d[eé]signation|bezeichnung|kurztext|(part|item|product|material) ?(name|text)|描述|品名|名称",
    re.IGNORECASE,
)


class Period(NamedTuple):
    """The wall-clock time that a list covers."""

    begin: datetime
    end: datetime


@dataclass(frozen=True, slots=True)
class ListedWork:
    """One operation as a row of a work list. Times are units."""

    bar: ScheduledOperation
    job: Job
    operation: Operation
    setup: float
    """Its fixed time, and the setup between families before it."""
    run: float
    """The time for the pieces that are left."""
    setup_start: float | None
    """When the setup between families begins, if there is one."""
    is_late: bool
    """Its order is late by the plan."""
    comes_from: str | None
    """The operation before it, and where that is done."""
    goes_to: str | None
    end: float
    """On a worker's list, when the worker can leave."""
    load: OvenLoad | None
    continues: bool
    """It is in one load with the row before it, and so part of the same entry."""
    change: ToolChange | None
    """The change of tool that opens it. That time is not in `setup`."""

    @property
    def family(self) -> str | None:
        return self.job.family_of(self.operation)

    @property
    def description(self) -> str | None:
        """The description of its part: that further text of the order whose title says so."""
        return next((text for title, text in self.job.details.items() if _DESCRIBES_PART.search(title)), None)

    @property
    def start(self) -> float:
        """When its setup begins, or else the operation. The floor would otherwise set up too late."""
        return self.bar.start if self.setup_start is None else self.setup_start

    @property
    def number(self) -> str:
        return self.operation.number or str(self.bar.step)

    @property
    def is_finished(self) -> bool:
        return self.operation.actual is not None and self.operation.actual.end is not None

    @property
    def pieces_left(self) -> float:
        """The pieces that are still to be done at this step."""
        if self.is_finished:
            return 0
        return round(self.job.quantity_of(self.operation) - self.operation.pieces_done, 3)


def shift_on(day: date, shift: Shift) -> Period:
    """Returns the shift that begins on this day. It may end on the next."""
    begin = _at_time_of_day(day, shift.begin)
    end = _at_time_of_day(day, shift.end)
    if end <= begin:
        end += timedelta(days=1)
    return Period(begin, end)


def _at_time_of_day(day: date, text: str) -> datetime:
    """The text is hours and minutes, and may be 24:00."""
    return datetime.combine(day, time()) + timedelta(hours=int(text[:-3]), minutes=int(text[-2:]))


def shifts_on(timeline: Timeline, day: date) -> list[Period]:
    """Returns the shifts of all machines and workers that begin on this day, outside work excepted."""
    owners: list[Machine | Worker] = [
        machine for machine in timeline.instance.machines if not machine.unlimited
    ]
    shifts = (shift for owner in (*owners, *timeline.instance.workers) for shift in owner.shifts)
    return sorted({shift_on(day, shift) for shift in shifts if DAYS[day.weekday()] in shift.days})


def whole_day(timeline: Timeline, day: date, days: int = 1) -> Period:
    """Returns so many days from midnight to midnight, or to the end of the last day's night shift."""
    midnight = datetime.combine(day, time())
    shifts = shifts_on(timeline, day + timedelta(days - 1))
    return Period(midnight, max([midnight + timedelta(days), *(shift.end for shift in shifts)]))


def list_groupings(timeline: Timeline) -> list[Per]:
    """Returns the kinds of list that suit this shop. The first is the one that serves a floor best."""
    is_shared = len(set(dispatch_groups(timeline.instance).values())) < len(timeline.machines)
    others: list[Per] = [per for per in groupings(timeline) if per not in (Per.CENTRE, Per.TOOL)]
    return [Per.CENTRE, *others] if is_shared or timeline.shop.centres else others


def rule_for(timeline: Timeline, per: Per, rows: list[ListedWork]) -> str:
    """Returns how to work from a work centre's list, as the floor simulator does. Other lists have none."""
    machines = [timeline.machines[work.bar.machine] for work in rows]
    if per is not Per.CENTRE or all(machine.unlimited for machine in machines):
        return ""
    rule = [_("A free machine takes the first job on this list that has arrived.")]
    if any(work.load for work in rows):
        rule = [_("A free oven takes the first load on this list, once all of its orders are there.")]
    elif any(machine.setups for machine in machines):
        text = _("A job that needs a changeover is treated as if it started {hours} working hours later.")
        rule.append(text.format(hours=CHANGEOVER_SECONDS // 3600))
    if any(work.bar.held for work in rows):
        rule.append(_("Do not start a new order before its planned time."))
    return " ".join(rule)


@memoized(latest=1)
def planned_work(timeline: Timeline, per: Per = Per.MACHINE) -> list[ListedWork]:
    """Returns every operation, by start. A setup between families is its machine's work, not its worker's."""
    return list(_planned_work(timeline, per))


def _planned_work(timeline: Timeline, per: Per) -> Iterator[ListedWork]:
    setups = {} if per is Per.WORKER else {(setup.job, setup.step): setup for setup in setups_on(timeline)}
    changes = tool_changes(timeline)
    late = {job.name for job in timeline.instance.jobs if _is_late(timeline, job)}
    for bar in sorted(timeline.schedule.operations, key=partial(listing_order, timeline)):
        job = timeline.jobs[bar.job]
        load = timeline.load_of.get((bar.job, bar.step))
        setup = setups.get(load.keys[0] if load else (bar.job, bar.step))
        operation = job.operations[bar.step - 1]
        machine = timeline.machines[bar.machine]
        # The fixed time of outside work is the supplier's lead time, and that of an oven its cycle.
        fixed = 0 if machine.unlimited or load else fixed_time(timeline, bar)
        as_planned = without_tool_change(operation, bar.tool_kept)
        run = timeline.shop.work(job, as_planned, bar.machine, bar.worker).length - fixed
        end = bar.end
        if load:
            run = worked_time(timeline, bar)
        elif per is Per.WORKER and not timeline.shop.worker_stays(operation, bar.machine):
            run = 0
            end = to_units(timeline.tended_until(bar))
        change = changes.get((bar.job, bar.step))
        total = max(0, fixed - (change.length if change else 0)) + to_ticks(setup.length if setup else 0)
        yield ListedWork(
            bar,
            job,
            operation,
            setup=to_units(total),
            run=to_units(run),
            setup_start=setup.start if setup else None,
            is_late=job.name in late,
            comes_from=_neighbour(timeline, job, bar.step - 1),
            goes_to=_neighbour(timeline, job, bar.step + 1),
            end=end,
            load=load,
            change=change,
            continues=continues_load(timeline, bar),
        )


def _is_late(timeline: Timeline, job: Job) -> bool:
    finish = timeline.completion(job)
    return finish is not None and job.due is not None and finish > timeline.clock.ticks(job.due)


def _neighbour(timeline: Timeline, job: Job, step: int) -> str | None:
    """Work that has not begun may go to any machine of its centre, so that is named."""
    bar = timeline.bars.get((job.name, step))
    if bar is None:
        return None
    operation = job.operations[step - 1]
    place = bar.machine if operation.actual else timeline.machines[bar.machine].centre or bar.machine
    return f"{operation.number or step} {place}"


def work_lists(timeline: Timeline, per: Per, period: Period | None) -> dict[str, list[ListedWork]]:
    """Returns, by owner, the unfinished work that advances in the period, or all of it.

    A machine, centre or worker with no such work gets no list.
    """
    centre_of = {name: name for name in timeline.machines}
    if per is Per.CENTRE:
        centre_of = dispatch_groups(timeline.instance)
    owners = timeline.shop.worker_hours if per is Per.WORKER else centre_of.values()
    lists: dict[str, list[ListedWork]] = {name: [] for name in owners}
    span = None
    if period:
        span = max(timeline.now, timeline.clock.ticks(period.begin)), timeline.clock.ticks(period.end)
    for work in planned_work(timeline, per):
        owner = work.bar.worker if per is Per.WORKER else centre_of[work.bar.machine]
        if owner and not work.is_finished and (not span or _advances(timeline, work, per, *span)):
            lists[owner].append(work)
    return {name: sorted(rows, key=lambda work: work.start) for name, rows in lists.items() if rows}


def _advances(timeline: Timeline, work: ListedWork, per: Per, begin: int, end: int) -> bool:
    bar = work.bar
    finish = to_ticks(bar.end)
    if finish < begin or to_ticks(work.start) >= end:
        return False
    start = to_ticks(bar.start)
    released = timeline.tended_until(bar)
    # Work that has overrun its time ends at the present by the plan, but is still on the machine.
    if begin <= start < end or (work.operation.actual and begin == timeline.now == finish < end):
        return True
    parts = [(timeline.shop.hours(bar.machine, bar.worker), start, released)]
    if per is not Per.WORKER:
        prepared_from = to_ticks(work.start)
        parts += [
            (timeline.hours[bar.machine], prepared_from, start),
            (timeline.running_hours(bar), released, finish),
        ]
    return any(hours.worked(min(end, last)) > hours.worked(max(begin, first)) for hours, first, last in parts)
