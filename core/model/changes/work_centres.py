"""A shop seen as work centres: how many machines each has, when they work, and which are outside."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NoReturn

from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.changes.places import add_place, copy_machine_times, rename_places
from core.model.changes.steps import all_steps, change_steps
from core.model.changes.working_time import preset_of
from core.model.instance import SECONDS_PER_UNIT, Instance, Machine, Operation, Shift
from core.model.kinds import Kind, values_of
from core.model.limits import size_faults
from core.model.problems import InputError, Problem
from core.model.ticks import to_units


@dataclass(frozen=True, slots=True)
class WorkCentre:
    """A work centre, or a machine that is in none."""

    name: str
    count: int
    shifts: tuple[Shift, ...] | None
    """None if its machines differ; each then keeps its own."""
    outside: bool
    lead_days: float | None = None
    """For outside work, the length of every step. None leaves the steps' own times."""


def work_centres(instance: Instance) -> list[WorkCentre]:
    """Returns the shop's work centres, in the order of their first machines."""
    centres = []
    for name, machines in _members(instance).items():
        is_alike = all(machine.shifts == machines[0].shifts for machine in machines)
        shifts = machines[0].shifts if is_alike else None
        outside = all(machine.unlimited for machine in machines)
        centres.append(WorkCentre(name, len(machines), shifts, outside))
    return centres


def lacks_machines(instance: Instance) -> bool:
    """Whether it looks like an export: dates or operation numbers, and one machine for each centre."""
    if any(machine.centre for machine in instance.machines):
        return False
    inside = [machine for machine in instance.machines if not machine.unlimited]
    if any(preset_of(machine.shifts) is None for machine in inside):
        return False  # a table of machines gave their hours
    return instance.start is not None or any(step.number for step in all_steps(instance))


def hours_of_work(instance: Instance) -> Counter[str]:
    """Returns the hours that are left, by work centre. A step with a choice is shared evenly."""
    shop = Capabilities(instance)
    ticks = Counter[str]()
    for job in instance.jobs:
        for step in job.operations:
            if job.cancelled or (step.actual and step.actual.end is not None):
                continue
            machines = shop.machines_for(step)
            for name in machines:
                centre = shop.machines[name].centre or name
                ticks[centre] += shop.work(job, step, name).length // len(machines)
    per_hour = 3600 / SECONDS_PER_UNIT[instance.time_unit]
    return Counter({name: round(to_units(total) / per_hour) for name, total in ticks.items()})


def with_work_centres(instance: Instance, centres: Sequence[WorkCentre]) -> Instance:
    """Returns the shop with these work centres. Raises InputError if a machine cannot be removed."""
    for fault in size_faults(machines=sum(centre.count for centre in centres)):
        _refuse("", fault)
    present = {centre.name: centre for centre in work_centres(instance)}
    # All at once, as each renaming goes through every step.
    growing = {centre.name for centre in centres if centre.count > present[centre.name].count}
    instance = as_centre(
        instance, *(machine.name for machine in instance.machines if machine.name in growing)
    )
    for centre in centres:
        if centre != present[centre.name]:
            instance = with_machine_count(instance, centre.name, centre.count)
            instance = _with_hours(instance, centre, present[centre.name])
        if centre.outside and centre.lead_days:
            instance = with_lead_time(instance, centre.name, centre.lead_days)
    return instance


def with_machine_count(instance: Instance, centre: str, wanted: int) -> Instance:
    """Adds machines like the centre's last, or removes the last of those that no step names."""
    machines = _members(instance)[centre]
    if wanted < len(machines):
        return _with_fewer(instance, centre, machines, wanted)
    if wanted == len(machines):
        return instance
    if machines[0].name == centre:
        instance = as_centre(instance, centre)
    for _new in range(wanted - len(machines)):
        instance = _with_one_more(instance, centre)
    return instance


def as_centre(instance: Instance, *names: str) -> Instance:
    """Makes each machine "Name 1" in the work centre "Name", which steps and later exports then mean."""
    machines = tuple(
        replace(each, centre=each.name) if each.name in names else each for each in instance.machines
    )
    taken = places_of(instance)
    return rename_places(
        replace(instance, machines=machines), {name: member_name(name, taken) for name in names}
    )


