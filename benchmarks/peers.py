"""CP-SAT, the general solver that the product is measured against."""

import os
import sys
from itertools import pairwise
from math import gcd

import pyjobshop
from ortools.sat.python import cp_model

from core.analysis.figures import figures
from core.model.calendar import Clock
from core.model.instance import Instance, Job, Operation
from core.model.objective import Objective
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import to_ticks, to_units
from core.model.travel import Travel
from core.problem.derive import derive
from core.problem.rules import Rule

FULL_PORTFOLIO = 8
PYJOBSHOP_RULES = Rule.SETUPS | Rule.LINKS | Rule.WORKERS


def can_model(instance: Instance) -> bool:
    """Tells whether one of the two CP-SAT models here knows all of the shop's rules."""
    return derive(instance).rules.uses_only(Rule.TRAVEL if instance.transport else PYJOBSHOP_RULES)


def cp_sat(instance: Instance, seconds: float, threads: int, goal: Objective) -> Schedule | None:
    """Returns CP-SAT's best plan for a shop that it can model, or None if it found none in time.

    It gets two runs of the whole time: with a worker a thread, and with enough workers for all its searches.
    """
    if sys.platform == "linux":  # further workers get no further cores; this lasts for the process
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:threads])
    plans = [
        _with_travel(instance, seconds, workers)
        if instance.transport
        else _through_pyjobshop(instance, seconds, workers, goal)
        for workers in {threads, max(threads, FULL_PORTFOLIO)}
    ]
    return min(filter(None, plans), key=lambda plan: goal.value(figures(instance, plan)), default=None)


def _gaps(instance: Instance) -> list[int]:
    """Returns every setup and travel time, in ticks."""
    gaps = [to_ticks(t) for m in instance.machines for row in m.setups.values() for t in row.values()]
    if instance.transport:
        gaps += map(to_ticks, instance.transport.given_times())
    return gaps


def _modes(instance: Instance, job: Job, operation: Operation) -> list[tuple[str, str | None, int]]:
    """Returns each machine and worker that can do the operation, and the ticks that they take."""
    modes = []
    for machine in operation.times:
        crew = [worker.name for worker in instance.workers if machine in worker.machines]
        workers: list[str | None] = [*(operation.by_worker.get(machine) or crew)]
        for worker in workers or [None]:
            modes.append((machine, worker, operation.length(machine, job.quantity, worker=worker)))
    return modes


def _lengths(instance: Instance) -> list[list[int]]:
    return [[mode[2] for mode in _modes(instance, job, op)] for job in instance.jobs for op in job.operations]


def _grain(instance: Instance) -> int:
    """Returns the largest step that divides every time, since CP-SAT is faster on small numbers."""
    clock = Clock(instance)
    times = [length for lengths in _lengths(instance) for length in lengths]
    times += [clock.ticks(moment or 0) for job in instance.jobs for moment in (job.release, job.due)]
    return gcd(*times, *_gaps(instance)) or 1


def _horizon(instance: Instance) -> int:
    """Returns the time for all work in turn, at its longest.

    PyJobShop's own horizon, 2**42, slows CP-SAT down.
    """
    clock = Clock(instance)
    gap = max(_gaps(instance), default=0)
    last_release = max(0, *(clock.ticks(job.release) for job in instance.jobs))
    return last_release + gap * len(instance.jobs) + sum(gap + max(each) for each in _lengths(instance))


