"""Starting the next period: the present becomes time zero, and the past is dropped."""

from dataclasses import replace
from datetime import datetime

from core.analysis.timeline import Timeline
from core.i18n import _
from core.model.instance import Instance, Job, Machine, Moment, Operation, Pin, VehicleStart
from core.model.problems import PinsMissedError
from core.model.project import Plan
from core.model.remaining import remaining
from core.model.schedule import Schedule
from core.model.ticks import to_ticks, to_units
from core.planning.edits import refuse, valid
from core.planning.pins import thaw_from
from core.planning.pushing import pushed


def next_period(instance: Instance, schedule: Schedule) -> tuple[Instance, Plan | None]:
    """The shop from now on, and the plan carried forward unless a pin is in its way.

    Finished jobs and steps are dropped. What is left of a running operation is pinned to the beginning.
    Jobs and AGVs start where they are, and machines are set up as they were.
    """
    if not instance.now or Timeline(instance, schedule).now <= 0:
        refuse(_("Next period"), _("set the present time first"))
    instance = thaw_from(valid(instance), 0)
    carrier = _Carrier(instance)
    following = carrier.instance()
    if not following.jobs:
        return following, None
    try:
        return following, Plan(valid(following), pushed(following, carrier.schedule(schedule)))
    except PinsMissedError:
        return following, None


class _Carrier:
    def __init__(self, instance: Instance) -> None:
        self._old, self._left = instance, remaining(instance)
        self._line = line = Timeline(instance, Schedule(0, self._left.operations))
        # A plan's start is a whole minute.
        self._start = instance.start and line.clock.date(to_units(line.now)).replace(second=0)
        self._zero = min(line.now, line.clock.ticks(self._start)) if self._start else line.now
        self._running = {bar.job: bar for bar in self._left.operations if to_ticks(bar.end) > line.now}
        self._open = {state.job.name: state for state in self._left.jobs}
        self._dropped: dict[str, int] = {}

    def instance(self) -> Instance:
        old, transport = self._old, self._old.transport
        if transport and transport.vehicles:
            starts = [
                VehicleStart(vehicle, place, max(0, self._shifted(free)))
                for vehicle, (free, place) in sorted(self._left.vehicles.items())
                if vehicle <= transport.vehicles
            ]
            transport = replace(transport, vehicle_starts=tuple(starts))
        jobs = [
            self._job(job)
            for job in old.jobs
            if not job.cancelled and (job.name in self._open or job.name in self._running)
        ]
        following = replace(
            old,
            start=self._start,
            machines=tuple(map(self._machine, old.machines)),
            jobs=tuple(jobs),
            transport=transport,
            now=self._shifted(self._line.now) or None,
            fixed_trips=(),
        )
        return self._with_running_pinned(following)

    def schedule(self, schedule: Schedule) -> Schedule:
        """Call after `instance`. It is only a pattern for the new plan, and need not be feasible."""
        dropped, shift = self._dropped, to_units(self._zero)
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
            if trip.job in dropped and trip.step and to_ticks(trip.start) >= self._line.now
        ]
        return replace(schedule, operations=tuple(bars), trips=tuple(trips))

    def _job(self, job: Job) -> Job:
        bar, release = self._running.get(job.name), job.release and self._moment(job.release)
        if bar:
            done, place = bar.step - 1, bar.machine
            worked = self._line.hours[bar.machine].worked
            rest = to_units(worked(to_ticks(bar.end)) - worked(self._line.now))
            first = replace(job.operations[done], times={bar.machine: 0}, fixed=rest, actual=None)
            operations, release = [first, *job.operations[done + 1 :]], 0
        else:
            state = self._open[job.name]
            done, place, operations = state.settled, state.place or "", list(job.operations[state.settled :])
            if done or state.ready > max(self._line.now, self._line.release(job)):
                release = self._shifted(state.ready)
            if not operations:  # it only has to go home, but a job needs a step
                done -= 1
                operations = [Operation({place: 0}, name=job.operations[-1].name)]
        self._dropped[job.name] = done
        transport = self._old.transport
        return replace(
            job,
            operations=tuple(map(self._operation, operations)),
            release=release,
            due=None if job.due is None else self._moment(job.due),
            part=None if done or bar else job.part,
            location=place if transport and place and place != transport.station else None,
        )

    def _operation(self, operation: Operation) -> Operation:
        pin = operation.pin
        if pin is None or pin.start is None:
            return operation
        return replace(operation, pin=replace(pin, start=self._moment(pin.start)))

    def _machine(self, machine: Machine) -> Machine:
        clock, (free, family) = self._line.clock, self._left.machines[machine.name]
        downtime = [
            (self._moment(a), self._moment(b)) for a, b in machine.downtime if clock.ticks(b) > self._zero
        ]
        bar = next((bar for bar in self._running.values() if bar.machine == machine.name), None)
        if bar and self._line.jobs[bar.job].cancelled:
            downtime.append((0, self._shifted(free)))
        elif bar:
            family = None  # the rest of an operation needs no new setup
        return replace(machine, downtime=tuple(downtime), set_up_for=family if machine.setups else None)

    def _with_running_pinned(self, following: Instance) -> Instance:
        line, jobs = Timeline(following, Schedule(0, ())), []
        for job in following.jobs:
            if bar := self._running.get(job.name):
                pin = Pin(bar.machine, to_units(line.hours[bar.machine].next_working(line.now)))
                job = replace(job, operations=(replace(job.operations[0], pin=pin), *job.operations[1:]))
            jobs.append(job)
        return replace(following, jobs=tuple(jobs))

    def _moment(self, moment: Moment) -> Moment:
        return moment if isinstance(moment, datetime) else self._shifted(to_ticks(moment))

    def _shifted(self, ticks: int) -> float:
        return to_units(ticks - self._zero)