def stands_for_centre(instance: Instance, machine: Machine) -> bool:
    """Whether a copy of it belongs in a work centre of its name, as for a machine that an export named.

    In a shop like the paper's, with no dates and a choice of machines for a step, a copy is one more choice.
    """
    if machine.centre is not None:
        return machine.centre == machine.name
    steps = [step for step in all_steps(instance) if machine.name in step.times]
    if not steps:
        return False
    return instance.start is not None or all(len(step.times) == 1 for step in steps)


def member_name(centre: str, taken: Container[str], first: int = 1) -> str:
    """Returns the first of "Centre 1", "Centre 2" and so on that is free."""
    names = (f"{centre} {number}" for number in count(first))
    return next(name for name in names if name not in taken)


def places_of(instance: Instance) -> set[str]:
    """Returns the names of its machines, work centres and stations."""
    names = {machine.name for machine in instance.machines} | set(_members(instance))
    return names | set(instance.transport.places if instance.transport else ())


def with_lead_time(instance: Instance, centre: str, days: float) -> Instance:
    """Lets each step that the centre has yet to begin take so many whole days, whatever its quantity."""
    length = round(days * 86400 / SECONDS_PER_UNIT[instance.time_unit], 3)
    names = {centre, *(machine.name for machine in _members(instance)[centre])}

    def timed(step: Operation) -> Operation:
        here = names.intersection(step.times)
        if not here or step.actual:
            return step
        times = {**step.times, **dict.fromkeys(here, 0)}
        if len(here) == len(times):
            return replace(step, times=times, fixed=length, fixed_by_machine={})
        return replace(
            step, times=times, fixed_by_machine={**step.fixed_by_machine, **dict.fromkeys(here, length)}
        )

    return change_steps(instance, timed)


def _members(instance: Instance) -> dict[str, list[Machine]]:
    members: dict[str, list[Machine]] = {}
    for machine in instance.machines:
        members.setdefault(machine.centre or machine.name, []).append(machine)
    return members


def _with_hours(instance: Instance, centre: WorkCentre, former: WorkCentre) -> Instance:
    changes: dict[str, Any] = {}
    if centre.outside != former.outside:
        changes["unlimited"] = centre.outside
    if centre.shifts is not None:
        changes["shifts"] = centre.shifts
    machines = (
        replace(machine, **changes) if (machine.centre or machine.name) == centre.name else machine
        for machine in instance.machines
    )
    return replace(instance, machines=tuple(machines))


def _with_one_more(instance: Instance, centre: str) -> Instance:
    members = _members(instance)[centre]
    last = members[-1]
    name = member_name(centre, places_of(instance), first=len(members) + 1)
    # One machine's breakdown or overtime is not the new one's, but a holiday is.
    peers = members if len(members) > 1 else [each for each in instance.machines if not each.unlimited]
    twin = replace(
        last,
        name=name,
        set_up_for=None,
        downtime=tuple(span for span in last.downtime if all(span in peer.downtime for peer in peers)),
        overtime=tuple(span for span in last.overtime if all(span in peer.overtime for peer in peers)),
    )
    instance = copy_machine_times(instance, last.name, name, peers=[machine.name for machine in members])
    after = instance.machines.index(last) + 1
    machines = (*instance.machines[:after], twin, *instance.machines[after:])
    transport = instance.transport and add_place(instance.transport, name, beside=last.name)
    return replace(instance, machines=machines, transport=transport)


def _with_fewer(instance: Instance, centre: str, machines: list[Machine], wanted: int) -> Instance:
    needed = _needed_machines(instance, centre, {machine.name for machine in machines})
    spare = [machine.name for machine in machines if machine.name not in needed]
    surplus = len(machines) - wanted
    if len(spare) < surplus:
        cause = _(
            "{names} have work that is begun, pinned or theirs alone. "
            "To remove one all the same, use the table of machines"
        )
        _refuse(
            centre, cause.format(names=_(", ").join(each.name for each in machines if each.name in needed))
        )
    return rename_places(instance, dict.fromkeys(spare[-surplus:]))


def _needed_machines(instance: Instance, centre: str, names: set[str]) -> set[str]:
    """Those of a centre that a record, a pin or a step names apart from the others."""
    needed = {place for trip in instance.fixed_trips for place in values_of(trip, Kind.PLACE)}
    needed |= {job.location for job in instance.jobs if job.location}
    for step in all_steps(instance):
        needed |= {record.machine for record in (step.pin, step.actual) if record}
        listed = names.intersection(step.times)
        if centre not in step.times and listed != names:
            needed |= listed
    return needed


def _refuse(place: str, cause: str) -> NoReturn:
    raise InputError([Problem(place, cause)])
