"""From an `Instance` to its `ProblemData`. Only here, and in `modes`, are the rules' fields read."""

from dataclasses import replace

import numpy as np

from core.model.calendar import Clock
from core.model.capabilities import Capabilities, capabilities_of
from core.model.instance import Instance, setup_matrices
from core.model.memo import memoized
from core.model.overlap import sent_to
from core.model.precedence import components_first
from core.model.remaining import OpenJob, Remaining, remaining
from core.model.setup_matrix import NO_SETUPS, SetupMatrix
from core.model.ticks import TICKS_PER_UNIT, to_ticks
from core.problem.data import (
    NEVER,
    NONE,
    NOT_PINNED,
    Column,
    Jobs,
    Links,
    Modes,
    Past,
    ProblemData,
    Resource,
    Routes,
    Tasks,
    Vehicle,
)
from core.problem.modes import ModeTable, column
from core.problem.rules import Rule
from core.problem.tools import tool_pools

Numbers = dict[str | None, int]


@memoized(latest=2)
def derive(instance: Instance) -> ProblemData:
    """Works out what is left to plan of a valid instance."""
    return _derive(instance, None)


def derive_once(instance: Instance) -> ProblemData:
    """Like `derive`, for a passing variant of a shop, which must not push the shop itself out of the memo."""
    return _derive(instance, None)


def derive_with_other_hours(instance: Instance, problem: ProblemData) -> ProblemData:
    """Derives a shop that differs from the problem's only in overtime. They share their modes."""
    return _derive(instance, problem)


def _derive(instance: Instance, same_modes: ProblemData | None) -> ProblemData:
    left = remaining(instance)
    clock = Clock(instance)
    shop = capabilities_of(instance)
    places = list(dict.fromkeys([*shop.machines, *(instance.transport.places if instance.transport else ())]))
    place_number: Numbers = {name: at for at, name in enumerate([*places, None])}
    numbered = {id(matrix): _families(matrix) for matrix in (NO_SETUPS, *setup_matrices(instance))}
    families = [numbered[id(machine.setups)] for machine in instance.machines]
    open_jobs = [state for state in left.jobs if state.to_plan or not state.is_held]
    open_jobs = [open_jobs[at] for at in components_first([state.job for state in open_jobs])]
    routes = _routes(instance, left, places, place_number)
    jobs = _jobs(open_jobs, clock, place_number, routes)
    if same_modes is None:
        table = ModeTable(instance, shop, families)
        for state in open_jobs:
            for position in range(state.settled, state.planned):
                table.add(state.job, position)
        modes, options = table.tables()
        first_mode = column(table.first_mode)
        task_families = table.families()
    else:
        modes = same_modes.modes
        options = same_modes.options
        first_mode = same_modes.tasks.first_mode
        task_families = same_modes.tasks.family
    tasks = _tasks(instance, left, open_jobs, jobs, routes, first_mode, task_families)
    problem = ProblemData(
        instance,
        jobs,
        tasks,
        modes,
        options,
        _links(instance, open_jobs, left, jobs, tasks),
        _machines(instance, shop, left, families, modes),
        _workers(shop, left),
        tool_pools(instance, left),
        routes,
        _past(instance, left, clock),
        Rule(0),
    )
    return replace(problem, rules=_rules_in_use(problem))


def _rules_in_use(problem: ProblemData) -> Rule:
    tasks = problem.tasks
    modes = problem.modes
    in_use = {
        Rule.TRAVEL: problem.instance.transport is not None,
        Rule.FLEET: problem.routes.fleet,
        Rule.SETUPS: any(
            table.any() for table in {id(own.setups): own.setups for own in problem.machines}.values()
        ),
        Rule.CALENDARS: not all(own.calendar.always_on for own in (*problem.machines, *problem.workers)),
        Rule.PINNED_STARTS: (tasks.pinned_start != NOT_PINNED).any(),
        Rule.WAITS: tasks.wait.any(),
        Rule.OUTSIDE_WORK: any(machine.unlimited for machine in problem.machines),
        Rule.LINKS: len(problem.links.task),
        Rule.EARLIEST_STARTS: tasks.earliest.any(),
        Rule.WORKERS: modes.tended.any(),
        Rule.SETTERS: ((modes.tended > 0) & (modes.tended < modes.length)).any(),
        Rule.TOOLS: (tasks.tool != NONE).any(),
        Rule.TOOL_CHANGES: any(tool.change for tool in problem.instance.tools) and modes.change.any(),
        Rule.TOOL_REPAIRS: any(problem.tools[tool].repairs[0] for tool in set(tasks.tool.tolist()) - {NONE}),
        Rule.OVENS: any(machine.capacity for machine in problem.machines) and problem.capacities.any(),
        Rule.OVERLAP: tasks.is_sent.any(),
        Rule.UNATTENDED: modes.unattended.any(),
        Rule.SHUTTLES: (tasks.rounds > 1).any() or (problem.jobs.home_rounds > 1).any(),
    }
    return Rule(sum(rule.value for rule, used in in_use.items() if used))


