"""The true optimum of a tiny shop, by trying every order of events, every machine and every AGV."""

from core.model.calendar import Clock, calendars
from core.model.ticks import to_ticks
from core.model.travel import Travel


def optimum(instance, objective="makespan"):
    """Weighted tardiness (0 unless it is the objective) and makespan; None if the pins allow no plan."""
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

    def least_cost(jobs):
        """Exact once all is done; before that, no more than any way on can reach."""
        ends = [ready + rest[step] for (step, _, ready, _), rest in zip(jobs, least_work, strict=True)]
        tardiness = sum(
            to_ticks(job.weight) * max(0, end - clock.ticks(job.due))
            for job, end in zip(instance.jobs, ends, strict=True)
            if job.due is not None and objective == "tardiness"
        )
        return tardiness / 10**6, max(ends) / 1000

    least_work = [
        [
            sum(min(op.length(name, job.quantity) for name in op.times) for op in job.operations[step:])
            for step in range(len(job.operations) + 2)
        ]
        for job in instance.jobs
    ]
    jobs = tuple((0, travel.station, max(0, clock.ticks(job.release)), False) for job in instance.jobs)
    waiting = [(jobs, ((0, None),) * len(names), ((travel.station, 0),) * (travel.fleet or 0))]
    best, seen = None, set()
    while waiting:
        jobs, machines, vehicles = waiting.pop()
        state = jobs, machines, tuple(sorted(vehicles, key=str))
        if state in seen or (best and least_cost(jobs) >= best):
            continue
        seen.add(state)
        unfinished = [at for at, job in enumerate(instance.jobs) if jobs[at][0] <= len(job.operations)]
        waiting += [following for at in unfinished for following in next_states(at, *state)]
        best = best if unfinished else least_cost(jobs)
    return best
