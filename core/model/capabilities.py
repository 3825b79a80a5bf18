"""Who and what can do an operation, and how long that takes, with work centres spelt out."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from core.model.calendar import Calendar, calendars
from core.model.instance import Instance, Job, Operation


class Work(NamedTuple):
    """Ticks."""

    length: int
    tended: int
    """Its first part, for which it needs a worker."""


class Capabilities:
    """It takes a half-typed shop too, as long as no calendar is asked for."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.machines = {machine.name: machine for machine in instance.machines}
        self._position = {name: at for at, name in enumerate(self.machines)}
        centres = defaultdict(list)
        for machine in instance.machines:
            if machine.centre is not None:
                centres[machine.centre].append(machine.name)
        self.centres: dict[str, list[str]] = dict(centres)
        crews: dict[str, dict[str, None]] = {name: {} for name in self.machines}
        for worker in instance.workers:
            for name in worker.machines:
                for member in self.members(name):
                    crews[member][worker.name] = None
        self.crews = {machine: tuple(crew) for machine, crew in crews.items()}
        """Each machine's workers."""
        self._shared: dict[tuple[Calendar, Calendar], Calendar] = {}

    def members(self, name: str) -> list[str]:
        """The machines that a machine's or a centre's name stands for."""
        return [name] if name in self.machines else self.centres.get(name, [])

    def machines_for(self, operation: Operation) -> list[str]:
        """In the shop's order."""
        machines = {machine for name in operation.times for machine in self.members(name)}
        return sorted(machines, key=self._position.__getitem__)

    def can_do(self, operation: Operation, machine: str) -> bool:
        own = self.machines.get(machine)
        return own is not None and (machine in operation.times or own.centre in operation.times)

    def workers_for(self, operation: Operation, machine: str) -> tuple[str, ...]:
        """Those who may do it there. Whether it needs one is for `work` to say."""
        return tuple(operation.by_worker.get(machine) or self.crews[machine])

    def work(self, job: Job, operation: Operation, machine: str, worker: str | None = None) -> Work:
        own = self.machines[machine]
        length = operation.length(machine, job.quantity, centre=own.centre, worker=worker)
        if not self.crews[machine]:
            return Work(length, 0)
        return Work(length, operation.fixed_on(machine, own.centre) if own.tending == "fixed" else length)

    @cached_property
    def machine_hours(self) -> dict[str, Calendar]:
        return calendars(self._instance)

    @cached_property
    def worker_hours(self) -> dict[str, Calendar]:
        return calendars(self._instance, self._instance.workers)

    def hours(self, machine: str, worker: str | None = None) -> Calendar:
        """When both are working."""
        if worker not in self.worker_hours:
            return self.machine_hours[machine]
        pair = self.machine_hours[machine], self.worker_hours[worker]
        if pair not in self._shared:
            self._shared[pair] = pair[0].shared_with(pair[1])
        return self._shared[pair]

    def finish(self, machine: str, worker: str | None, start: int, work: Work) -> tuple[int, int]:
        """When the worker can leave work begun at `start`, and when it ends."""
        released = self.hours(machine, worker).finish(start, work.tended)
        return released, self.machine_hours[machine].finish(released, work.length - work.tended)
