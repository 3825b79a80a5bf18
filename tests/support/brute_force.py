"""The optimum of a tiny shop, by trying every order of events, machine, load, worker, tool and AGV."""

from bisect import bisect_left
from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

from core.model.calendar import Clock
from core.model.capabilities import Capabilities
from core.model.on_hold import held_jobs
from core.model.ticks import to_ticks
from core.model.travel import Travel


class Where(NamedTuple):
    """A job's state. After its last step comes the way home."""

    step: int
    place: str | None
    ready: int
    delivered: bool = False
    first_ready: int | None = None
    """When the pieces can leave that its last step sends ahead."""


class State(NamedTuple):
    jobs: tuple
    machines: tuple
    """When each is free, and its last family and tool."""
    vehicles: tuple
    workers: tuple
    tools: tuple
    """When each copy of each is free, and the machine that it was last on."""


def put(row, at, value):
    return (*row[:at], value, *row[at + 1 :])


class Search:
    def __init__(self, instance):
        self.instance, self.clock, self.travel = instance, Clock(instance), Travel(instance)
        self.shop = Capabilities(instance)
        self.held = held_jobs(instance.jobs)
        self.jobs, self.machines, self.workers, self.tools = (
            {owner.name: at for at, owner in enumerate(owners)}
            for owners in (instance.jobs, instance.machines, instance.workers, instance.tools)
        )

    def first_state(self):
        instance, station = self.instance, self.travel.station
        return State(
            tuple(Where(0, station, max(0, self.clock.ticks(job.release))) for job in instance.jobs),
            ((0, None, None),) * len(instance.machines),
            ((station or "", 0),) * (self.travel.fleet or 0),
            (0,) * len(instance.workers),
            tuple(((0, None),) * tool.count for tool in instance.tools),
        )

    def completion(self, state, names):
        """Of the last of these jobs; None while one is not complete."""
        others = [(state.jobs[self.jobs[name]], self.instance.jobs[self.jobs[name]]) for name in names]
        if all(where.step > len(job.operations) for where, job in others):
            return max((where.ready for where, _job in others), default=0)
        return None

    def is_done(self, state, at):
        job = self.instance.jobs[at]
        return state.jobs[at].step >= self.held.get(job.name, len(job.operations) + 1)

    def goals(self, state, at):
        """Where a job can go next, and when it can set out."""
        job, where = self.instance.jobs[at], state.jobs[at]
        if self.is_done(state, at) or (released := self.completion(state, job.after)) is None:
            return [], None
        ready = max(where.ready, released)
        if where.delivered:
            return [where.place], ready
        if where.step == len(job.operations):
            return [self.travel.home], ready
        operation = job.operations[where.step]
        return [operation.pin.machine] if operation.pin else self.shop.machines_for(operation), ready

    def needs_vehicle(self, where, goal):
        return self.travel.fleet and self.travel.needs_trip(where.place, goal) and where.first_ready is None

    def arrival(self, state, at, goal):
        """When its next step could start on that machine as far as the job goes; None if not yet known."""
        where, (goals, ready) = state.jobs[at], self.goals(state, at)
        steps = self.instance.jobs[at].operations
        if goal not in goals or where.step == len(steps) or self.needs_vehicle(where, goal):
            return None
        operation = steps[where.step]
        if (awaited := self.completion(state, operation.after)) is None:
            return None
        there = ready + self.travel.loaded(where.place, goal)
        if where.first_ready is not None:
            there = where.first_ready + self.travel.ticks(where.place, goal)
        return max(there, awaited, self.clock.ticks(operation.release or 0), self.pinned(operation) or 0)

    def pinned(self, operation):
        pin = operation.pin
        return None if not pin or pin.start is None else self.clock.ticks(pin.start)

    def next_states(self, state, at):
        job, where, travel = self.instance.jobs[at], state.jobs[at], self.travel
        goals, ready = self.goals(state, at)
        for goal in goals:
            trip = travel.loaded(where.place, goal, job.loads_to(where.step + 1))
            if self.needs_vehicle(where, goal):
                for vehicle, (spot, free) in enumerate(state.vehicles):
                    end = max(ready, free + travel.ticks(spot or None, where.place)) + trip
                    vehicles = tuple(sorted(put(state.vehicles, vehicle, (goal, end))))
                    jobs = put(state.jobs, at, Where(where.step, goal, end, True))
                    yield state._replace(jobs=jobs, vehicles=vehicles)
            elif where.step == len(job.operations):
                yield state._replace(jobs=put(state.jobs, at, Where(where.step + 1, goal, ready + trip)))
            elif self.arrival(state, at, goal) is None:
                continue
            elif goal in self.shop.ovens and self.work(state, at, goal).length:
                yield from self.loaded(state, at, goal)
            else:
                yield from self.worked(state, at, goal)

    def step_of(self, state, at):
        job = self.instance.jobs[at]
        return job, job.operations[state.jobs[at].step]

    def work(self, state, at, name, worker=None):
        return self.shop.work(*self.step_of(state, at), name, worker)

    def set_up(self, state, name, family):
        free, before, _tool = state.machines[self.machines[name]]
        setup = to_ticks(self.shop.machines[name].setups.get(before, {}).get(family, 0))
        return self.shop.hours(name).finish(free, setup)

    def loaded(self, state, at, oven):
        """Every load that holds this job and any of the later ones."""
        others = [
            other
            for other in range(at + 1, len(state.jobs))
            if self.arrival(state, other, oven) is not None and self.work(state, other, oven).length
        ]
        for load in ((at, *more) for count in range(len(others) + 1) for more in combinations(others, count)):
            steps = [self.step_of(state, member) for member in load]
            family, *other_families = {job.family_of(operation) for job, operation in steps}
            if other_families or sum(operation.size for _job, operation in steps) > self.shop.ovens[oven]:
                continue
            ready = max(
                self.set_up(state, oven, family), *(self.arrival(state, member, oven) for member in load)
            )
            start = self.shop.hours(oven).next_working(ready)
            end = self.shop.finish(oven, None, start, max(self.work(state, member, oven) for member in load))[
                1
            ]
            jobs = state.jobs
            for member, (_job, operation) in zip(load, steps, strict=True):
                jobs = put(jobs, member, Where(jobs[member].step + 1, oven, end + to_ticks(operation.wait)))
            if all(self.pinned(operation) in (None, start) for _job, operation in steps):
                yield state._replace(
                    jobs=jobs, machines=put(state.machines, self.machines[oven], (end, family, None))
                )

    def late_enough(self, state, at, name, worker, work, start):
        """The first start from this one on after which it does not run out of pieces."""
        where, (job, operation) = state.jobs[at], self.step_of(state, at)
        if where.first_ready is None:
            return start
        pieces = min(job.operations[where.step - 1].send_ahead, job.quantity_of(operation))
        tail = operation.run_time(name, pieces, self.shop.machines[name].centre, worker)
        hours = self.shop.running_hours(name, work.unattended)
        end = hours.finish(where.ready + self.travel.ticks(where.place, name), tail)

        def ends(time):
            if work.length:
                time = self.shop.hours(name, worker if work.tended else None).next_working(time)
            return self.shop.finish(name, worker, time, work)[1]

        return start + bisect_left(range(start, max(start, end)), end, key=ends)

    def first_ready(self, job, operation, name, worker, start):
        if not operation.send_ahead:
            return None
        first = replace(operation, quantity=min(operation.send_ahead, job.quantity_of(operation)))
        work = self.shop.work(job, first, name, worker)
        return self.shop.finish(name, worker, start, work)[1] + to_ticks(operation.wait)

    def repair_in(self, tool, copy, begin, end):
        """The end of a repair in that time. As in the solver, the first copy goes whenever one does."""
        spans = [tuple(map(self.clock.ticks, span)) for span in self.instance.tools[tool].downtime]
        for time in sorted({begin, *(first for first, _last in spans if begin < first < end)}):
            ends = [last for first, last in spans if first <= time < last]
            if len(ends) > copy:
                return min(ends)
        return None

    def worked(self, state, at, name):
        _job, operation = self.step_of(state, at)
        pin, tool = operation.pin, self.tools.get(operation.tool)
        crew = [pin.worker] if pin and pin.worker else self.shop.workers_for(operation, name) or [None]
        free, _family, last_tool = state.machines[self.machines[name]]
        for worker, copy in product(crew, [None] if tool is None else range(len(state.tools[tool]))):
            is_mounted = tool is not None and last_tool == tool and state.tools[tool][copy] == (free, name)
            for is_kept in {False, is_mounted}:
                yield from self.worked_with(state, at, name, worker, copy, is_kept)

    def worked_with(self, state, at, name, worker, copy, is_kept):
        job, operation = self.step_of(state, at)
        family, tool = job.family_of(operation), self.tools.get(operation.tool)
        if is_kept:
            operation = replace(operation, tool=None)
        work, new = self.shop.work(job, operation, name, worker), state
        start = end = self.late_enough(state, at, name, worker, work, self.arrival(state, at, name))
        if work.length:
            tool_free = 0 if tool is None else state.tools[tool][copy][0]
            worker_free = state.workers[self.workers[worker]] if work.tended else 0
            ready = max(start, self.set_up(state, name, family), worker_free, tool_free)
            while ready is not None:
                start = self.shop.hours(name, worker if work.tended else None).next_working(ready)
                released, end = self.shop.finish(name, worker, start, work)
                ready = (
                    None if tool is None else self.repair_in(tool, copy, tool_free if is_kept else start, end)
                )
                if ready is not None and is_kept:
                    return
            if not self.shop.machines[name].unlimited:
                new = new._replace(machines=put(state.machines, self.machines[name], (end, family, tool)))
            if work.tended:
                new = new._replace(workers=put(state.workers, self.workers[worker], released))
            if tool is not None:
                new = new._replace(tools=put(state.tools, tool, put(state.tools[tool], copy, (end, name))))
        if self.pinned(operation) in (None, start):
            first_ready = self.first_ready(job, operation, name, worker, start)
            where = Where(state.jobs[at].step + 1, name, end + to_ticks(operation.wait), False, first_ready)
            yield new._replace(jobs=put(state.jobs, at, where))

    def least_rest(self, job, step):
        """Of the work from this step on. One that gets pieces ahead may add next to nothing."""
        steps = list(enumerate(job.operations))[step : self.held.get(job.name)]
        return sum(
            self.least_work(job, op) for at, op in steps if not (at and job.operations[at - 1].send_ahead)
        )

    def least_work(self, job, operation):
        return min(
            self.shop.work(job, replace(operation, tool=None), name, worker).length
            for name in self.shop.machines_for(operation)
            for worker in self.shop.workers_for(operation, name) or [None]
        )


def optimum(instance, objective="makespan"):
    """Weighted tardiness (0 unless it is the objective) and makespan; None if the pins allow no plan."""
    search = Search(instance)
    rests = [
        [search.least_rest(job, step) for step in range(len(job.operations) + 2)] for job in instance.jobs
    ]

    def least_cost(state):
        """Exact once all is done; before that, no more than any way on can reach."""
        ends = [
            0 if search.held.get(job.name) == 0 else where.ready + rest[where.step]
            for job, where, rest in zip(instance.jobs, state.jobs, rests, strict=True)
        ]
        tardiness = sum(
            to_ticks(job.weight) * max(0, end - search.clock.ticks(job.due))
            for job, end in zip(instance.jobs, ends, strict=True)
            if job.due is not None and objective == "tardiness" and job.name not in search.held
        )
        return tardiness / 10**6, max(ends) / 1000

    waiting, best, seen = [search.first_state()], None, set()
    while waiting:
        state = waiting.pop()
        if state in seen or (best and least_cost(state) >= best):
            continue
        seen.add(state)
        waiting += [new for at in range(len(instance.jobs)) for new in search.next_states(state, at)]
        if all(search.is_done(state, at) for at in range(len(instance.jobs))):
            best = least_cost(state)
    return best
