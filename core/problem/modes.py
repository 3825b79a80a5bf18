"""Spells out each operation's modes: work centres become machines, and crews become options."""

from dataclasses import fields
from itertools import chain
from typing import NamedTuple

import numpy as np

from core.model.capabilities import Capabilities
from core.model.instance import Instance, Job
from core.model.overlap import head_time, sent_to, tail_time
from core.problem.data import NONE, Column, Modes, Options
from core.problem.paths import spread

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

    A large plant has dozens of modes a task, so a work centre's machines are added as one block.
    """

    def __init__(self, instance: Instance, shop: Capabilities, families: list[Families]) -> None:
        self._shop = shop
        self._families = families
        self._is_staffed = bool(instance.workers)
        self._number = {name: at for at, name in enumerate(shop.machines)}
        self._worker = {worker.name: at for at, worker in enumerate(instance.workers)}
        # A place is a machine, or a work centre with its machines.
        places = {
            name: [self._number[member] for member in members] for name, members in shop.centres.items()
        }
        places |= {name: [number] for name, number in self._number.items()}
        self._place_number = {name: at for at, name in enumerate(places)}
        self._members = list(places.values())
        self._has_centres = bool(shop.centres)
        self._blocks: list[int] = []
        """Three numbers for each block of modes: its place, its length and its fixed time."""
        self._count = 0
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
        differs_in_centre = self._has_centres and (len(names) > 1 or operation.fixed_by_machine)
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
                fixed = operation.fixed_on(name) if self._is_staffed else 0
                self._add_block(name, operation.length(name, job.quantity), fixed)
        self.first_mode.append(self._count)
        self._task_family.append(job.family_of(operation) or None)
        self._task_change.append(change)
        self._task_unattended.append(operation.unattended)

    def _add_block(self, name: str, length: int, fixed: int) -> None:
        place = self._place_number[name]
        self._blocks += (place, length, fixed)
        self._count += len(self._members[place])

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
            self._own_crews[self._count] = self._add_options(name, own)
        elif pinned:
            self._own_crews[self._count] = self._add_options(name, {pinned: _Times()})
        if times.head or times.tail:
            self._overlapping[self._count] = times
        fixed = times.change + operation.fixed_on(name, self._shop.machines[name].centre)
        self._add_block(name, times.length, fixed)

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
        for field, values in zip(_Times._fields, zip(*crew.values(), strict=True), strict=False):
            self._options[field] += values
        return range(first, first + len(crew))

    def families(self) -> Column:
        """Gives each task's family, numbered in the order in which they first come."""
        numbers: Families = {}
        return column([numbers.setdefault(name, len(numbers)) for name in self._task_family])

    def tables(self) -> tuple[Modes, Options]:
        """Gives the modes that were added, sorted by task and machine, and their options."""
        counts = np.diff(self.first_mode)
        task = np.repeat(np.arange(len(counts)), counts)
        places, lengths, fixed = column(self._blocks).reshape(-1, 3).T
        member_counts = column([len(members) for members in self._members])
        members = column(list(chain.from_iterable(self._members)))
        sizes = member_counts[places]
        machine = members[spread((member_counts.cumsum() - member_counts)[places], sizes)]
        length = np.repeat(lengths, sizes)

        owners = self._shop.machines.values()
        unattended = np.array([own.unattended for own in owners])[machine]
        unattended |= np.repeat(np.array(self._task_unattended, np.bool_), counts)
        first = column([crew.start for crew in self._crews])[machine]
        count = column([len(crew) for crew in self._crews])[machine]
        tended = _zeros(self._count)
        if self._is_staffed:
            stays = np.array([own.tending == "all" for own in owners])[machine] & ~unattended
            tended = np.repeat(fixed, sizes)
            np.copyto(tended, length, where=stays)
            tended[count == 0] = 0
        count[tended <= 0] = 0
        for mode, crew in self._own_crews.items():
            first[mode] = crew.start
            count[mode] = len(crew)
        head = _zeros(self._count)
        tail = _zeros(self._count)
        for mode, times in self._overlapping.items():
            head[mode] = times.head
            tail[mode] = times.tail
        change = _zeros(self._count)
        if any(self._task_change):
            change = np.where(length > 0, column(self._task_change)[task], 0)
        if unattended.any():
            unattended &= (length > 0) & np.array([bool(own.shifts) for own in owners])[machine]
        modes = Modes(
            task=task,
            machine=machine,
            length=length,
            family=self._family_numbers(counts, machine),
            tended=tended,
            first_option=first,
            options=count,
            head=head,
            tail=tail,
            change=change,
            unattended=unattended,
        )
        options = Options(**{name: column(values) for name, values in self._options.items()})
        return _by_machine(modes, len(self._number)), options

    def _family_numbers(self, counts: Column, machine: Column) -> Column:
        """Gives each mode's row in its machine's setups. `counts` has each task's number of modes."""
        if not any(self._families):
            return _zeros(self._count)
        names = list(dict.fromkeys(self._task_family))
        distinct = {id(numbers): numbers for numbers in self._families}
        rows = column([numbers.get(name, 0) for numbers in distinct.values() for name in names])
        first_row = {identity: at * len(names) for at, identity in enumerate(distinct)}
        machine_row = column([first_row[id(numbers)] for numbers in self._families])
        return rows[machine_row[machine] + np.repeat(self.families(), counts)]


def _zeros(count: int) -> Column:
    """Unlike `zeros_like`, this takes no memory until it is written to."""
    return np.zeros(count, np.int64)


def _by_machine(modes: Modes, machines: int) -> Modes:
    """Sorts each task's modes by their machine. Most are in that order already."""
    if not ((modes.machine[1:] < modes.machine[:-1]) & (modes.task[1:] == modes.task[:-1])).any():
        return modes
    order = np.argsort(modes.task * machines + modes.machine, kind="stable")
    return Modes(**{field.name: getattr(modes, field.name)[order] for field in fields(Modes)})
