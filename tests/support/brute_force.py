"""The true optimum of a tiny shop, by trying every order of events, every machine and every AGV."""

from functools import cache

from core.model.calendar import Clock, calendars
from core.model.ticks import to_ticks
from core.model.travel import Travel


def optimum(instance, objective="makespan"):
    """Weighted tardiness (0 if the objective is the makespan) and makespan, in units; None if pins allow no plan."""
    clock, hours, travel = Clock(instance), calendars(instance), Travel(instance)
    names = [machine.name for machine in instance.machines]

    def put(row, at, value):
        return (*row[:at], value, *row[at + 1 :])

    def next_states(at, jobs, machines, vehicles):
        job, (step, place, ready, delivered) = instance.jobs[at], jobs[at]
        operation = job.operations[step] if step < len(job.operations) else None
        pin = operation and operation.pin
        goals = [travel.home] if operation is None else [pin.machine] if pin else operation.times
        for goal in [place] if delivered else goals:
            if travel.needs_trip(place, goal) and travel.fleet:
                for vehicle, (spot, free) in enumerate(vehicles):
                    end = max(ready, free + travel.ticks(spot, place)) + travel.ticks(place, goal)
                    yield (
                        put(jobs, at, (step, goal, end, True)),
                        machines,
                        put(vehicles, vehicle, (goal, end)),
                    )
                continue
            start = ready + travel.ticks(place, goal)
            after, pinned = machines, None if not pin or pin.start is None else clock.ticks(pin.start)
            start = end = max(start, pinned or 0)
            if operation and (length := operation.length(goal, job.quantity)):
                free, family = machines[names.index(goal)]
                setup = to_ticks(
                    instance.machines[names.index(goal)].setups.get(family, {}).get(job.family, 0)
                )
                start = hours[goal].next_working(max(start, hours[goal].finish(free, setup)))
                end = hours[goal].finish(start, length)
                after = put(machines, names.index(goal), (end, job.family))
            if pinned in (None, start):
                yield put(jobs, at, (step + 1, goal, end, False)), after, vehicles

    @cache
    def best(jobs, machines, vehicles):
        unfinished = [at for at, job in enumerate(instance.jobs) if jobs[at][0] <= len(job.operations)]
        if unfinished:
            results = (
                best(*state) for at in unfinished for state in next_states(at, jobs, machines, vehicles)
            )
            return min(filter(None, results), default=None)
        tardiness = sum(
            to_ticks(job.weight) * max(0, state[2] - clock.ticks(job.due))
            for job, state in zip(instance.jobs, jobs, strict=True)
            if job.due is not None and objective == "tardiness"
        )
        return tardiness / 10**6, max(state[2] for state in jobs) / 1000

    jobs = tuple((0, travel.station, max(0, clock.ticks(job.release)), False) for job in instance.jobs)
    return best(jobs, ((0, None),) * len(names), ((travel.station, 0),) * (travel.fleet or 0))
