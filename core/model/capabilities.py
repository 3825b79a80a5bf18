"""Who and what can do an operation, and how long that takes, with work centres spelt out."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from core.model.calendar import Calendar, calendars
from core.model.instance import Instance, Job, Machine, Operation, Tool, Worker
from core.model.memo import memoized
from core.model.ticks import to_ticks


class Work(NamedTuple):
    """How long an operation takes on one machine, in ticks."""

    length: int
    tended: int
    """Its first part, for which it needs a worker."""
    unattended: bool = False
    """The rest runs on outside the machine's shifts."""


def without_tool_change(operation: Operation, tool_kept: bool) -> Operation:
    """Returns the operation with no tool if that is kept, for working out its times."""
    return replace(operation, tool=None) if tool_kept else operation


class Capabilities:
    """Says which machines and workers can do an operation, when they work, and how long it takes.

    It takes a half-typed shop too, as long as no calendar is asked for.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.machines = {machine.name: machine for machine in instance.machines}
        self._position = {name: at for at, name in enumerate(self.machines)}
        self.ovens = {own.name: own.capacity for own in instance.machines if own.capacity is not None}
        """The machines that take loads, with their capacity."""
        self._changes = {tool.name: tool.change for tool in instance.tools}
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
        self._machines_at: dict[tuple[str, ...], list[str]] = {}

    def members(self, name: str) -> list[str]:
        """Returns the machines that a machine's or a centre's name stands for."""
        return [name] if name in self.machines else self.centres.get(name, [])

    def machines_for(self, operation: Operation) -> list[str]:
        """Returns the machines that can do it, in the shop's order, without ovens that it does not fit."""
        places = tuple(operation.times)
        if places not in self._machines_at:
            machines = {machine for name in places for machine in self.members(name)}
            self._machines_at[places] = sorted(machines, key=self._position.__getitem__)
        if self.ovens:
            return [machine for machine in self._machines_at[places] if self.fits(operation, machine)]
        return list(self._machines_at[places])

    def fits(self, operation: Operation, machine: str) -> bool:
        """Whether the machine has room for it. Only an oven can be too small."""
        return machine not in self.ovens or round(operation.size, 3) <= round(self.ovens[machine], 3)

    def is_unattended(self, operation: Operation, machine: str) -> bool:
        """Whether it runs on there outside the shifts."""
        return operation.unattended or self.machines[machine].unattended

    def worker_stays(self, operation: Operation, machine: str) -> bool:
        """Whether a worker tends all of it, and not only its fixed time."""
        return self.machines[machine].tending == "all" and not self.is_unattended(operation, machine)

    def can_do(self, operation: Operation, machine: str) -> bool:
        """Whether the operation has a time on this machine or in its centre."""
        own = self.machines.get(machine)
        return own is not None and (machine in operation.times or own.centre in operation.times)

    def workers_for(self, operation: Operation, machine: str) -> tuple[str, ...]:
        """Returns the workers who may do it there. Whether it needs one is for `work` to say."""
        return tuple(operation.by_worker.get(machine) or self.crews[machine])

    def change_time(self, operation: Operation) -> int:
        """Returns the ticks to mount its tool. Begun work needs none, unless it is set up anew."""
        if operation.tool is None or (operation.pieces_done and not operation.new_setup):
            return 0
        return to_ticks(self._changes.get(operation.tool, 0))

    def work(self, job: Job, operation: Operation, machine: str, worker: str | None = None) -> Work:
        """Returns its length there, with its tool's change. An oven's load may last longer."""
        own = self.machines[machine]
        length = operation.length(machine, job.quantity, centre=own.centre, worker=worker)
        change = self.change_time(operation) if length else 0
        length += change
        tended = 0
        if self.crews[machine]:
            tended = (
                length
                if self.worker_stays(operation, machine)
                else change + operation.fixed_on(machine, own.centre)
            )
        return Work(length, tended, self.is_unattended(operation, machine))

    @cached_property
    def machine_hours(self) -> dict[str, Calendar]:
        """Each machine's calendar."""
        return calendars(self._instance)

    @cached_property
    def worker_hours(self) -> dict[str, Calendar]:
        """Each worker's calendar."""
        return calendars(self._instance, self._instance.workers)

    @cached_property
    def _hours_without_shifts(self) -> dict[str, Calendar]:
        machines = (replace(machine, shifts=(), overtime=()) for machine in self._instance.machines)
        return calendars(self._instance, machines)

    def running_hours(self, machine: str, unattended: bool) -> Calendar:
        """Returns the time in which work with no worker advances. Only downtime stops unattended work."""
        if unattended and self.machines[machine].shifts:
            return self._hours_without_shifts[machine]
        return self.machine_hours[machine]

    def hours(self, machine: str, worker: str | None = None) -> Calendar:
        """Returns the time in which both the machine and the worker, if any, are working."""
        own = self.machine_hours[machine]
        if worker is None or (other := self.worker_hours.get(worker)) is None:
            return own
        if (shared := self._shared.get((own, other))) is None:
            shared = self._shared[own, other] = own.shared_with(other)
        return shared

    def finish(self, machine: str, worker: str | None, start: int, work: Work) -> tuple[int, int]:
        """Returns when the worker can leave work that began at `start`, and when it ends."""
        released = self.hours(machine, worker).finish(start, work.tended)
        return released, self.running_hours(machine, work.unattended).finish(
            released, work.length - work.tended
        )


def capabilities_of(instance: Instance) -> Capabilities:
    """Returns the shop's capabilities. They stay the same object while only its orders are edited."""
    return _capabilities(
        instance.machines, instance.workers, instance.tools, instance.start, instance.time_unit
    )


@memoized(latest=4)
def _capabilities(
    machines: tuple[Machine, ...],
    workers: tuple[Worker, ...],
    tools: tuple[Tool, ...],
    start: datetime | None,
    time_unit: str,
) -> Capabilities:
    return Capabilities(
        Instance(machines, (), workers=workers, tools=tools, start=start, time_unit=time_unit)
    )
