"""Starting the next period: the present becomes time zero, and the past is dropped."""

from dataclasses import replace
from datetime import datetime
from typing import TypeVar

from core.analysis.timeline import Timeline, timeline_of
from core.i18n import _
from core.model.instance import (
    Actual,
    Instance,
    Job,
    Machine,
    Moment,
    Operation,
    Pin,
    Tool,
    VehicleStart,
    Worker,
)
from core.model.kinds import Kind, renamed
from core.model.precedence import awaited_by
from core.model.problems import PinsMissedError
from core.model.remaining import OpenJob, remaining
from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks, to_units
from core.planning.edits import refuse, valid
from core.planning.pins import thaw_from
from core.planning.progress.rests import rest_of, tended_rest, with_length
from core.planning.retiming.pushing import pushed

Owner = TypeVar("Owner", Machine, Worker)


def next_period(instance: Instance, schedule: Schedule) -> tuple[Instance, Schedule | None]:
    """Returns the shop from now on, and the schedule carried forward unless a pin is in its way.

    Finished jobs and steps are dropped. What is left of a running operation stays at the beginning. Jobs and
    AGVs start where they are, once their waits are over, and machines are set up as they were.
    """
    if not instance.now or timeline_of(instance, schedule).now <= 0:
        refuse(_("Next period"), _("set the present time first"))
    instance = thaw_from(valid(instance), 0)
    period = _NextPeriod(instance, schedule)
    shop_after = period.instance()
    if not shop_after.jobs:
        return shop_after, None
    try:
        return shop_after, pushed(valid(shop_after), period.schedule())
    except PinsMissedError:
        return shop_after, None


