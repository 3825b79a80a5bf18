"""Spells out each operation's modes: work centres become machines, and crews become options."""

from typing import NamedTuple

import numpy as np

from core.model.capabilities import Capabilities
from core.model.instance import Instance, Job
from core.model.overlap import head_time, sent_to, tail_time
from core.problem.data import NONE, Column, Modes, Options

Families = dict[str | None, int]


def column(values: list[int]) -> Column:
    """Makes a table's column of whole numbers."""
    return np.array(values, np.int64)


class _Times(NamedTuple):
    length: int = NONE
    head: int = NONE
    tail: int = NONE
    change: int = NONE


class ModeTable:
    """Collects the modes of one task after another.

    A large plant has dozens of modes a task, so a work centre's machines are added in one go.
    """

    def __init__(self, instance: Instance, shop: Capabilities, families: list[Families]) -> None:
        self._shop = shop
        self._families = families
        self._is_staffed = bool(instance.workers)
        self._number = {name: at for at, name in enumerate(shop.machines)}
        self._worker = {worker.name: at for at, worker in enumerate(instance.workers)}
        self._members = {name: [self._number[m] for m in members] for name, members in shop.centres.items()}
        self._machine: list[int] = []
        self._length: list[int] = []
        self._fixed: list[int] = []
        self._task_family: list[str | None] = []
        self._task_unattended: list[bool] = []
        self._task_change: list[int] = []
        self._overlapping: dict[int, _Times] = {}
        """By mode, where pieces are sent ahead to it or from it."""
        self._least_capacity = min(shop.ovens.values(), default=np.inf)
        self.first_mode = [0]
        self._options: dict[str, list[int]] = {name: [] for name in ("machine", "worker", *_Times._fields)}
        self._crews = [
            self._add_options(name, dict.fromkeys(crew, _Times())) for name, crew in shop.crews.items()
        ]
        self._own_crews: dict[int, range] = {}
        """By mode, where an operation has other workers than its machine's."""

    def add(self, job: Job, position: int) -> None:
        """Adds the modes of the job's step at this position, counted from 0."""
        operation = job.operations[position]
        pin = operation.pin
        names = operation.times
        differs_in_centre = self._members and (len(names) > 1 or operation.fixed_by_machine)
        change = self._shop.change_time(operation)
        overlaps = operation.send_ahead or sent_to(job, position)
        if (
            pin
            or operation.by_worker
            or differs_in_centre
            or overlaps
            or change
            or operation.size > self._least_capacity
        ):
            machines = [pin.machine] if pin else self._shop.machines_for(operation)
            for name in machines:
                self._add_mode(job, position, name)
        else:
            for name in names:
                length = operation.length(name, job.quantity)
                if name in self._number:
                    self._machine.append(self._number[name])
                    self._length.append(length)
                else:
                    self._machine += self._members[name]
                    self._length += [length] * len(self._members[name])
                if self._is_staffed:
                    self._fixed += [operation.fixed_on(name)] * (len(self._machine) - len(self._fixed))
        self.first_mode.append(len(self._machine))
        self._task_family.append(job.family_of(operation) or None)
        self._task_change.append(change)
        self._task_unattended.append(operation.unattended)

    def _add_mode(self, job: Job, position: int, name: str) -> None:
        operation = job.operations[position]
        pinned = operation.pin and operation.pin.worker
        times = self._times(job, position, name, None)
        if operation.by_worker.get(name):
            workers = [pinned] if pinned else operation.by_worker[name]
            own = {worker: self._times(job, position, name, worker) for worker in workers}
            times = _Times(*map(min, zip(*own.values(), strict=True)))
            if not times.length:
                own = {min(own, key=lambda worker: own[worker].length): times}
            self._own_crews[len(self._machine)] = self._add_options(name, own)
        elif pinned:
            self._own_crews[len(self._machine)] = self._add_options(name, {pinned: _Times()})
        if times.head or times.tail:
            self._overlapping[len(self._machine)] = times
        self._machine.append(self._number[name])
        self._length.append(times.length)
        if self._is_staffed:
            self._fixed.append(times.change + operation.fixed_on(name, self._shop.machines[name].centre))

    def _times(self, job: Job, position: int, machine: str, worker: str | None) -> _Times:
        operation = job.operations[position]
        shop = self._shop
        length = shop.work(job, operation, machine, worker).length
        return _Times(
            length,
            head_time(shop, job, operation, machine, worker) if operation.send_ahead else 0,
            tail_time(shop, job, position, machine, worker) if sent_to(job, position) else 0,
            shop.change_time(operation) if length else 0,
        )

    def _add_options(self, machine: str, crew: dict[str, _Times]) -> range:
        first = len(self._options["worker"])
        self._options["machine"] += [self._number[machine]] * len(crew)
        self._options["worker"] += map(self._worker.__getitem__, crew)
        for field in _Times._fields:
            self._options[field] += [getattr(times, field) for times in crew.values()]
        return range(first, first + len(crew))

    def families(self) -> Column:
        """Gives each task's family, numbered in the order in which they first come."""
        numbers: Families = {}
        return column([numbers.setdefault(name, len(numbers)) for name in self._task_family])

    def tables(self) -> tuple[Modes, Options]:
        """Gives the modes that were added, sorted by task and machine, and their options."""
        task = np.repeat(np.arange(len(self._task_family)), np.diff(self.first_mode))
        machine = column(self._machine)
        length = column(self._length)
        first = column([crew.start for crew in self._crews])[machine]
        count = column([len(crew) for crew in self._crews])[machine]
        owners = self._shop.machines.values()
        unattended = np.array([own.unattended for own in owners])[machine]
        unattended |= np.array(self._task_unattended, np.bool_)[task]
        tended = np.zeros_like(length)
        if self._is_staffed:
            stays = np.array([own.tending == "all" for own in owners])[machine] & ~unattended
            tended = np.where(stays, length, column(self._fixed))
            tended[count == 0] = 0
        count[tended <= 0] = 0
        for mode, crew in self._own_crews.items():
            first[mode] = crew.start
            count[mode] = len(crew)
        head = np.zeros_like(length)
        tail = np.zeros_like(length)
        for mode, times in self._overlapping.items():
            head[mode] = times.head
            tail[mode] = times.tail
        runs_on = unattended & (length > 0) & np.array([bool(own.shifts) for own in owners])[machine]
        by_machine = np.argsort(task * len(self._number) + machine, kind="stable")
        modes = Modes(
            task=task,
            machine=machine[by_machine],
            length=length[by_machine],
            family=self._family_numbers(task, machine)[by_machine],
            tended=tended[by_machine],
            first_option=first[by_machine],
            options=count[by_machine],
            head=head[by_machine],
            tail=tail[by_machine],
            change=np.where(length > 0, column(self._task_change)[task], 0)[by_machine],
            unattended=runs_on[by_machine],
        )
        return modes, Options(**{name: column(values) for name, values in self._options.items()})

    def _family_numbers(self, task: Column, machine: Column) -> Column:
        if not any(self._families):
            return np.zeros_like(machine)
        names = list(dict.fromkeys(self._task_family))
        family = self.families()[task]
        pairs, pair_of = np.unique(family * len(self._families) + machine, return_inverse=True)
        parts = (divmod(pair, len(self._families)) for pair in pairs.tolist())
        return column([self._families[at].get(names[name], 0) for name, at in parts])[pair_of]
