"""Why a schedule is as it is: what each operation waited for, the critical path and the bottleneck."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from core.analysis.reasons import Reason, sentence
from core.analysis.timeline import Key, Timeline, Visit, step_name
from core.analysis.trip_rules import vehicle_name
from core.i18n import _
from core.model.instance import Instance
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import to_ticks, to_units
from core.model.wording import duration
from core.problem.data import NOT_PINNED
from core.problem.derive import derive

Entry = ScheduledOperation | Trip


@dataclass(frozen=True, slots=True)
class Wait:
    reason: Reason
    blocker: Entry | None = None
    """The entry just before it on the critical path."""
    queued: bool = False
    """The blocker still held the machine when the job was there."""


class Explanation:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._line = line = Timeline(instance, schedule)
        self._problem = derive(line.instance)
        self._position = {visit.key: at for row in line.visits.values() for at, visit in enumerate(row)}
        self._trip_before = {
            id(trip): route[at - 1] for route in line.routes.values() for at, trip in enumerate(route) if at
        }

    def critical_path(self, job: str | None = None) -> list[Entry]:
        """The chain that decides when `job` ends, or else the makespan; in time order, with empty trips."""
        line = self._line
        last = (
            line.jobs[job]
            if job
            else max(line.instance.jobs, key=lambda j: line.completion(j) or 0, default=None)
        )
        entry = last and self._before_in_job(last.name, len(last.operations) + 1)
        path: dict[int, Entry] = {}
        while entry and id(entry) not in path:
            path[id(entry)] = entry
            entry = self.wait(entry).blocker
        return [*reversed(path.values())]

    def bottleneck(self) -> str:
        """A sentence that names the machine, or the fleet, with most of the critical path."""
        shares: Counter[str | None] = Counter()
        for entry in self.critical_path():
            shares[entry.machine if isinstance(entry, ScheduledOperation) else None] += to_ticks(
                entry.end - entry.start
            )
        if not shares.total():
            return _("Nothing holds this plan up.")
        name, ticks = shares.most_common(1)[0]
        percent = round(100 * ticks / shares.total())
        if name is not None:
            return _("The bottleneck is {machine}, with {percent}% of the critical path.").format(
                machine=name, percent=percent
            )
        if self._line.travel.fleet:
            return _("The bottleneck is the AGV fleet, with {percent}% of the critical path.").format(
                percent=percent
            )
        return _("The bottleneck is travel, with {percent}% of the critical path.").format(percent=percent)

    def why(self, job: str, step: int) -> str:
        """A sentence on what an operation waited for."""
        bar = self._line.bars[job, step]
        wait = self._root_wait(bar)
        return sentence(wait.reason, wait.queued).format(
            step=step_name(job, step), machine=bar.machine, **self._names(wait)
        )

    def why_late(self, job: str) -> str:
        """How late a job is, and its longest wait."""
        line, order = self._line, self._line.jobs[job]
        late = (line.completion(order) or 0) - line.clock.ticks(order.due) if order.due is not None else 0
        if late <= 0 or order.cancelled:
            return _("{job} is not late.").format(job=job)
        opening = _("{job} is {time} late.").format(job=job, time=self._duration(late))
        ticks, cause = max(self._delays(job), key=lambda delay: delay[0])
        if ticks > 0:
            longest = _("Its longest wait is {time}.").format(time=self._duration(ticks))
            return f"{opening} {longest} {cause}"
        if line.release(order) > 0:
            return f"{opening} " + _("It never waits after its release, which leaves too little time.")
        return f"{opening} " + _("It never waits: its own work and travel take longer than the time it has.")

    def wait(self, entry: Entry) -> Wait:
        return (
            self._operation_wait(entry) if isinstance(entry, ScheduledOperation) else self._trip_wait(entry)
        )

    def _operation_wait(self, bar: ScheduledOperation) -> Wait:
        line, problem, key, start = self._line, self._problem, (bar.job, bar.step), to_ticks(bar.start)
        task = problem.task_of.get(key)
        if task is None:
            return Wait(Reason.HAPPENED if key in problem.past.begun else Reason.PIN)
        ready, wait = self._job_wait(bar.job, self._before_in_job(*key))
        mode, position = problem.mode_on(task, bar.machine), self._position.get(key)
        machine = problem.machines[problem.modes.machine[mode]]
        hours = machine.calendar
        if position is not None:
            before = line.visits[bar.machine][position - 1] if position else None
            free = before.end if before else 0
            setup = int(machine.setups[self._family_after(before, bar.machine), problem.modes.family[mode]])
            if (prepared := hours.finish(free, setup)) > ready:
                reason, blocker = Reason.SETUP if setup else Reason.MACHINE, before and line.bars[before.key]
                ready, wait = prepared, Wait(reason, blocker, queued=free > ready)
        if start > (ready if position is None else hours.next_working(ready)):
            return Wait(Reason.HELD if problem.tasks.pinned_start[task] == NOT_PINNED else Reason.PIN)
        if start > ready:
            down = any(begin < start <= end for begin, end in hours.downtime)
            return Wait(Reason.DOWNTIME if down else Reason.SHIFT, wait.blocker, wait.queued)
        return wait

    def _family_after(self, visit: Visit | None, machine: str) -> int:
        problem = self._problem
        task = problem.task_of.get(visit.key) if visit else None
        if task is None:
            return problem.machines[problem.routes.places.index(machine)].set_up_for
        return int(problem.modes.family[problem.mode_on(task, machine)])

    def _trip_wait(self, trip: Trip) -> Wait:
        before = self._trip_before.get(id(trip)) if self._line.travel.fleet else None
        if trip.job is None:
            return Wait(Reason.AGV, before if before and before.end >= trip.start else None)
        ready, wait = self._job_wait(trip.job, self._before_in_job(trip.job, trip.step or 0, trip))
        return Wait(Reason.AGV, before) if self._line.travel.fleet and to_ticks(trip.start) > ready else wait

    def _job_wait(self, job: str, before: Entry | None) -> tuple[int, Wait]:
        line = self._line
        ready = to_ticks(before.end) if before else line.release(line.jobs[job])
        if ready < line.begin:
            return line.begin, Wait(Reason.PRESENT)
        if before:
            return ready, Wait(Reason.TRAVEL if isinstance(before, Trip) else Reason.PREVIOUS_STEP, before)
        return ready, Wait(Reason.RELEASE if ready else Reason.NOTHING)

    def _root_wait(self, bar: ScheduledOperation) -> Wait:
        """Looks through the trip that brought the job, where the real delay came before it."""
        wait = self.wait(bar)
        if wait.reason is Reason.TRAVEL and wait.blocker:
            earlier = self.wait(wait.blocker).reason
            held_back = earlier is Reason.PRESENT and to_ticks(wait.blocker.start) >= self._line.begin
            if held_back or earlier in (Reason.AGV, Reason.RELEASE, Reason.PREVIOUS_STEP):
                return Wait(earlier, wait.blocker)
        return wait

    def _before_in_job(self, job: str, step: int, trip: Trip | None = None) -> Entry | None:
        """The job's last entry before this step's operation, or before this trip to it."""
        line = self._line
        trips = line.carriages.get((job, step), [])
        if trips := trips[: trips.index(trip)] if trip else trips:
            return trips[-1]
        if step <= 1:
            return None
        return line.bars.get((job, step - 1)) or self._before_in_job(job, step - 1)

    def _delays(self, job: str) -> Iterator[tuple[int, str]]:
        """Each stretch in which the job may have been neither worked on nor carried, with its cause."""
        line, order = self._line, self._line.jobs[job]
        for step in range(1, len(order.operations) + 2):
            bar, trips = line.bars.get((job, step)), line.carriages.get((job, step), ())
            unhindered = line.ready(order, step) + sum(to_ticks(trip.end - trip.start) for trip in trips)
            if bar:
                start, end, worked = to_ticks(bar.start), to_ticks(bar.end), line.hours[bar.machine].worked
                yield start - unhindered, self.why(job, step)
                paused = _("{step} paused while {machine} was not working.")
                yield (
                    end - start - worked(end) + worked(start),
                    paused.format(step=step_name(job, step), machine=bar.machine),
                )
            elif trips:
                yield to_ticks(trips[-1].end) - unhindered, _("It waited to be carried back to the station.")

    def _names(self, wait: Wait) -> dict[str, str]:
        blocker = wait.blocker
        key: Key | None = (blocker.job, blocker.step) if isinstance(blocker, ScheduledOperation) else None
        return {
            "other": step_name(*key) if key else "",
            "vehicle": vehicle_name(blocker.vehicle) if isinstance(blocker, Trip) else "",
        }

    def _duration(self, ticks: int) -> str:
        return duration(self._line.instance, to_units(ticks))
