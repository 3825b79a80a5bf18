"""Carries a change of work centres through to the routings and workers that name them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.model.changes.steps import change_steps
from core.model.instance import Instance, Operation


def centres(instance: Instance) -> list[str]:
    """Returns the names of the work centres, in the order of their first machines."""
    return list(dict.fromkeys(machine.centre for machine in instance.machines if machine.centre))


def machines_and_centres(instance: Instance) -> list[str]:
    """Returns every name that a routing may use, with the centres first."""
    return list(dict.fromkeys([*centres(instance), *(machine.name for machine in instance.machines)]))


def replace_centres(instance: Instance, successors: Mapping[str, Sequence[str]]) -> Instance:
    """Lets routings and workers name each centre's successors instead. A machine's own time wins."""
    if not successors:
        return instance

    def times(old: Mapping[str, float]) -> dict[str, float]:
        own = {name: time for name, time in old.items() if name not in successors}
        return {new: own.get(new, time) for name, time in old.items() for new in successors.get(name, [name])}

    def step(old: Operation) -> Operation:
        if successors.keys().isdisjoint([*old.times, *old.fixed_by_machine]):
            return old
        return replace(old, times=times(old.times), fixed_by_machine=times(old.fixed_by_machine))

    def listed(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(new for name in names for new in successors.get(name, [name])))

    workers = tuple(replace(worker, machines=listed(worker.machines)) for worker in instance.workers)
    return replace(change_steps(instance, step), workers=workers)


def rename_centres(instance: Instance, names: Mapping[str, str]) -> Instance:
    """Renames work centres everywhere. A machine that shares its centre's name keeps that name."""
    machines = tuple(
        replace(machine, centre=names[machine.centre])
        if machine.centre and machine.centre in names
        else machine
        for machine in instance.machines
    )
    return replace(replace_centres(instance, {old: [new] for old, new in names.items()}), machines=machines)
