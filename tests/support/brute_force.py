"""The optimum of a tiny shop, by trying every order of events and every machine, worker, tool and AGV."""

from itertools import product
from typing import NamedTuple

from core.model.calendar import Clock
from core.model.capabilities import Capabilities
from core.model.ticks import to_ticks
from core.model.travel import Travel


class Where(NamedTuple):
    """A job's state. After its last step comes the way home."""

    step: int
    place: str | None
    ready: int
    delivered: bool = False


class State(NamedTuple):
    jobs: tuple
    machines: tuple
    """When each is free, and its last family."""
    vehicles: tuple
    workers: tuple
    tools: tuple
    """When each copy of each is free."""


def put(row, at, value):
    return (*row[:at], value, *row[at + 1 :])


class Search:
    def __init__(self, instance):
        self.instance, self.clock, self.travel = instance, Clock(instance), Travel(instance)
        self.shop = Capabilities(instance)
        self.jobs, self.machines, self.workers, self.tools = (
            {owner.name: at for at, owner in enumerate(owners)}
            for owners in (instance.jobs, instance.machines, instance.workers, instance.tools)
        )

    def first_state(self):
        instance, station = self.instance, self.travel.station
        return State(
            tuple(Where(0, station, max(0, self.clock.ticks(job.release))) for job in instance.jobs),
            ((0, None),) * len(instance.machines),
            ((station or "", 0),) * (self.travel.fleet or 0),
            (0,) * len(instance.workers),
            tuple((0,) * tool.count for tool in instance.tools),
        )

    def completion(self, state, names):
        """Of the last of these jobs; None while one is not complete."""
        others = [(state.jobs[self.jobs[name]], self.instance.jobs[self.jobs[name]]) for name in names]
        if all(where.step > len(job.operations) for where, job in others):
            return max((where.ready for where, _job in others), default=0)
        return None

    def next_states(self, state, at):
        job, where, travel = self.instance.jobs[at], state.jobs[at], self.travel
        if where.step > len(job.operations) or (released := self.completion(state, job.after)) is None:
            return
        operation = job.operations[where.step] if where.step < len(job.operations) else None
        pin, ready = operation and operation.pin, max(where.ready, released)
        goals = (
            [travel.home] if not operation else [pin.machine] if pin else self.shop.machines_for(operation)
        )
        for goal in [where.place] if where.delivered else goals:
            trip = travel.loaded(where.place, goal)
            if travel.needs_trip(where.place, goal) and travel.fleet:
                for vehicle, (spot, free) in enumerate(state.vehicles):
                    end = max(ready, free + travel.ticks(spot or None, where.place)) + trip
                    vehicles = tuple(sorted(put(state.vehicles, vehicle, (goal, end))))
                    jobs = put(state.jobs, at, Where(where.step, goal, end, True))
                    yield state._replace(jobs=jobs, vehicles=vehicles)
            elif not operation:
                yield state._replace(jobs=put(state.jobs, at, Where(where.step + 1, goal, ready + trip)))
            elif (awaited := self.completion(state, operation.after)) is not None:
                yield from self.worked(state, at, operation, goal, max(ready + trip, awaited))

    def worked(self, state, at, operation, name, arrival):
        job, machine, pin = self.instance.jobs[at], self.shop.machines[name], operation.pin
        pinned = None if not pin or pin.start is None else self.clock.ticks(pin.start)
        crew = [pin.worker] if pin and pin.worker else self.shop.workers_for(operation, name) or [None]
        tool = self.tools.get(operation.tool)
        for worker, copy in product(crew, [None] if tool is None else range(len(state.tools[tool]))):
            work, new = self.shop.work(job, operation, name, worker), state
            start = end = max(arrival, pinned or 0)
            if work.length:
                free, family = state.machines[self.machines[name]]
                setup = to_ticks(machine.setups.get(family, {}).get(job.family, 0))
                start = max(start, self.shop.hours(name).finish(free, setup))
                start = max(start, state.workers[self.workers[worker]] if work.tended else 0)
                start = max(start, 0 if tool is None else state.tools[tool][copy])
                start = self.shop.hours(name, worker if work.tended else None).next_working(start)
                released, end = self.shop.finish(name, worker, start, work)
                if not machine.unlimited:
                    new = new._replace(machines=put(state.machines, self.machines[name], (end, job.family)))
                if work.tended:
                    new = new._replace(workers=put(state.workers, self.workers[worker], released))
                if tool is not None:
                    copies = tuple(sorted(put(state.tools[tool], copy, end)))
                    new = new._replace(tools=put(state.tools, tool, copies))
            if pinned in (None, start):
                where = Where(state.jobs[at].step + 1, name, end + to_ticks(operation.wait))
                yield new._replace(jobs=put(state.jobs, at, where))

    def least_work(self, job, operation):
        return min(
            self.shop.work(job, operation, name, worker).length
            for name in self.shop.machines_for(operation)
            for worker in self.shop.workers_for(operation, name) or [None]
        )


def optimum(instance, objective="makespan"):
    """Weighted tardiness (0 unless it is the objective) and makespan; None if the pins allow no plan."""
    search = Search(instance)
    rests = [
        [
            sum(search.least_work(job, op) for op in job.operations[step:])
            for step in range(len(job.operations) + 2)
        ]
        for job in instance.jobs
    ]

    def least_cost(state):
        """Exact once all is done; before that, no more than any way on can reach."""
        ends = [where.ready + rest[where.step] for where, rest in zip(state.jobs, rests, strict=True)]
        tardiness = sum(
            to_ticks(job.weight) * max(0, end - search.clock.ticks(job.due))
            for job, end in zip(instance.jobs, ends, strict=True)
            if job.due is not None and objective == "tardiness"
        )
        return tardiness / 10**6, max(ends) / 1000

    waiting, best, seen = [search.first_state()], None, set()
    while waiting:
        state = waiting.pop()
        if state in seen or (best and least_cost(state) >= best):
            continue
        seen.add(state)
        waiting += [new for at in range(len(instance.jobs)) for new in search.next_states(state, at)]
        if search.completion(state, search.jobs) is not None:
            best = least_cost(state)
    return best
