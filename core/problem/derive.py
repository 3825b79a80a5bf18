"""From an `Instance` to its `ProblemData`. This is the one place where the rules' fields are read."""

import numpy as np

from core.model.calendar import Clock, calendars
from core.model.instance import Instance, Machine
from core.model.remaining import Remaining, remaining
from core.model.ticks import TICKS_PER_UNIT, to_ticks
from core.problem.data import (
    NEVER,
    NOT_PINNED,
    Column,
    Jobs,
    Modes,
    Past,
    ProblemData,
    Resource,
    Routes,
    Tasks,
    Vehicle,
)
from core.problem.rules import Rule

Numbers = dict[str | None, int]


def derive(instance: Instance) -> ProblemData:
    """The instance must be valid."""
    left, clock, transport = remaining(instance), Clock(instance), instance.transport
    names = [*(machine.name for machine in instance.machines), *(transport.places if transport else ())]
    places = list(dict.fromkeys(names))
    place_number: Numbers = {name: at for at, name in enumerate([*places, None])}
    families = [_families(machine) for machine in instance.machines]
    machines = _machines(instance, left, families)
    routes = _routes(instance, left, places, place_number)
    tasks, modes = _tasks(left, clock, place_number, families)
    in_use = {
        Rule.TRAVEL: transport is not None,
        Rule.FLEET: routes.fleet,
        Rule.SETUPS: any(machine.setups.any() for machine in machines),
        Rule.CALENDARS: not all(machine.calendar.always_on for machine in machines),
        Rule.PINNED_STARTS: (tasks.pinned_start != NOT_PINNED).any(),
    }
    rules = Rule(sum(rule.value for rule, used in in_use.items() if used))
    jobs = _jobs(left, clock, place_number)
    return ProblemData(instance, jobs, tasks, modes, machines, routes, _past(instance, left, clock), rules)


def _column(values: list[int]) -> Column:
    return np.array(values, np.int64)


def _jobs(left: Remaining, clock: Clock, place_number: Numbers) -> Jobs:
    orders = [state.job for state in left.jobs]
    return Jobs(
        names=[job.name for job in orders],
        first_task=_column([0, *(len(state.job.operations) - state.settled for state in left.jobs)]).cumsum(),
        settled=_column([state.settled for state in left.jobs]),
        ready=_column([state.ready for state in left.jobs]),
        origin=_column([place_number[state.place] for state in left.jobs]),
        due=_column([NEVER if job.due is None else clock.ticks(job.due) for job in orders]),
        weight=np.array([job.weight for job in orders], np.float64),
    )


def _tasks(
    left: Remaining, clock: Clock, place_number: Numbers, families: list[Numbers]
) -> tuple[Tasks, Modes]:
    jobs, steps, first_mode, pins = [], [], [0], []
    machines, lengths, family = [], [], []
    for number, state in enumerate(left.jobs):
        job = state.job
        for step, operation in enumerate(job.operations[state.settled :], state.settled + 1):
            pin = operation.pin
            for name in [pin.machine] if pin else sorted(operation.times, key=place_number.__getitem__):
                machines.append(place_number[name])
                lengths.append(operation.length(name, job.quantity))
                family.append(families[machines[-1]].get(job.family, 0))
            jobs.append(number)
            steps.append(step)
            first_mode.append(len(machines))
            pins.append(NOT_PINNED if pin is None or pin.start is None else clock.ticks(pin.start))
    tasks = Tasks(_column(jobs), _column(steps), _column(first_mode), _column(pins))
    owner = np.repeat(np.arange(len(jobs)), np.diff(tasks.first_mode))
    return tasks, Modes(owner, _column(machines), _column(lengths), _column(family))


def _families(machine: Machine) -> Numbers:
    """The families that its setups name, from 1."""
    named = dict.fromkeys(family for before, row in machine.setups.items() for family in (before, *row))
    return {family: at for at, family in enumerate(named, 1)}


def _machines(instance: Instance, left: Remaining, families: list[Numbers]) -> tuple[Resource, ...]:
    hours, resources = calendars(instance), []
    for machine, number in zip(instance.machines, families, strict=True):
        setups = np.zeros((len(number) + 1,) * 2, np.int64)
        for before, row in machine.setups.items():
            for after, time in row.items():
                setups[number[before], number[after]] = to_ticks(time)
        free, family = left.machines[machine.name]
        resources.append(Resource(machine.name, hours[machine.name], free, setups, number.get(family, 0)))
    return tuple(resources)


def _routes(instance: Instance, left: Remaining, places: list[str], number: Numbers) -> Routes:
    transport, table = instance.transport, np.zeros((len(number),) * 2, np.int64)
    if transport is None:
        return Routes(places, table, table, number[None], number[None], 0, {})
    rows = [number[place] for place in transport.places]
    table[np.ix_(rows, rows)] = np.rint(np.array(transport.times, np.float64) * TICKS_PER_UNIT)
    np.fill_diagonal(table, 0)
    return Routes(
        places,
        loaded=table,
        empty=table,
        station=number[transport.station],
        home=number[transport.station if transport.return_to_station else None],
        fleet=transport.vehicles or 0,
        vehicles={vehicle: Vehicle(free, number[place]) for vehicle, (free, place) in left.vehicles.items()},
    )


def _past(instance: Instance, left: Remaining, clock: Clock) -> Past:
    tardiness = sum(
        to_ticks(job.weight) * max(0, left.completed[job.name] - clock.ticks(job.due))
        for job in instance.jobs
        if job.name in left.completed and job.due is not None and not job.cancelled
    )
    jobs = {job.name: job for job in instance.jobs}
    begun = [(bar.job, bar.step) for bar in left.operations if jobs[bar.job].operations[bar.step - 1].actual]
    return Past(left.begin, left.operations, frozenset(begun), left.completed, tardiness / TICKS_PER_UNIT**2)
