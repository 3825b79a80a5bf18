"""What held up each operation and trip of a feasible schedule: the last thing that it had to wait for."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import pairwise
from operator import attrgetter

from core.analysis.reasons import Entry, Reason, Wait
from core.analysis.timeline import Key, Timeline, Visit
from core.analysis.tool_changes import repairs_of
from core.model.calendar import Calendar
from core.model.capabilities import without_tool_change
from core.model.overlap import soonest_end
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import to_ticks
from core.problem.data import NONE, NOT_PINNED
from core.problem.derive import derive

_until = attrgetter("until")
_end = attrgetter("end")


class Occupancy:
    """The spans in which every unit of a machine, a worker or a tool is taken."""

    def __init__(self, visits: list[Visit], capacity: int = 1) -> None:
        self.spans: list[Visit] = []
        """Each has the key of the operation that frees a unit at its end."""
        self._running: list[tuple[int, Key]] = []
        self._capacity = capacity
        self._full_since = 0
        for visit in visits:
            self._release(visit.start)
            heappush(self._running, (visit.end, visit.key))
            if len(self._running) == capacity:
                self._full_since = visit.start
        self._release(max(map(_end, visits), default=0))

    def _release(self, time: int) -> None:
        while self._running and self._running[0][0] <= time:
            end, key = heappop(self._running)
            if len(self._running) == self._capacity - 1:
                self.spans.append(Visit(self._full_since, end, key))

    def last_before(self, time: int) -> Visit | None:
        """Returns the last span that has ended by `time`."""
        at = bisect_right(self.spans, time, key=_end)
        return self.spans[at - 1] if at else None

    def first_after(self, time: int) -> Visit | None:
        """Returns the first span that has not ended by `time`."""
        at = bisect_right(self.spans, time, key=_end)
        return self.spans[at] if at < len(self.spans) else None


class Waits:
    """Finds what each entry of one schedule waited for."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self.problem = derive(timeline.instance)
        limited = [machine.name for machine in self.problem.machines if not machine.unlimited]
        self.machines = {name: Occupancy(_turns(timeline, name)) for name in limited}
        self.workers = {name: Occupancy(visits) for name, visits in timeline.worker_visits.items()}
        self.tools = {
            tool.name: Occupancy(
                sorted([*timeline.tool_visits[tool.name], *repairs_of(timeline, tool)]), tool.count
            )
            for tool in timeline.instance.tools
        }
        self._tended = {visit.key for visits in timeline.worker_visits.values() for visit in visits}
        self._trip_before: dict[int, Trip] = {}
        for route in timeline.routes.values():
            for before, trip in pairwise(route):
                self._trip_before[id(trip)] = before
        self._links: dict[Key, list[tuple[str, bool]]] = defaultdict(list)
        for key, component, holds_trip in self._all_links():
            self._links[key].append((component, holds_trip))

    def of(self, entry: Entry) -> Wait:
        """Returns the last thing that an operation or a trip had to wait for."""
        if isinstance(entry, ScheduledOperation):
            return self._operation_wait(entry)
        return self._trip_wait(entry)

    def worker_of(self, bar: ScheduledOperation) -> str | None:
        """Returns the operation's worker. It is None also for one who is named, but not needed."""
        return bar.worker if (bar.job, bar.step) in self._tended else None

    def worker_reason(self, bar: ScheduledOperation) -> Reason:
        """Returns whether a wait for the operation's worker is one for an operator or for a setter."""
        operation = self.timeline.jobs[bar.job].operations[bar.step - 1]
        return Reason.WORKER if self.timeline.shop.worker_stays(operation, bar.machine) else Reason.SETTER

    def tool_of(self, bar: ScheduledOperation) -> str | None:
        """Returns the name of the tool that the operation holds, if any."""
        task = self.problem.task_of.get((bar.job, bar.step))
        if task is None:
            return self.timeline.jobs[bar.job].operations[bar.step - 1].tool
        tool = self.problem.tasks.tool[task]
        return None if tool == NONE else self.problem.tools[tool].name

    def last_of(self, job: str) -> Entry | None:
        """Returns the job's last operation or trip."""
        return self._before_in_job(job, len(self.timeline.jobs[job].operations) + 1)

    def components(self, key: Key, for_trip: bool = False) -> Iterator[Wait]:
        """Yields a wait for each job that must be complete before an open step, or the trip to it."""
        for name, holds_trip in self._links.get(key, ()):
            if holds_trip or not for_trip:
                complete = self.timeline.completion(self.timeline.jobs[name]) or 0
                yield Wait(Reason.COMPONENT, complete, self.last_of(name), name)

    def stop(self, bar: ScheduledOperation, since: int, until: int) -> Wait:
        """Returns why the machine and the worker of `bar` do not work together between these times."""
        hours = self.timeline.hours[bar.machine]
        worker = self.worker_of(bar)
        machine_works = hours.next_working(since)
        if worker is None or machine_works >= until:
            return Wait(Reason.DOWNTIME if _is_down(hours, until - 1) else Reason.SHIFT, until)
        own = self.timeline.shop.worker_hours[worker]
        absent = _is_down(own, machine_works) or _is_down(own, until - 1)
        return Wait(Reason.ABSENCE if absent else Reason.WORKER_SHIFT, until, name=worker)

    def _all_links(self) -> Iterator[tuple[Key, str, bool]]:
        problem = self.problem
        links = self.problem.links
        for job, task, holds_trip in zip(links.job, links.task, links.holds_trip, strict=True):
            yield problem.key(task), problem.jobs.names[job], bool(holds_trip)
        # The problem has no arc from a component whose end is settled, only the time. Its name is wanted too.
        jobs = self.timeline.jobs
        settled = {name for name in problem.past.completed if not jobs[name].cancelled}
        if not settled:
            return
        for job, step in problem.task_of:
            if (job, step - 1) not in problem.task_of:
                for name in jobs[job].after:
                    if name in settled:
                        yield (job, step), name, True
            for name in jobs[job].operations[step - 1].after:
                if name in settled:
                    yield (job, step), name, False

    def _operation_wait(self, bar: ScheduledOperation) -> Wait:
        problem = self.problem
        key = (bar.job, bar.step)
        start = to_ticks(bar.start)
        task = problem.task_of.get(key)
        if task is None:
            return Wait(Reason.HAPPENED if key in problem.past.begun else Reason.PIN, start)
        wait = max(self._own_wait(key), *self._load_waits(bar), _NO_WAIT, key=_until)
        earliest = wait.until
        if bar.end > bar.start:
            wait = max([wait, *self._resource_waits(bar, task, wait.until)], key=_until)
            earliest = self.timeline.shop.hours(bar.machine, self.worker_of(bar)).next_working(wait.until)
        if start > earliest:
            if problem.tasks.pinned_start[task] != NOT_PINNED:
                return Wait(Reason.PIN, start)
            if self._would_run_dry(bar):
                return Wait(Reason.LAST_PIECES, start, self.timeline.bars[bar.job, bar.step - 1])
            return Wait(Reason.HELD, start)
        if start > wait.until:
            return replace(self.stop(bar, wait.until, start), blocker=wait.blocker, first=wait)
        return wait

    def _own_wait(self, key: Key) -> Wait:
        """The step's wait for its job, its components or its material."""
        timeline = self.timeline
        job, step = key
        if arrivals := timeline.sent_ahead(timeline.jobs[job], step):
            ahead = Wait(Reason.FIRST_PIECES, arrivals[0], timeline.bars[job, step - 1])
            waits = [ahead, Wait(Reason.PRESENT, timeline.begin)]
        else:
            waits = [self._job_wait(key, self._before_in_job(job, step))]
        waits += self.components(key)
        if (release := timeline.jobs[job].operations[step - 1].release) is not None:
            waits.append(Wait(Reason.MATERIAL, timeline.clock.ticks(release)))
        return max(waits, key=_until)

    def _load_waits(self, bar: ScheduledOperation) -> Iterator[Wait]:
        """The waits of the other operations that go into the oven with this one."""
        load = self.timeline.load_of.get((bar.job, bar.step))
        if load is None:
            return
        for key in load.keys:
            task = self.problem.task_of.get(key)
            if task is None or key == (bar.job, bar.step):
                continue
            wait = self._own_wait(key)
            if self.problem.tasks.pinned_start[task] != NOT_PINNED:
                wait = Wait(Reason.PIN, to_ticks(bar.start))
            yield Wait(Reason.LOAD, wait.until, wait.blocker, self.timeline.step_name(*key))

    def _would_run_dry(self, bar: ScheduledOperation) -> bool:
        """Whether, started any sooner, it would run out of the pieces that are sent ahead to it."""
        shop = self.timeline.shop
        job = self.timeline.jobs[bar.job]
        arrivals = self.timeline.sent_ahead(job, bar.step)
        if arrivals is None:
            return False
        worker = bar.worker
        work = shop.work(
            job, without_tool_change(job.operations[bar.step - 1], bar.tool_kept), bar.machine, worker
        )
        hours = shop.hours(bar.machine, self.worker_of(bar))
        start = to_ticks(bar.start)
        sooner = hours.instant(hours.worked(start) - 1) if work.length else start - 1
        end = shop.finish(bar.machine, worker, sooner, work)[1]
        return end < soonest_end(shop, job, bar.step - 1, bar.machine, worker, arrivals[1])

    def _resource_waits(self, bar: ScheduledOperation, task: int, job_ready: int) -> Iterator[Wait]:
        start = to_ticks(bar.start)
        bars = self.timeline.bars
        if bar.machine in self.machines:
            yield self._machine_wait(bar, task, job_ready)
        if (worker := self.worker_of(bar)) and (last := self.workers[worker].last_before(start)):
            yield Wait(self.worker_reason(bar), last.end, bars[last.key], worker)
        if (tool := self.tool_of(bar)) and (last := self.tools[tool].last_before(start)):
            yield Wait(Reason.TOOL if last.key in bars else Reason.REPAIR, last.end, bars.get(last.key), tool)

    def _machine_wait(self, bar: ScheduledOperation, task: int, job_ready: int) -> Wait:
        problem = self.problem
        last = self.machines[bar.machine].last_before(to_ticks(bar.start))
        queue = Wait(Reason.MACHINE, last.end, self.timeline.bars[last.key]) if last else _NO_WAIT
        mode = problem.mode_on(task, bar.machine)
        machine = problem.machines[problem.modes.machine[mode]]
        before = problem.task_of.get(last.key) if last else None
        family = machine.set_up_for
        if before is not None:
            family = int(problem.modes.family[problem.mode_on(before, bar.machine)])
        if setup := int(machine.setups[family, problem.modes.family[mode]]):
            prepared = machine.calendar.finish(queue.until, setup)
            return Wait(
                Reason.SETUP, prepared, queue.blocker, first=queue if queue.until > job_ready else None
            )
        return queue

    def _trip_wait(self, trip: Trip) -> Wait:
        start = to_ticks(trip.start)
        has_fleet = self.timeline.travel.fleet
        before = self._trip_before.get(id(trip)) if has_fleet else None
        if trip.job is None:
            return Wait(Reason.AGV, start, before if before and before.end >= trip.start else None)
        key = trip.job, trip.step or 0
        wait = self._job_wait(key, self._before_in_job(*key, trip))
        if not self.timeline.is_fixed(trip):
            wait = max([wait, *self.components(key, for_trip=True)], key=_until)
        return Wait(Reason.AGV, start, before) if has_fleet and start > wait.until else wait

    def _job_wait(self, key: Key, before: Entry | None) -> Wait:
        """The wait for the job's release, its previous step and the wait after it, or the trip `before`."""
        timeline = self.timeline
        job, step = key
        ready = timeline.ready(timeline.jobs[job], step)
        previous = timeline.bars.get((job, step - 1))
        if isinstance(before, Trip) and to_ticks(before.end) >= ready:
            wait = Wait(Reason.TRAVEL, to_ticks(before.end), before)
        elif previous is None:
            wait = Wait(Reason.RELEASE if ready else Reason.NOTHING, ready)
        elif ready > to_ticks(previous.end):
            wait = Wait(Reason.WAIT, ready, previous)
        elif previous.machine not in self.machines and previous.end > previous.start:
            wait = Wait(Reason.OUTSIDE_WORK, ready, previous, previous.machine)
        else:
            wait = Wait(Reason.PREVIOUS_STEP, ready, previous)
        return Wait(Reason.PRESENT, timeline.begin) if wait.until < timeline.begin else wait

    def _before_in_job(self, job: str, step: int, trip: Trip | None = None) -> Entry | None:
        """The job's last entry before this step's operation, or before this trip to it."""
        timeline = self.timeline
        trips = timeline.carriages.get((job, step), [])
        if trip:
            trips = trips[: trips.index(trip)]
        if trips:
            return trips[-1]
        if step <= 1:
            return None
        return timeline.bars.get((job, step - 1)) or self._before_in_job(job, step - 1)


_NO_WAIT = Wait(Reason.NOTHING)


def _turns(timeline: Timeline, machine: str) -> list[Visit]:
    """What takes the machine, one after the other. An oven's load stands for all that is in it."""
    if machine in timeline.loads:
        return [Visit(load.start, load.end, load.keys[0]) for load in timeline.loads[machine]]
    return timeline.visits[machine]


def _is_down(hours: Calendar, time: int) -> bool:
    return any(begin <= time < end for begin, end in hours.downtime)
