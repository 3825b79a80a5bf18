"""Spells out each operation's modes: work centres become machines, and crews become options."""

import numpy as np

from core.model.capabilities import Capabilities
from core.model.instance import Instance, Job, Operation
from core.problem.data import NONE, Column, Modes, Options

Families = dict[str | None, int]


def column(values: list[int]) -> Column:
    return np.array(values, np.int64)


class ModeTable:
    """Takes the tasks in turn. A large plant has dozens of modes a task, so a centre is added in one go."""

    def __init__(self, instance: Instance, shop: Capabilities, families: list[Families]) -> None:
        self._shop, self._families, self._is_staffed = shop, families, bool(instance.workers)
        self._number = {name: at for at, name in enumerate(shop.machines)}
        self._worker = {worker.name: at for at, worker in enumerate(instance.workers)}
        self._members = {name: [self._number[m] for m in members] for name, members in shop.centres.items()}
        self._machine: list[int] = []
        self._length: list[int] = []
        self._fixed: list[int] = []
        self._task_family: list[str | None] = []
        self.first_mode = [0]
        self._options: dict[str, list[int]] = {"machine": [], "worker": [], "length": []}
        self._crews = [
            self._add_options(name, dict.fromkeys(crew, NONE)) for name, crew in shop.crews.items()
        ]
        self._own_crews: dict[int, range] = {}
        """By mode, where an operation has other workers than its machine's."""

    def add(self, job: Job, operation: Operation) -> None:
        pin, names = operation.pin, operation.times
        if pin or operation.by_worker or (self._members and (len(names) > 1 or operation.fixed_by_machine)):
            for name in [pin.machine] if pin else self._shop.machines_for(operation):
                self._add_mode(job, operation, name)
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
        self._task_family.append(job.family_of(operation))

    def _add_mode(self, job: Job, operation: Operation, name: str) -> None:
        centre, pinned = self._shop.machines[name].centre, operation.pin and operation.pin.worker
        length = operation.length(name, job.quantity, centre=centre)
        if operation.by_worker.get(name):
            workers = [pinned] if pinned else operation.by_worker[name]
            own = {w: operation.length(name, job.quantity, centre=centre, worker=w) for w in workers}
            quickest = min(own, key=own.__getitem__)
            length = own[quickest]
            self._own_crews[len(self._machine)] = self._add_options(name, own if length else {quickest: 0})
        elif pinned:
            self._own_crews[len(self._machine)] = self._add_options(name, {pinned: NONE})
        self._machine.append(self._number[name])
        self._length.append(length)
        if self._is_staffed:
            self._fixed.append(operation.fixed_on(name, centre))

    def _add_options(self, machine: str, lengths: dict[str, int]) -> range:
        first = len(self._options["worker"])
        self._options["machine"] += [self._number[machine]] * len(lengths)
        self._options["worker"] += map(self._worker.__getitem__, lengths)
        self._options["length"] += lengths.values()
        return range(first, first + len(lengths))

    def tables(self) -> tuple[Modes, Options]:
        task = np.repeat(np.arange(len(self._task_family)), np.diff(self.first_mode))
        machine, length = column(self._machine), column(self._length)
        first = column([crew.start for crew in self._crews])[machine]
        count = column([len(crew) for crew in self._crews])[machine]
        tended = np.zeros_like(length)
        if self._is_staffed:
            stays = np.array([own.tending == "all" for own in self._shop.machines.values()])[machine]
            tended = np.where(stays, length, column(self._fixed)) * (count > 0)
        count *= tended > 0
        for mode, crew in self._own_crews.items():
            first[mode], count[mode] = crew.start, len(crew)
        by_machine = np.argsort(task * len(self._number) + machine, kind="stable")
        columns = (machine, length, self._family_numbers(task, machine), tended, first, count)
        modes = Modes(task, *(values[by_machine] for values in columns))
        return modes, Options(**{name: column(values) for name, values in self._options.items()})

    def _family_numbers(self, task: Column, machine: Column) -> Column:
        if not any(self._families):
            return np.zeros_like(machine)
        names = list(dict.fromkeys(self._task_family))
        position = {name: at for at, name in enumerate(names)}
        family = column([position[name] for name in self._task_family])[task]
        pairs, pair_of = np.unique(family * len(self._families) + machine, return_inverse=True)
        parts = (divmod(pair, len(self._families)) for pair in pairs.tolist())
        return column([self._families[at].get(names[name], 0) for name, at in parts])[pair_of]
