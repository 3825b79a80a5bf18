"""Carries a change of workers through to the steps that name them."""

from collections.abc import Mapping
from dataclasses import replace

from core.model.changes.steps import change_steps
from core.model.instance import Instance, Operation
from core.model.kinds import Kind, renamed


def rename_workers(instance: Instance, names: Mapping[str, str | None]) -> Instance:
    """Renames the workers wherever a step names them. A new name of None removes the worker.

    A step keeps the last workers who could do it on a machine, as a problem to mend: with none named, it
    would mean that anybody can.
    """

    def step(old: Operation) -> Operation:
        if not (old.by_worker or old.pin or old.actual):
            return old
        new = renamed(old, Kind.WORKER, names)
        by_worker = {machine: times or old.by_worker[machine] for machine, times in new.by_worker.items()}
        return new if by_worker == new.by_worker else replace(new, by_worker=by_worker)

    return change_steps(instance, step) if names else instance


def copy_worker_times(instance: Instance, original: str, twin: str) -> Instance:
    """Lets `twin` do whatever `original` can, as fast."""

    def step(old: Operation) -> Operation:
        by_worker = {
            machine: {**times, twin: times[original]} if original in times else times
            for machine, times in old.by_worker.items()
        }
        return old if by_worker == old.by_worker else replace(old, by_worker=by_worker)

    return change_steps(instance, step)
