"""The feasibility check: a second, plain implementation of the rules, which reads the `Instance` itself.

With the solver it shares only the model: `Clock`, `Calendar`, an operation's length, the holds and the ends
of begun work, which the tests hold against plain counts.

What has really happened (an `actual`, a fixed trip) is a fact. A schedule must show it as it was, but it
is not held to the rules.
"""

from collections import Counter
from collections.abc import Iterator
from math import isfinite

from core.analysis import oven_rules, resource_rules, trip_rules
from core.analysis.timeline import Run, Timeline, timeline_of
from core.i18n import _
from core.model.capabilities import Work
from core.model.instance import Instance, Operation
from core.model.memo import memoized
from core.model.overlap import soonest_end
from core.model.problems import Problem
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import TICKS_PER_UNIT, format_units, to_ticks, to_units


def check(instance: Instance, schedule: Schedule) -> list[Problem]:
    """Returns every rule that `schedule` breaks, which is none if it can be run."""
    return [] if is_feasible(instance, schedule) else list(_broken_rules(instance, schedule))


@memoized(latest=4)
def is_feasible(instance: Instance, schedule: Schedule) -> bool:
    """Whether `schedule` breaks no rule. It stops at the first that is broken."""
    return next(_broken_rules(instance, schedule), None) is None


def _broken_rules(instance: Instance, schedule: Schedule) -> Iterator[Problem]:
    entries: list[ScheduledOperation | Trip] = [*schedule.operations, *schedule.trips]
    sizes = sum(abs(entry.start) + abs(entry.end) for entry in entries) + abs(schedule.makespan)
    if not isfinite(sizes * TICKS_PER_UNIT):
        yield Problem(_("Schedule"), _("a time is not a finite number"))
        return
    timeline = timeline_of(instance, schedule)
    for rule in (_each_step_once, *_OPERATION_RULES, *trip_rules.RULES, _stated_makespan):
        yield from rule(timeline)


def can_run_together(instance: Instance, operations: tuple[ScheduledOperation, ...]) -> bool:
    """Whether some of a shop's operations keep the rules among themselves, trips apart."""
    timeline = Timeline(instance, Schedule(0, operations))
    return not any(next(rule(timeline), None) for rule in _OPERATION_RULES)


def _each_step_once(timeline: Timeline) -> Iterator[Problem]:
    listed = dict.fromkeys(timeline.bars, 1)
    if len(listed) < len(timeline.schedule.operations):
        listed = Counter((bar.job, bar.step) for bar in timeline.schedule.operations)
    for job in timeline.instance.jobs:
        for step, operation in enumerate(job.operations, 1):
            count = listed.pop((job.name, step), 0)
            if job.cancelled and not operation.actual:
                if count:
                    yield Problem(
                        timeline.step_name(job.name, step), _("is planned, but the job is cancelled")
                    )
            elif step > timeline.held.get(job.name, step):
                if count:
                    yield Problem(timeline.step_name(job.name, step), _("is planned, but is on hold"))
            elif count != 1:
                yield Problem(
                    timeline.step_name(job.name, step), _("is listed twice") if count else _("is missing")
                )
    for key in listed:
        yield Problem(timeline.step_name(*key), _("is not an operation of this shop"))


def _steps(timeline: Timeline) -> Iterator[Problem]:
    for job in timeline.instance.jobs:
        for step, operation in enumerate(job.operations, 1):
            bar = timeline.bars.get((job.name, step))
            if bar is None:
                continue
            run = timeline.runs.get((job.name, step))
            if run is None or run.work is None:
                causes = [_("{machine} cannot do it").format(machine=bar.machine)]
            elif operation.actual:
                causes = [*_as_it_happened(timeline, bar)]
            elif not timeline.shop.fits(operation, bar.machine):
                causes = [_("it is too large for {machine}").format(machine=bar.machine)]
            else:
                causes = _working_time(timeline, operation, bar, run, run.work)
                if operation.pin or operation.release is not None or run.start < timeline.begin:
                    causes += _pin_and_present(timeline, operation, bar)
            for cause in causes:
                yield Problem(timeline.step_name(job.name, step), cause)


def _working_time(
    timeline: Timeline, operation: Operation, bar: ScheduledOperation, run: Run, work: Work
) -> list[str]:
    """What is wrong with its worker, with how long it works, or with the instants of its start and end."""
    shop = timeline.shop
    if work.tended and bar.worker not in shop.workers_for(operation, bar.machine):
        return [_("needs a worker who can do it on {machine}").format(machine=bar.machine)]
    length = work.length
    if length and (bar.job, bar.step) in timeline.load_of:
        length = _longest_of_load(timeline, bar)
    worked = run.worked if length else run.end - run.start
    if worked != length:
        cause = _("works for {worked}, but needs {length}")
        return [cause.format(worked=format_units(to_units(worked)), length=format_units(to_units(length)))]
    if run.is_unbroken or not length:
        return []
    first_hours = shop.hours(bar.machine, bar.worker if work.tended else None)
    last_hours = first_hours if run.released == run.end else timeline.running_hours(bar)
    starts_in_time = first_hours.next_working(run.start) == run.start
    if not starts_in_time and timeline.hours[bar.machine].next_working(run.start) == run.start:
        return [_("starts outside the working time of {worker}").format(worker=bar.worker)]
    if not starts_in_time or last_hours.next_working(run.end - 1) != run.end - 1:
        return [_("starts or ends outside the working time of {machine}").format(machine=bar.machine)]
    return []