def _jobs(open_jobs: list[OpenJob], clock: Clock, place_number: Numbers, routes: Routes) -> Jobs:
    orders = [state.job for state in open_jobs]
    is_held = np.array([state.is_held for state in open_jobs], np.bool_)
    due = column([NEVER if job.due is None else clock.ticks(job.due) for job in orders])
    is_shuttled = ~is_held & (routes.fleet > 0 and routes.home != routes.nowhere)
    return Jobs(
        names=[job.name for job in orders],
        first_task=column([0, *(state.planned - state.settled for state in open_jobs)]).cumsum(),
        settled=column([state.settled for state in open_jobs]),
        ready=column([state.handover.last if state.handover else state.ready for state in open_jobs]),
        lead=column(
            [state.handover.last - state.handover.first if state.handover else 0 for state in open_jobs]
        ),
        origin=column([place_number[state.place] for state in open_jobs]),
        home=np.where(is_held, routes.nowhere, routes.home),
        home_rounds=np.where(
            is_shuttled, column([job.loads_to(len(job.operations) + 1) for job in orders]), 1
        ),
        due=np.where(is_held, NEVER, due),
        weight=np.array([job.weight for job in orders], np.float64),
    )


def _tasks(
    instance: Instance,
    left: Remaining,
    open_jobs: list[OpenJob],
    jobs: Jobs,
    routes: Routes,
    first_mode: Column,
    families: Column,
) -> Tasks:
    clock = Clock(instance)
    job = np.repeat(np.arange(len(open_jobs)), np.diff(jobs.first_task))
    pins = np.full_like(job, NOT_PINNED)
    tools = np.full_like(job, NONE)
    waits = np.zeros_like(job)
    earliest = np.zeros_like(job)
    rounds = np.ones_like(job)
    sizes = np.full_like(job, TICKS_PER_UNIT)
    is_sent = np.zeros(len(job), np.bool_)
    names_worker = np.zeros(len(job), np.bool_)
    tool_number = {tool.name: at for at, tool in enumerate(instance.tools)}
    for first, state in zip(jobs.first_task.tolist(), open_jobs, strict=False):
        if state.handover:
            earliest[first] = left.begin
        for task, position in enumerate(range(state.settled, state.planned), first):
            operation = state.job.operations[position]
            if sent_to(state.job, position):
                is_sent[task] = True
            elif routes.fleet and state.job.per_trip:
                rounds[task] = state.job.loads_to(position + 1)
            if operation.size != 1:
                sizes[task] = to_ticks(operation.size)
            if operation.pin and operation.pin.start is not None:
                pins[task] = clock.ticks(operation.pin.start)
            if operation.pin and operation.pin.worker is not None:
                names_worker[task] = True
            if operation.release is not None:
                earliest[task] = max(earliest[task], clock.ticks(operation.release))
            if operation.wait:
                waits[task] = to_ticks(operation.wait)
            if operation.tool is not None:
                tools[task] = tool_number[operation.tool]
    step = np.arange(len(job)) - jobs.first_task[job] + jobs.settled[job] + 1
    return Tasks(
        job,
        step,
        first_mode,
        pins,
        earliest,
        waits,
        tools,
        names_worker,
        rounds,
        is_sent,
        sizes,
        families,
    )


