"""Plans each job by dynamic programming, at the prices of the hours that it takes.

Jobs take turns, and an overloaded period is dearer for those that come later. So the loads settle near the
capacities in a few dozen sweeps, as in negotiated-congestion routing (McMurchie and Ebeling 1995).
"""

from typing import Any

from core.solver.compiler.cache import inline, int64, kernel, routine, uint32, uint64
from core.solver.graph.shop import Indices
from core.solver.relaxation.tables import NO_SUCCESSOR, WORK_STEPS, Relaxation, Table

CONGESTION = 6.0
"""What the price of an hour rises by where a resource has twice the load that it can do."""
DELAY = 0.4
"""The periods by which the real shop is taken to finish a job later than planned, on average."""
HOLDING = 0.002
"""What a task costs for each period that it is earlier. It puts a task as late as it can be for free."""


@inline
def _interpolate(values: Table, at: float) -> float:
    """The value at a fractional index."""
    at = min(max(at, 0.0), len(values) - 1.001)
    below = uint32(at)
    return values[below] + (at - below) * (values[below + uint32(1)] - values[below])


@inline
def _time_of(plan: Relaxation, task: Any, work: float) -> float:
    """When the task's calendar has done so much work."""
    return _interpolate(plan.time_of_work[task["calendar"]], WORK_STEPS * work)


@routine
def _book(plan: Relaxation, task: Any, sign: float) -> None:
    """Adds a task's work to the loads of its resources, or takes it off, and renews their prices."""
    work_at = plan.work_at[task["calendar"]]
    for period in range(uint32(task["start"]), uint32(min(task["end"] + 1, plan.load.shape[1]))):
        hours = work_at[period + 1] - work_at[period]
        overlap = min(task["end"], period + 1) - max(task["start"], period)
        for use in plan.uses[task["first_use"] : task["first_use"] + task["uses"]]:
            at = use["resource"], period
            plan.load[at] += sign * use["share"] * hours * overlap
            # The price is that of the next task to come, at half of its own load.
            overload = (plan.load[at] + 0.5 * hours) / plan.capacity[at] - 1
            plan.prices[at] = max(0.0, plan.multipliers[at] + CONGESTION * overload)


@inline
def _sum_hours_cost(plan: Relaxation, task: Any) -> None:
    """Sets what the task's resources cost, from the beginning up to each period."""
    total = plan.hours_cost
    work_at = plan.work_at[task["calendar"]]
    total[:] = 0.0
    for use in plan.uses[task["first_use"] : task["first_use"] + task["uses"]]:
        prices = plan.prices[use["resource"]]
        share = use["share"]
        for period in range(uint64(len(prices))):
            total[period] += share * prices[period] * (work_at[period + uint64(1)] - work_at[period])
    so_far = 0.0
    for period in range(uint64(len(total))):
        in_period = total[period]
        total[period] = so_far
        so_far += in_period


@inline
def _find_earliest(plan: Relaxation, task: Any) -> float:
    """Sets the task's earliest end. Gives when its successor can start at the earliest."""
    work_by = plan.work_by[task["lag"]]
    work = _interpolate(plan.work_at[task["calendar"]], task["ready"]) + task["length"]
    period = int64(min(task["ready"], len(work_by) - 2))
    while period < len(work_by) - 2 and work_by[period + 1] < work:
        period += 1
    task["earliest_work"] = work
    task["first_period"] = period
    fraction = (work - work_by[period]) / max(1e-9, work_by[period + 1] - work_by[period])
    return period + min(1.0, max(0.0, fraction))


@inline
def _cost_by_end(plan: Relaxation, task: Any, costs: Table) -> None:
    """Turns the cost of a task's predecessors, by its start, into the cost with it, by its end."""
    hours_cost = plan.hours_cost
    work_by = plan.work_by[task["lag"]]
    completion = plan.completion[task["lag"]]
    time_of_work = plan.time_of_work[task["calendar"]]
    length = task["length"]
    earliest = task["earliest_work"]
    _sum_hours_cost(plan, task)
    by_start = plan.cost_by_start
    for period in range(uint64(len(costs))):
        by_start[period] = costs[period] - hours_cost[period]
    for period in range(uint64(task["first_period"]), uint64(len(costs))):
        work = max(earliest, work_by[period])
        start = _interpolate(time_of_work, WORK_STEPS * (work - length))
        end = _interpolate(time_of_work, WORK_STEPS * work)
        costs[period] = _interpolate(by_start, start) + _interpolate(hours_cost, end) - HOLDING * period
    if task["weight"]:
        # The tardiness to expect if the shop adds a geometric delay.
        on_plan = 1 / (1 + DELAY)
        expected = max(0.0, completion[len(costs) - 1] - task["due"])
        for period in range(len(costs) - 1, task["first_period"] - 1, -1):
            expected += on_plan * (max(0.0, completion[period] - task["due"]) - expected)
            costs[period] += task["weight"] * expected


@inline
def _pass_on(task: Any, costs: Table, successor_costs: Table) -> None:
    """Adds to each start of its successor the least that a task costs if it is done by then."""
    soonest = uint64(task["first_period"])
    least = costs[soonest]
    for period in range(uint64(len(costs))):
        if period > soonest and not task["is_pinned"]:
            least = min(least, costs[period])
        successor_costs[period] += least


@inline
def _choose_times(plan: Relaxation, task: Any, costs: Table) -> None:
    """Gives a task its cheapest end before its successor's start."""
    latest = len(costs) - 1.0
    if task["is_pinned"]:
        latest = 0.0
    elif task["successor"] != NO_SUCCESSOR:
        latest = plan.tasks[task["successor"]]["start"]
    best = task["first_period"]
    for period in range(best + 1, int64(latest + 1.5)):
        if costs[uint64(period)] < costs[uint64(best)]:
            best = period
    work = max(task["earliest_work"], _interpolate(plan.work_by[task["lag"]], min(best, latest)))
    task["start"] = _time_of(plan, task, work - task["length"])
    task["end"] = _time_of(plan, task, work)


@inline
def _plan_tree(plan: Relaxation, first: int, end: int) -> None:
    """Works the costs forwards through a tree's tasks, and then chooses their times backwards."""
    tasks = plan.tasks
    for row in range(first, end):
        tasks[row]["ready"] = tasks[row]["release"]
        plan.costs[row - first, :] = 0.0
    for row in range(first, end):
        task = tasks[row]
        done = _find_earliest(plan, task)
        _cost_by_end(plan, task, plan.costs[row - first])
        if task["successor"] != NO_SUCCESSOR:
            successor = tasks[task["successor"]]
            if not successor["is_pinned"]:
                successor["ready"] = max(successor["ready"], done)
            _pass_on(task, plan.costs[row - first], plan.costs[task["successor"] - first])
    for row in range(end - 1, first - 1, -1):
        _choose_times(plan, tasks[row], plan.costs[row - first])


@kernel
def sweep(plan: Relaxation, trees: Indices) -> None:
    """Plans these trees anew, one after another, each at the prices that the others' loads make."""
    for tree in trees:
        first = int64(plan.first_task[tree])
        end = int64(plan.first_task[tree + 1])
        for task in plan.tasks[first:end]:
            _book(plan, task, -1.0)
        _plan_tree(plan, first, end)
        for task in plan.tasks[first:end]:
            _book(plan, task, 1.0)
