"""Makes up a machining plant with a month of orders. The same size and seed always give the same plant."""

import argparse
from dataclasses import replace
from datetime import datetime
from math import sqrt
from pathlib import Path
from random import Random
from typing import NamedTuple, cast

import core
from core.model.instance import DAYS, Instance, Job, Machine, Operation, Shift, Tool, Transport, Worker

DAY = 24 * 60
START = datetime(2027, 3, 1, 6)
ONE_SHIFT = (Shift(DAYS[:5], "06:00", "14:00"),)
TWO_SHIFTS = (Shift(DAYS[:5], "06:00", "22:00"),)
FAMILIES = ("steel", "iron", "aluminium", "bronze")
STORES = "Stores"
HARDENING = "Hardening shop"
ORDERS_PER_CELL = 60
"""A plant grows by one cell of 12 machines for so many orders, which keeps its load the same."""


class Centre(NamedTuple):
    """A kind of machine, and the work that it gets."""

    machines_per_cell: int
    minutes_per_piece: tuple[float, float]
    shifts: tuple[Shift, ...] = TWO_SHIFTS
    has_setups: bool = False


CENTRES = {
    "Saw": Centre(1, (1, 4)),
    "Lathe": Centre(3, (4, 18), has_setups=True),
    "Mill": Centre(3, (4, 18), has_setups=True),
    "Drill": Centre(1, (2, 10)),
    "Grinder": Centre(2, (4, 18)),
    "Bench": Centre(2, (1, 4), shifts=ONE_SHIFT),
}
MACHINING_SHARES = {"Lathe": 4, "Mill": 4, "Grinder": 2, "Drill": 1}
"""How often each centre comes between the saw and the bench."""


def generate_plant(orders: int, seed: int = 0, *, version: int = 2, variation: float = 0) -> Instance:
    """Returns a plant with shifts, family setups, AGVs, and orders with releases, due dates and weights.

    Format version 2 adds work centres, workers, fixtures, cooling times, outside work and assemblies
    to the same machines and orders. An order has about 5.7 operations, and there are five orders a machine.
    """
    rng = Random(seed)
    cells = orders / ORDERS_PER_CELL
    machines = _machines(rng, cells)
    jobs = [_order(rng, f"WO-{1001 + index}") for index in range(orders)]
    plant = Instance(
        tuple(machines),
        tuple(jobs),
        name=f"plant-{orders}",
        start=START,
        transport=_transport(rng, [*(machine.name for machine in machines), HARDENING], cells),
        variation=variation,
    )
    if version == 1:
        return _in_version_1(plant)
    return _with_version_2_rules(rng, plant, cells)


def _scaled(per_cell: float, cells: float) -> range:
    """Returns the numbers, from 1, of the things that a plant has so many of in each cell."""
    return range(1, max(1, round(per_cell * cells)) + 1)


def _machines(rng: Random, cells: float) -> list[Machine]:
    setups = {
        before: {after: rng.randrange(20, 65, 5) for after in FAMILIES if after != before}
        for before in FAMILIES
    }
    machines = []
    for name, centre in CENTRES.items():
        own_setups = setups if centre.has_setups else {}
        for number in _scaled(centre.machines_per_cell, cells):
            machines.append(Machine(f"{name} {number}", centre=name, shifts=centre.shifts, setups=own_setups))
    return machines


def _order(rng: Random, name: str) -> Job:
    machining = rng.choices(list(MACHINING_SHARES), list(MACHINING_SHARES.values()), k=rng.randint(2, 5))
    operations = []
    for centre in ("Saw", *machining, "Bench"):
        per_piece = round(rng.uniform(*CENTRES[centre].minutes_per_piece), 1)
        operations.append(Operation({centre: per_piece}, fixed=rng.randrange(10, 70, 5)))
    # A third of the orders are waiting on the first morning.
    release = max(0, rng.randint(-4, 9)) * DAY
    end_of_late_shift = 16 * 60
    return Job(
        name,
        tuple(operations),
        quantity=rng.choice((10, 20, 25, 40, 50, 80)),
        family=rng.choice(FAMILIES),
        release=release,
        due=release + rng.randint(3, 11) * DAY + end_of_late_shift,
        weight=rng.choice((1, 1, 2, 4)),
    )


