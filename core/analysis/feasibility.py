"""The feasibility check: a second, plain implementation of the rules, which reads the `Instance` itself.

With the solver it shares only `Clock` and `Calendar`, which the tests hold against a count by the minute.

What has really happened (an `actual`, a fixed trip) is a fact. A schedule must show it as it was, but it
is not held to the rules.
"""

from collections import Counter
from collections.abc import Iterator
from math import isfinite

from core.analysis import trip_rules
from core.analysis.timeline import Timeline, step_name
from core.i18n import _
from core.model.instance import Instance, Job, Operation
from core.model.problems import Problem
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import TICKS_PER_UNIT, format_units, to_ticks, to_units


def check(instance: Instance, schedule: Schedule) -> list[Problem]:
    """Every rule that `schedule` breaks; none if it can be run."""
    entries: list[ScheduledOperation | Trip] = [*schedule.operations, *schedule.trips]
    sizes = sum(abs(entry.start) + abs(entry.end) for entry in entries) + abs(schedule.makespan)
    if not isfinite(sizes * TICKS_PER_UNIT):
        return [Problem(_("Schedule"), _("a time is not a finite number"))]
    line = Timeline(instance, schedule)
    rules = (_each_step_once, _steps, _one_at_a_time, *trip_rules.RULES, _stated_makespan)
    return [problem for rule in rules for problem in rule(line)]


def _each_step_once(line: Timeline) -> Iterator[Problem]:
    listed = Counter((bar.job, bar.step) for bar in line.schedule.operations)
    for job in line.instance.jobs:
        for step, operation in enumerate(job.operations, 1):
            count = listed.pop((job.name, step), 0)
            if job.cancelled and not operation.actual:
                if count:
                    yield Problem(step_name(job.name, step), _("is planned, but the job is cancelled"))
            elif count != 1:
                yield Problem(step_name(job.name, step), _("is listed twice") if count else _("is missing"))
    for key in listed:
        yield Problem(step_name(*key), _("is not an operation of this shop"))


def _steps(line: Timeline) -> Iterator[Problem]:
    for job in line.instance.jobs:
        for step, operation in enumerate(job.operations, 1):
            bar = line.bars.get((job.name, step))
            if bar is None:
                continue
            if bar.machine not in operation.times:
                causes = [_("{machine} cannot do it").format(machine=bar.machine)]
            elif operation.actual:
                causes = [*_as_it_happened(line, job, operation, bar)]
            else:
                causes = [*_working_time(line, job, operation, bar), *_pin_and_present(line, operation, bar)]
            for cause in causes:
                yield Problem(step_name(job.name, step), cause)


def _working_time(line: Timeline, job: Job, operation: Operation, bar: ScheduledOperation) -> Iterator[str]:
    start, end, hours = to_ticks(bar.start), to_ticks(bar.end), line.hours[bar.machine]
    length = operation.length(bar.machine, job.quantity)
    may_pause = length and not hours.always_on
    before, after = (hours.worked(start), hours.worked(end)) if may_pause else (start, end)
    worked = after - before
    if worked != length:
        yield _("works for {worked}, but needs {length}").format(
            worked=format_units(to_units(worked)), length=format_units(to_units(length))
        )
    elif may_pause and (hours.worked(start + 1) == before or hours.worked(end - 1) == after):
        yield _("starts or ends outside the working time of {machine}").format(machine=bar.machine)


def _pin_and_present(line: Timeline, operation: Operation, bar: ScheduledOperation) -> Iterator[str]:
    pin, start = operation.pin, to_ticks(bar.start)
    if pin and pin.machine != bar.machine:
        yield _("is pinned to {machine}, but runs on {other}").format(machine=pin.machine, other=bar.machine)
    pinned = None if pin is None or pin.start is None else line.clock.ticks(pin.start)
    if pinned is not None and pinned != start:
        yield _("is pinned to {time}, but starts at {other}").format(
            time=line.when(pinned), other=line.when(start)
        )
    earliest = line.begin if pinned is None else line.now
    if start < earliest:
        yield _("starts before {time}").format(time=line.when(earliest))


def _as_it_happened(line: Timeline, job: Job, operation: Operation, bar: ScheduledOperation) -> Iterator[str]:
    actual = operation.actual
    assert actual is not None
    start = line.clock.ticks(actual.start)
    if actual.end is not None:
        end = line.clock.ticks(actual.end)
    else:
        end = max(
            line.now, line.hours[bar.machine].finish(start, operation.length(bar.machine, job.quantity))
        )
    if (bar.machine, to_ticks(bar.start), to_ticks(bar.end)) != (actual.machine, start, end):
        yield _("has begun, so it must run on {machine} from {start} to {end}").format(
            machine=actual.machine, start=line.when(start), end=line.when(end)
        )


def _one_at_a_time(line: Timeline) -> Iterator[Problem]:
    for machine, row in line.visits.items():
        free, last = 0, None
        for position, (start, end, key) in enumerate(row):
            operations = line.jobs[key[0]].operations
            begun = 1 <= key[1] <= len(operations) and operations[key[1] - 1].actual is not None
            if not begun and last and start < free:
                cause = _("{first} and {second} overlap").format(
                    first=step_name(*last), second=step_name(*key)
                )
                yield Problem(machine, cause)
            elif not begun and (setup := line.setup(machine, position)):
                hours = line.hours[machine]
                if hours.worked(start) - hours.worked(free) < setup:
                    yield Problem(
                        machine, _("no room for the setup before {step}").format(step=step_name(*key))
                    )
            if end > free:
                free, last = end, key


def _stated_makespan(line: Timeline) -> Iterator[Problem]:
    makespan = max((line.completion(job) or 0 for job in line.instance.jobs), default=0)
    if makespan != to_ticks(line.schedule.makespan):
        cause = _("the makespan is {real}, not {stated}").format(
            real=format_units(to_units(makespan)), stated=format_units(line.schedule.makespan)
        )
        yield Problem(_("Schedule"), cause)