class _NextPeriod:
    """Works out the next period's shop and schedule from those of the period that ends."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._schedule = schedule
        self._planned = {(bar.job, bar.step): bar for bar in schedule.operations}
        self._old = instance
        self._left = remaining(instance)
        timeline = Timeline(instance, Schedule(0, self._left.operations))
        self._timeline = timeline
        # A plan's start is a whole minute.
        self._start = instance.start and timeline.clock.date(to_units(timeline.now)).replace(second=0)
        self._zero = min(timeline.now, timeline.clock.ticks(self._start)) if self._start else timeline.now
        self._running: dict[str, list[ScheduledOperation]] = {}
        """A job has several running steps where one sends pieces ahead to the next."""
        for bar in self._left.operations:
            if to_ticks(bar.end) > timeline.now or bar.job in self._running:
                self._running.setdefault(bar.job, []).append(bar)
        self._open = {state.job.name: state for state in self._left.jobs}
        self._steps_dropped: dict[str, int] = {}
        """By job that is carried forward, how many of its first steps are gone."""

    def instance(self) -> Instance:
        """Returns the next period's shop."""
        old = self._old
        transport = self._old.transport
        if transport and transport.vehicles:
            starts = [
                VehicleStart(vehicle, place, max(0, self._shifted(free)))
                for vehicle, (free, place) in sorted(self._left.vehicles.items())
                if vehicle <= transport.vehicles
            ]
            transport = replace(transport, vehicle_starts=tuple(starts))
        jobs = [self._job(job) for job in old.jobs if self._is_carried(job)]
        goes_on = any(job.operations[0].actual for job in jobs)
        now = self._shifted(self._timeline.now)
        shop_after = replace(
            old,
            start=self._start,
            machines=tuple(map(self._machine, old.machines)),
            workers=tuple(map(self._with_hours_shifted, old.workers)),
            tools=tuple(replace(tool, downtime=self._downtime(tool)) for tool in old.tools),
            jobs=tuple(map(self._held_for_arrivals, jobs)),
            transport=transport,
            now=now if now or goes_on else None,
            fixed_trips=(),
        )
        gone = {job.name for job in old.jobs} - {job.name for job in jobs}
        return self._with_running_pinned(renamed(shop_after, Kind.JOB, dict.fromkeys(gone)))

    def schedule(self) -> Schedule:
        """Returns a pattern for the next period's plan, which need not be feasible. Call `instance` first."""
        schedule = self._schedule
        dropped = self._steps_dropped
        shift = to_units(self._zero)
        bars = [
            replace(
                bar, step=bar.step - dropped[bar.job], start=max(0, bar.start - shift), end=bar.end - shift
            )
            for bar in schedule.operations
            if bar.step > dropped.get(bar.job, bar.step)
        ]
        trips = [
            replace(trip, step=trip.step - dropped[trip.job], start=trip.start - shift, end=trip.end - shift)
            for trip in schedule.trips
            if trip.job in dropped and trip.step and to_ticks(trip.start) >= self._timeline.now
        ]
        return replace(schedule, operations=tuple(bars), trips=tuple(trips))

    def _is_carried(self, job: Job) -> bool:
        if job.cancelled:
            return job.name in self._running and self._stays_running(job)
        if job.name in self._open or job.name in self._running:
            return True
        return self._timeline.ready(job, len(job.operations) + 1) > self._timeline.now

    def _stays_running(self, job: Job) -> bool:
        """Whether its running work stays on record as begun. Simple work is only pinned to the start.

        That would not do for work that keeps a worker or a tool through a pause, runs on outside the shifts,
        is in a load that nothing may join, or overlaps. Nor must it wait for components again.
        """
        shop = self._timeline.shop
        bar = self._running[job.name][0]
        operation = job.operations[bar.step - 1]
        return bool(
            operation.tool
            or shop.crews[bar.machine]
            or shop.is_unattended(operation, bar.machine)
            or bar.machine in shop.ovens
            or operation.send_ahead
            or awaited_by(job)
        )

    def _job(self, job: Job) -> Job:
        running = self._running.get(job.name)
        release = job.release and self._moment(job.release)
        if running:
            done = running[0].step - 1
            place = running[0].machine
            operations = [*(self._rest(job, bar) for bar in running), *job.operations[running[-1].step :]]
            release = 0
        else:
            steps = len(job.operations)
            state = self._open.get(job.name) or OpenJob(
                job, steps, None, self._left.completed[job.name], steps
            )
            done = state.settled
            place = state.place or ""
            operations = list(job.operations[state.settled :])
            if done or state.ready > max(self._timeline.now, self._timeline.release(job)):
                release = self._shifted(state.ready)
            if state.handover and (receiver := self._planned.get((job.name, done + 1))):
                # Pieces that were sent ahead need no trip, and the first have arrived before the last.
                arrival = (
                    state.handover.last + self._timeline.travel.ticks(place, receiver.machine)
                    if place
                    else state.ready
                )
                place = receiver.machine
                release = self._shifted(max(self._timeline.now, min(arrival, to_ticks(receiver.start))))
            if not operations:  # it only has to wait or to go home, but a job needs a step
                done -= 1
                last = job.operations[-1]
                place = place or self._timeline.bars[job.name, steps].machine
                operations = [replace(with_length(last, place, 0), wait=0, tool=None)]
                job = replace(job, after=())
        self._steps_dropped[job.name] = done
        transport = self._old.transport
        return replace(
            job,
            operations=tuple(map(self._operation, operations)),
            release=release,
            due=None if job.due is None else self._moment(job.due),
            part=None if done or running else job.part,
            location=place if transport and place and place != transport.station else None,
        )

    def _rest(self, job: Job, bar: ScheduledOperation) -> Operation:
        timeline = self._timeline
        operation = job.operations[bar.step - 1]
        rest = rest_of(timeline, bar)
        if not self._stays_running(job):
            return rest
        assumed = bool(operation.actual and operation.actual.assumed)
        worker = bar.worker if tended_rest(timeline, bar) else None
        # What is left of its tool's change is in its length already.
        tool_kept = bool(timeline.shop.change_time(replace(rest, pieces_done=0)))
        begun = Actual(
            bar.machine, self._shifted(timeline.now), worker=worker, assumed=assumed, tool_kept=tool_kept
        )
        return replace(rest, actual=begun)

    def _held_for_arrivals(self, job: Job) -> Job:
        """A job on its way home is dropped, so whatever waits for it is held back until it arrives."""
        timeline = self._timeline
        clock = self._timeline.clock
        release = job.release
        gone = [name for name in awaited_by(job) if name not in self._steps_dropped]
        if all(self._left.completed.get(name, 0) <= timeline.now for name in gone):
            return job
        ready = max(timeline.now, clock.ticks(release) + (0 if isinstance(release, datetime) else self._zero))
        operations = list(job.operations)
        awaited = job.after
        for at, operation in enumerate(job.operations):
            if not operation.actual:
                ends = [
                    self._left.completed[name]
                    for name in (*awaited, *operation.after)
                    if name not in self._steps_dropped and not timeline.jobs[name].cancelled
                ]
                short = max(0, max(ends, default=0) - ready)
                awaited = ()
                if short and at:
                    before = operations[at - 1]
                    operations[at - 1] = replace(before, wait=to_units(to_ticks(before.wait) + short))
                elif short:
                    release = self._shifted(ready + short)
                ready += short
            ready += to_ticks(operation.wait) + min(
                timeline.shop.work(job, operation, machine, worker).length
                for machine in timeline.shop.machines_for(operation)
                for worker in operation.by_worker.get(machine) or [None]
            )
        return replace(job, release=release, operations=tuple(operations))

    def _operation(self, operation: Operation) -> Operation:
        if operation.release is not None:
            operation = replace(operation, release=self._moment(operation.release))
        pin = operation.pin
        if pin is None or pin.start is None:
            return operation
        if self._timeline.clock.ticks(pin.start) < self._timeline.now:  # it passed while the step was on hold
            return replace(operation, pin=replace(pin, start=None, worker=None))
        return replace(operation, pin=replace(pin, start=self._moment(pin.start)))

    def _machine(self, machine: Machine) -> Machine:
        machine = self._with_hours_shifted(machine)
        free, family = self._left.machines[machine.name]
        bars = (bar for own in self._running.values() for bar in own)
        bar = next((bar for bar in bars if bar.machine == machine.name), None)
        if bar and bar.job in self._steps_dropped:
            family = None  # the rest of an operation needs no new setup
        elif bar and not machine.unlimited:
            machine = replace(machine, downtime=(*machine.downtime, (0, self._shifted(free))))
        mount = self._left.mounted.get(machine.name)
        return replace(
            machine, set_up_for=family if machine.setups else None, mounted=mount.tool if mount else None
        )

    def _with_hours_shifted(self, owner: Owner) -> Owner:
        ticks = self._timeline.clock.ticks
        zero = self._zero
        moment = self._moment
        return replace(
            owner,
            downtime=self._downtime(owner),
            overtime=tuple(
                (moment(begin) if ticks(begin) > zero else 0, moment(end))
                for begin, end in owner.overtime
                if ticks(end) > zero
            ),
        )

    def _downtime(self, owner: Machine | Worker | Tool) -> tuple[tuple[Moment, Moment], ...]:
        ahead = [span for span in owner.downtime if self._timeline.clock.ticks(span[1]) > self._zero]
        return tuple((self._moment(begin), self._moment(end)) for begin, end in ahead)

    def _with_running_pinned(self, shop_after: Instance) -> Instance:
        timeline = Timeline(shop_after, Schedule(0, ()))
        jobs = []
        for job in shop_after.jobs:
            if job.name in self._running and not job.operations[0].actual:
                bar = self._running[job.name][0]
                pin = Pin(bar.machine, to_units(timeline.hours[bar.machine].next_working(timeline.now)))
                job = replace(job, operations=(replace(job.operations[0], pin=pin), *job.operations[1:]))
            jobs.append(job)
        return replace(shop_after, jobs=tuple(jobs))

    def _moment(self, moment: Moment) -> Moment:
        return moment if isinstance(moment, datetime) else self._shifted(to_ticks(moment))

    def _shifted(self, ticks: int) -> float:
        return to_units(ticks - self._zero)