def _transport(rng: Random, places: list[str], cells: float) -> Transport:
    """Scatters the stores and the places over a square hall, whose aisles meet at right angles."""
    side = 6 + 2 * sqrt(cells)
    spots = [(rng.uniform(0, side), rng.uniform(0, side)) for _ in (STORES, *places)]
    times = []
    for origin, (x, y) in enumerate(spots):
        row = [1 + round(abs(x - other_x) + abs(y - other_y)) for other_x, other_y in spots]
        row[origin] = 0
        times.append(tuple(row))
    # The trips grow longer with the hall, so the fleet grows faster than the orders.
    vehicles = max(1, round(cells * side / 25 + 0.5))
    return Transport(
        (STORES, *places), tuple(times), station=STORES, return_to_station=True, vehicles=vehicles
    )


def _in_version_1(plant: Instance) -> Instance:
    """Names each machine where a routing names its centre, and drops the place of the outside work."""
    members = {
        centre: [machine.name for machine in plant.machines if machine.centre == centre] for centre in CENTRES
    }

    def on_machines(operation: Operation) -> Operation:
        ((centre, time),) = operation.times.items()
        return replace(operation, times=dict.fromkeys(members[centre], time))

    transport = plant.transport
    assert transport is not None
    times = tuple(row[:-1] for row in transport.times[:-1])
    return replace(
        plant,
        machines=tuple(replace(machine, centre=None) for machine in plant.machines),
        jobs=tuple(replace(job, operations=tuple(map(on_machines, job.operations))) for job in plant.jobs),
        transport=replace(transport, places=transport.places[:-1], times=times),
    )


def _with_version_2_rules(rng: Random, plant: Instance, cells: float) -> Instance:
    machines = [
        replace(machine, tending="fixed") if machine.setups else machine for machine in plant.machines
    ]
    machines.append(Machine(HARDENING, shifts=ONE_SHIFT, unlimited=True))
    tools = tuple(Tool(f"Fixture {number}", count=2 - number % 2) for number in _scaled(2, cells))
    jobs = [replace(job, operations=_with_waits_and_fixtures(rng, job, tools)) for job in plant.jobs]
    assert plant.transport is not None
    return replace(
        plant,
        machines=tuple(machines),
        jobs=_with_assemblies(jobs),
        tools=tools,
        workers=_workers(cells),
        transport=replace(plant.transport, handling=1),
    )


def _workers(cells: float) -> tuple[Worker, ...]:
    posts = (
        ("Setter", 1, ("Lathe", "Mill"), TWO_SHIFTS),
        ("Day setter", 1, ("Lathe", "Mill"), ONE_SHIFT),
        ("Operator", 3, ("Saw", "Drill", "Grinder"), TWO_SHIFTS),
    )
    return tuple(
        Worker(f"{post} {number}", centres, shifts=shifts)
        for post, per_cell, centres, shifts in posts
        for number in _scaled(per_cell, cells)
    )


def _with_waits_and_fixtures(rng: Random, job: Job, tools: tuple[Tool, ...]) -> tuple[Operation, ...]:
    """Returns the job's steps, of which some now cool down, need a fixture, or are followed by hardening."""
    operations = []
    for operation in job.operations:
        wait = 240 if rng.random() < 0.15 else 0
        needs_fixture = "Mill" in operation.times and rng.random() < 0.25
        tool = rng.choice(tools).name if needs_fixture else None
        operations.append(replace(operation, wait=wait, tool=tool))
        if "Bench" not in operation.times and rng.random() < 0.045:
            operations.append(Operation({HARDENING: 0}, fixed=16 * 60))
    return tuple(operations)


def _with_assemblies(jobs: list[Job]) -> tuple[Job, ...]:
    """Makes every eighth order an assembly of the two before it, which then need no due date of their own."""
    jobs = list(jobs)
    for index in range(7, len(jobs), 8):
        components = jobs[index - 2 : index]
        components_due = max(cast(float, component.due) for component in components)
        due = max(cast(float, jobs[index].due), components_due + 5 * DAY)
        names = tuple(component.name for component in components)
        jobs[index] = replace(jobs[index], after=names, due=due)
        jobs[index - 2 : index] = [replace(component, due=None) for component in components]
    return tuple(jobs)


def main() -> None:
    """Writes the plant that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--version", type=int, choices=(1, 2), default=2, help="1 leaves out the rules of format version 2"
    )
    parser.add_argument("--variation", type=float, default=0, help="how much real times vary, such as 0.2")
    parser.add_argument("-o", "--out", type=Path, required=True, help="the shop file to write")
    options = parser.parse_args()
    if options.orders < 1:
        parser.error("a plant needs at least one order")
    plant = generate_plant(options.orders, options.seed, version=options.version, variation=options.variation)
    core.save(plant, options.out)
    operations = sum(len(job.operations) for job in plant.jobs)
    print(
        f"{options.out}: {options.orders:,} orders, {operations:,} operations, {len(plant.machines)} machines"
    )


if __name__ == "__main__":
    main()