def _links(instance: Instance, open_jobs: list[OpenJob], left: Remaining, jobs: Jobs, tasks: Tasks) -> Links:
    """Lists the arcs between open jobs.

    A wait for a settled job goes into `jobs.ready` or `tasks.earliest` instead.
    """
    number = {name: at for at, name in enumerate(jobs.names)}
    cancelled = {job.name for job in instance.jobs if job.cancelled}
    awaited = []
    waiting = []
    holds_trip = []
    for job, state in enumerate(open_jobs):
        first = int(jobs.first_task[job])
        steps = enumerate(state.to_plan, first)
        arcs = []
        if state.to_plan:
            arcs += [(first, name, not state.handover) for name in state.job.after]
        arcs += [(task, name, False) for task, operation in steps for name in operation.after]
        for task, name, with_trip in dict.fromkeys(arcs):
            if name in number:
                awaited.append(number[name])
                waiting.append(task)
                holds_trip.append(with_trip)
            elif name not in cancelled:
                end = left.completed[name]
                could_start = left.begin if state.handover else jobs.ready[job]
                if end > could_start and with_trip:
                    jobs.ready[job] = max(jobs.ready[job], end)
                elif end > could_start:
                    tasks.earliest[task] = max(tasks.earliest[task], end)
    return Links(column(awaited), column(waiting), np.array(holds_trip, np.bool_))


def _families(matrix: SetupMatrix) -> Numbers:
    """Numbers the families that a setup matrix names, from 1."""
    return {family: at for at, family in enumerate(matrix.families, 1)}


def _setup_table(matrix: SetupMatrix) -> Column:
    number = _families(matrix)
    table = np.zeros((len(number) + 1, len(number) + 1), np.int64)
    for before, row in matrix.items():
        table[number[before], [number[after] for after in row]] = list(map(to_ticks, row.values()))
    return table


def _machines(
    instance: Instance, shop: Capabilities, left: Remaining, families: list[Numbers], modes: Modes
) -> tuple[Resource, ...]:
    hours = shop.machine_hours
    setups = {id(matrix): _setup_table(matrix) for matrix in (NO_SETUPS, *setup_matrices(instance))}
    resources = []
    runs_on = set(modes.machine[modes.unattended].tolist())
    for at, (machine, number) in enumerate(zip(instance.machines, families, strict=True)):
        free, family = left.machines[machine.name]
        resource = Resource(
            machine.name,
            hours[machine.name],
            free,
            setups[id(machine.setups)],
            set_up_for=number.get(family, 0),
            unlimited=machine.unlimited,
            capacity=to_ticks(machine.capacity or 0),
            unattended_calendar=shop.running_hours(machine.name, True) if at in runs_on else None,
        )
        resources.append(resource)
    return tuple(resources)


def _workers(shop: Capabilities, left: Remaining) -> tuple[Resource, ...]:
    free = dict.fromkeys(shop.worker_hours, 0)
    for bar in left.operations:
        if bar.worker is not None and (released := left.released[bar.job, bar.step]) > to_ticks(bar.start):
            free[bar.worker] = max(free[bar.worker], released)
    return tuple(Resource(name, hours, free[name]) for name, hours in shop.worker_hours.items())


def _routes(instance: Instance, left: Remaining, places: list[str], number: Numbers) -> Routes:
    transport = instance.transport
    table = np.zeros((len(number),) * 2, np.int64)
    if transport is None:
        return Routes(places, table, table, number[None], number[None], 0, {})
    rows = [number[place] for place in transport.places]
    table[np.ix_(rows, rows)] = _travel_ticks(transport.times)
    np.fill_diagonal(table, 0)
    loaded = table.copy()
    loaded[:-1, :-1] += to_ticks(transport.handling)
    np.fill_diagonal(loaded, 0)
    return Routes(
        places,
        loaded=loaded,
        empty=table,
        station=number[transport.station],
        home=number[transport.station if transport.return_to_station else None],
        fleet=transport.vehicles or 0,
        vehicles={vehicle: Vehicle(free, number[place]) for vehicle, (free, place) in left.vehicles.items()},
    )


@memoized(latest=1)
def _travel_ticks(times: tuple[tuple[float | None, ...], ...]) -> Column:
    """A plant's matrix has 100,000s of times, and stays the same through most edits."""
    return np.rint(np.array(times, np.float64) * TICKS_PER_UNIT).astype(np.int64)


def _past(instance: Instance, left: Remaining, clock: Clock) -> Past:
    tardiness = sum(
        to_ticks(job.weight) * max(0, left.completed[job.name] - clock.ticks(job.due))
        for job in instance.jobs
        if job.name in left.completed and job.due is not None and not job.cancelled
    )
    jobs = {job.name: job for job in instance.jobs}
    begun = [(bar.job, bar.step) for bar in left.operations if jobs[bar.job].operations[bar.step - 1].actual]
    return Past(
        left.begin,
        left.operations,
        frozenset(begun),
        left.released,
        left.completed,
        tardiness / TICKS_PER_UNIT**2,
        left.end,
    )
