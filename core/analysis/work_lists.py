"""What each machine, work centre or worker has to do in one day or shift."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from core.analysis.load import Per
from core.analysis.setups import setups_on
from core.analysis.timeline import Timeline
from core.model.instance import DAYS, Job, Machine, Operation, Shift, Worker
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks, to_units


class Period(NamedTuple):
    begin: datetime
    end: datetime


@dataclass(frozen=True, slots=True)
class ListedWork:
    """Times are units."""

    bar: ScheduledOperation
    job: Job
    operation: Operation
    setup: float
    """Its fixed time, and the setup between families before it."""
    run: float
    """For the pieces that are left."""
    setup_start: float | None
    """When the setup between families begins, if there is one."""

    @property
    def start(self) -> float:
        """With its setup, which the floor would otherwise begin too late."""
        return self.bar.start if self.setup_start is None else self.setup_start

    @property
    def number(self) -> str:
        return self.operation.number or str(self.bar.step)

    @property
    def is_finished(self) -> bool:
        return self.operation.actual is not None and self.operation.actual.end is not None

    @property
    def pieces_left(self) -> float:
        return (
            0
            if self.is_finished
            else round(self.job.quantity_of(self.operation) - self.operation.pieces_done, 3)
        )


def shift_on(day: date, shift: Shift) -> Period:
    midnight = datetime.combine(day, time())
    begin, end = (
        midnight + timedelta(hours=int(t[:-3]), minutes=int(t[-2:])) for t in (shift.begin, shift.end)
    )
    return Period(begin, end + timedelta(days=end <= begin))


def shifts_on(line: Timeline, day: date) -> list[Period]:
    """Those of any machine or worker that begin on this day. Outside work keeps its supplier's hours."""
    owners: list[Machine | Worker] = [machine for machine in line.instance.machines if not machine.unlimited]
    shifts = (shift for owner in (*owners, *line.instance.workers) for shift in owner.shifts)
    return sorted({shift_on(day, shift) for shift in shifts if DAYS[day.weekday()] in shift.days})


def whole_day(line: Timeline, day: date) -> Period:
    """From midnight to midnight, or to the end of a night shift that begins on it."""
    midnight = datetime.combine(day, time())
    return Period(
        midnight, max([midnight + timedelta(days=1), *(shift.end for shift in shifts_on(line, day))])
    )


def planned_work(line: Timeline, per: Per = Per.MACHINE) -> Iterator[ListedWork]:
    """Every operation, by start. A setup between families is the machine's work, and not its worker's."""
    setups = {} if per is Per.WORKER else {(setup.job, setup.step): setup for setup in setups_on(line)}
    for bar in sorted(line.schedule.operations, key=lambda bar: (bar.start, bar.end)):
        job, setup = line.jobs[bar.job], setups.get((bar.job, bar.step))
        operation = job.operations[bar.step - 1]
        machine = line.machines[bar.machine]
        # The fixed time of outside work is the supplier's lead time, not a setup.
        fixed = 0 if machine.unlimited else operation.fixed_on(bar.machine, machine.centre)
        run = line.shop.work(job, operation, bar.machine, bar.worker).length - fixed
        total = fixed + to_ticks(setup.length if setup else 0)
        yield ListedWork(bar, job, operation, to_units(total), to_units(run), setup.start if setup else None)


def work_lists(line: Timeline, per: Per, period: Period | None) -> dict[str, list[ListedWork]]:
    """The unfinished work that advances in the period, or all of it. Nobody gets an empty list."""
    centre_of = {name: (per is Per.CENTRE and own.centre) or name for name, own in line.machines.items()}
    owners = line.shop.worker_hours if per is Per.WORKER else centre_of.values()
    lists: dict[str, list[ListedWork]] = {name: [] for name in owners}
    span = period and (max(line.now, line.clock.ticks(period.begin)), line.clock.ticks(period.end))
    for work in planned_work(line, per):
        owner = work.bar.worker if per is Per.WORKER else centre_of[work.bar.machine]
        if owner and not work.is_finished and (not span or _advances(line, work, per, *span)):
            lists[owner].append(work)
    return {name: sorted(rows, key=lambda work: work.start) for name, rows in lists.items() if rows}


def _advances(line: Timeline, work: ListedWork, per: Per, begin: int, end: int) -> bool:
    bar = work.bar
    start, released, finish = to_ticks(bar.start), line.tended_until(bar), to_ticks(bar.end)
    # Work that has overrun its time ends at the present by the plan, but is still on the machine.
    if begin <= start < end or (work.operation.actual and begin == line.now == finish < end):
        return True
    parts = [(line.shop.hours(bar.machine, bar.worker), start, released)]
    if per is not Per.WORKER:
        prepared_from = to_ticks(work.start)
        parts += [
            (line.hours[bar.machine], prepared_from, start),
            (line.hours[bar.machine], released, finish),
        ]
    return any(hours.worked(min(end, last)) > hours.worked(max(begin, first)) for hours, first, last in parts)