def _longest_of_load(timeline: Timeline, bar: ScheduledOperation) -> int:
    lengths = []
    for key in timeline.load_of[bar.job, bar.step].keys:
        operation = timeline.operation(key)
        if operation and timeline.shop.can_do(operation, bar.machine):
            lengths.append(timeline.shop.work(timeline.jobs[key[0]], operation, bar.machine).length)
    return max(lengths)


def _pin_and_present(timeline: Timeline, operation: Operation, bar: ScheduledOperation) -> Iterator[str]:
    pin = operation.pin
    start = to_ticks(bar.start)
    if pin and pin.machine != bar.machine:
        yield _("is pinned to {machine}, but runs on {other}").format(machine=pin.machine, other=bar.machine)
    if pin and pin.worker not in (None, bar.worker):
        yield _("is pinned to {worker}, who does not do it").format(worker=pin.worker)
    pinned = None if pin is None or pin.start is None else timeline.clock.ticks(pin.start)
    if pinned is not None and pinned != start:
        yield _("is pinned to {time}, but starts at {other}").format(
            time=timeline.when(pinned), other=timeline.when(start)
        )
    earliest = timeline.begin if pinned is None else timeline.now
    if start < earliest:
        yield _("starts before {time}").format(time=timeline.when(earliest))
    if operation.release is not None and start < (release := timeline.clock.ticks(operation.release)):
        yield _("starts before its release, {time}").format(time=timeline.when(release))


def _as_it_happened(timeline: Timeline, bar: ScheduledOperation) -> Iterator[str]:
    actual = timeline.begun[bar.job, bar.step]
    if actual.worker not in (None, bar.worker):
        yield _("has begun, so it must stay with {worker}").format(worker=actual.worker)
    if (bar.machine, to_ticks(bar.start), to_ticks(bar.end)) != (actual.machine, actual.start, actual.end):
        yield _("has begun, so it must run on {machine} from {start} to {end}").format(
            machine=actual.machine, start=timeline.when(actual.start), end=timeline.when(actual.end)
        )


def _links(timeline: Timeline) -> Iterator[Problem]:
    """A job's `after` holds back all of it that has not happened; an operation's only that operation."""
    for job in timeline.instance.jobs:
        awaited = job.after
        for step, operation in enumerate(job.operations, 1):
            if not (awaited or operation.after) or operation.actual or (job.name, step) not in timeline.bars:
                continue
            start = to_ticks(timeline.bars[job.name, step].start)
            trips = [
                trip for trip in timeline.carriages.get((job.name, step), ()) if not timeline.is_fixed(trip)
            ]
            first = min([start, *(to_ticks(trip.start) for trip in trips)])
            waits = [(name, first) for name in awaited] + [(name, start) for name in operation.after]
            for name, begins in waits:
                other = timeline.jobs[name]
                if not other.cancelled and begins < (timeline.completion(other) or 0):
                    cause = _("begins before {job} is complete").format(job=name)
                    yield Problem(timeline.step_name(job.name, step), cause)
            awaited = ()


def _pieces_sent_ahead(timeline: Timeline) -> Iterator[Problem]:
    for job in timeline.instance.jobs:
        for step, sender in enumerate(job.operations[:-1], 2):
            if not sender.send_ahead:
                continue
            arrivals = timeline.sent_ahead(job, step)
            operation = job.operations[step - 1]
            if arrivals is None or operation.actual:
                continue
            first, last = arrivals
            bar = timeline.bars[job.name, step]
            if to_ticks(bar.start) < first:
                yield Problem(
                    timeline.step_name(job.name, step), _("starts before its first pieces are there")
                )
            if not timeline.shop.can_do(operation, bar.machine):
                continue
            if to_ticks(bar.end) < soonest_end(timeline.shop, job, step - 1, bar.machine, bar.worker, last):
                yield Problem(
                    timeline.step_name(job.name, step), _("ends too soon after its last pieces arrive")
                )


def _one_at_a_time(timeline: Timeline) -> Iterator[Problem]:
    for machine, row in timeline.visits.items():
        if timeline.machines[machine].unlimited:
            continue
        free = 0
        last = None
        has_setups = bool(timeline.machines[machine].setups)
        for position, (start, end, key) in enumerate(row):
            overlaps = start < free and not timeline.shares_load(machine, position)
            if last and overlaps and not timeline.has_begun(key):
                cause = _("{first} and {second} overlap").format(
                    first=timeline.step_name(*last), second=timeline.step_name(*key)
                )
                yield Problem(machine, cause)
            elif has_setups and not timeline.has_begun(key) and (setup := timeline.setup(machine, position)):
                hours = timeline.hours[machine]
                if hours.worked(start) - hours.worked(free) < setup:
                    yield Problem(
                        machine,
                        _("no room for the setup before {step}").format(step=timeline.step_name(*key)),
                    )
            if end > free:
                free = end
                last = key


def _stated_makespan(timeline: Timeline) -> Iterator[Problem]:
    makespan = max((timeline.last_end(job) or 0 for job in timeline.instance.jobs), default=0)
    if makespan != to_ticks(timeline.schedule.makespan):
        cause = _("the makespan is {real}, not {stated}").format(
            real=format_units(to_units(makespan)), stated=format_units(timeline.schedule.makespan)
        )
        yield Problem(_("Schedule"), cause)


_OPERATION_RULES = (
    _steps,
    _links,
    _pieces_sent_ahead,
    _one_at_a_time,
    *oven_rules.RULES,
    *resource_rules.RULES,
)