def _through_pyjobshop(instance: Instance, seconds: float, workers: int, goal: Objective) -> Schedule | None:
    grain = _grain(instance)
    clock = Clock(instance)
    model = pyjobshop.Model()
    machines = {machine.name: model.add_machine() for machine in instance.machines}
    people = {worker.name: model.add_machine() for worker in instance.workers}
    users: dict[str, list[tuple[object, str]]] = {name: [] for name in machines}
    modes = []
    horizon = _horizon(instance) // grain
    chains = {}
    for job in instance.jobs:
        due = None if job.due is None else max(0, clock.ticks(job.due)) // grain
        order = model.add_job(round(job.weight), max(0, clock.ticks(job.release)) // grain, horizon, due)
        tasks = [model.add_task(order, latest_start=horizon, latest_end=horizon) for _ in job.operations]
        chains[job.name] = tasks
        for step, (task, operation) in enumerate(zip(tasks, job.operations, strict=True), 1):
            for machine_name, worker, length in _modes(instance, job, operation):
                needs = [machines[machine_name], *([people[worker]] if worker else [])]
                model.add_mode(task, needs, length // grain)
                modes.append((job.name, step, machine_name, worker))
            for name in operation.times:
                users[name].append((task, job.family or ""))
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    for job in instance.jobs:
        for step, operation in enumerate(job.operations):
            components = (*operation.after, *job.after) if step == 0 else operation.after
            for component in components:
                model.add_end_before_start(chains[component][-1], chains[job.name][step])
    for machine in instance.machines:
        if not machine.setups:
            continue
        for before, family in users[machine.name]:
            for after, next_family in users[machine.name]:
                if setup := machine.setups.get(family, {}).get(next_family):
                    model.add_setup_time(machines[machine.name], before, after, to_ticks(setup) // grain)
    if goal.counts_tardiness:
        model.set_objective(weight_total_tardiness=1)
    bars = []
    for task in model.solve(time_limit=seconds, display=False, num_workers=workers).best.tasks:
        job_name, step, machine_name, worker = modes[task.mode]
        span = _units(grain, task.start, task.end)
        bars.append(ScheduledOperation(job_name, step, machine_name, *span, worker=worker))
    return Schedule(max(bar.end for bar in bars), tuple(bars)) if bars else None


def _with_travel(instance: Instance, seconds: float, workers: int) -> Schedule | None:
    transport = instance.transport
    grain = _grain(instance)
    model = cp_model.CpModel()
    assert transport is not None
    matrix = Travel(instance)
    home = transport.station if transport.return_to_station else None

    def travel(origin: str | None, goal: str | None) -> int:
        return matrix.ticks(origin, goal) // grain

    horizon = _horizon(instance) // grain
    makespan = model.new_int_var(0, horizon, "")
    lanes: dict[str, list[object]] = {machine.name: [] for machine in instance.machines}
    variables = {}
    for job in instance.jobs:
        ready = 0
        places = {transport.station: model.new_constant(1)}
        for step, operation in enumerate(job.operations, 1):
            start = model.new_int_var(0, horizon, "")
            end = model.new_int_var(0, horizon, "")
            chosen = {name: model.new_bool_var("") for name in operation.times}
            lengths = {name: operation.length(name, job.quantity) // grain for name in chosen}
            model.add_exactly_one(chosen.values())
            model.add(end == start + sum(lengths[name] * on for name, on in chosen.items()))
            model.add(start >= ready + min(travel(a, b) for a in places for b in chosen))
            for name, on in chosen.items():
                lanes[name].append(model.new_optional_fixed_size_interval_var(start, lengths[name], on, ""))
                for origin, was_on in places.items():
                    model.add(start >= ready + travel(origin, name)).only_enforce_if(was_on, on)
            variables[job.name, step] = start, end, chosen
            ready = end
            places = dict(chosen.items())
        model.add(makespan >= ready + sum(travel(name, home) * on for name, on in places.items()))
    for lane in lanes.values():
        model.add_no_overlap(lane)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None

    bars: list[ScheduledOperation] = []
    trips: list[Trip] = []

    def carry(job: str, step: int, origin: str | None, goal: str | None, leaves: int) -> None:
        if origin and goal and origin != goal:
            span = _units(grain, leaves, leaves + travel(origin, goal))
            trips.append(Trip(job, step, len(trips) + 1, origin, goal, *span))

    for job in instance.jobs:
        place = transport.station
        ready = 0
        for step in range(1, len(job.operations) + 1):
            start, end, chosen = variables[job.name, step]
            name = next(name for name, on in chosen.items() if solver.value(on))
            carry(job.name, step, place, name, ready)
            place = name
            ready = solver.value(end)
            bars.append(ScheduledOperation(job.name, step, name, *_units(grain, solver.value(start), ready)))
        carry(job.name, len(job.operations) + 1, place, home, ready)
    return Schedule(max([bar.end for bar in bars] + [trip.end for trip in trips]), tuple(bars), tuple(trips))


def _units(grain: int, start: int, end: int) -> tuple[float, float]:
    return to_units(start * grain), to_units(end * grain)
