"""What moved between two schedules that share one time zero."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from core.analysis.timeline import Key
from core.i18n import N_, _
from core.model.instance import Instance
from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks


class ChangeKind(Enum):
    """The kinds of change. Those that the floor has to be told of come first."""

    MACHINE = N_("{count:,} on another machine")
    SEQUENCE = N_("{count:,} in another place in the sequence")
    WORKER = N_("{count:,} with another worker")
    NEW = N_("{count:,} new")
    GONE = N_("{count:,} removed")
    TIME = N_("{count:,} only shifted in time")


@dataclass(frozen=True, slots=True)
class Change:
    """One operation that differs between two schedules."""

    job: str
    step: int
    before: ScheduledOperation | None
    """None if it is new; `after` is None if it left the plan."""
    after: ScheduledOperation | None
    reordered: bool = False
    """It is one of the fewest operations whose moves explain its machine's new sequence."""

    @property
    def changed_machine(self) -> bool:
        """Whether it is in both schedules, on different machines."""
        return bool(self.before and self.after and self.before.machine != self.after.machine)

    @property
    def changed_worker(self) -> bool:
        """Whether it is in both schedules, with different workers."""
        return bool(self.before and self.after and self.before.worker != self.after.worker)

    @property
    def kind(self) -> ChangeKind:
        """The most important way in which it has changed."""
        if self.before is None or self.after is None:
            return ChangeKind.NEW if self.after else ChangeKind.GONE
        if self.changed_machine:
            return ChangeKind.MACHINE
        if self.reordered:
            return ChangeKind.SEQUENCE
        return ChangeKind.WORKER if self.changed_worker else ChangeKind.TIME


def change_title(change: Change) -> str:
    """Returns a few words for the change, for a table's cell."""
    if change.before is None or change.after is None:
        return _("New") if change.after else _("Left the plan")
    if change.changed_machine:
        return _("Another machine")
    if change.reordered:
        return _("Another place in the sequence")
    if change.changed_worker:
        return _("Another worker")
    if change.after.start == change.before.start:
        return _("Ends later") if change.after.end > change.before.end else _("Ends sooner")
    return _("Later") if change.after.start > change.before.start else _("Sooner")


def describe_changes(found: Iterable[Change]) -> str:
    """Says how many changes there are of each kind."""
    counts = Counter(change.kind for change in found)
    parts = [_(kind.value).format(count=counts[kind]) for kind in ChangeKind if counts[kind]]
    return _(", ").join(parts) or _("nothing moved")


class Rearranged(NamedTuple):
    """Counts of the open operations that are in both schedules."""

    other_machine: int
    other_order: int
    open: int

    @property
    def total(self) -> int:
        """How many changed their machine or their order."""
        return self.other_machine + self.other_order

    @property
    def share(self) -> float:
        """The share of the open operations that changed their machine or their order."""
        return self.total / max(1, self.open)


def changes(before: Schedule, after: Schedule, instance: Instance | None = None) -> list[Change]:
    """Returns the operations that came, went, or have another machine, order, worker or time, by start.

    With the `instance` of `after`, work that has begun and outside work are in no sequence.
    """
    old = {(bar.job, bar.step): bar for bar in before.operations}
    reordered = _reordered(_open_pairs(before, after, instance), instance)
    found = []
    for bar in sorted(after.operations, key=lambda bar: bar.start):
        was = old.pop((bar.job, bar.step), None)
        is_reordered = (bar.job, bar.step) in reordered
        if was is None or is_reordered or _slot(was) != _slot(bar):
            found.append(Change(bar.job, bar.step, was, bar, is_reordered))
    return found + [Change(bar.job, bar.step, bar, None) for bar in old.values()]


def rearranged(instance: Instance, before: Schedule, after: Schedule) -> Rearranged:
    """Counts the operations that have not begun in `instance` and changed machine or order."""
    pairs = _open_pairs(before, after, instance)
    elsewhere = sum(1 for pair in pairs if pair.old.machine != pair.new.machine)
    return Rearranged(elsewhere, len(_reordered(pairs, instance)), len(pairs))


class _Pair(NamedTuple):
    old: ScheduledOperation
    new: ScheduledOperation


def _open_pairs(before: Schedule, after: Schedule, instance: Instance | None) -> list[_Pair]:
    old = {(bar.job, bar.step): bar for bar in before.operations}
    if instance:
        for job in instance.jobs:
            for step, operation in enumerate(job.operations, 1):
                if operation.actual:
                    old.pop((job.name, step), None)
    return [_Pair(old[key], bar) for bar in after.operations if (key := (bar.job, bar.step)) in old]


def _reordered(pairs: list[_Pair], instance: Instance | None) -> set[Key]:
    outside = {machine.name for machine in instance.machines if machine.unlimited} if instance else set()
    rows = defaultdict(list)
    for pair in pairs:
        old = pair.old
        new = pair.new
        takes_time = old.end > old.start and new.end > new.start
        if takes_time and old.machine == new.machine and old.machine not in outside:
            rows[new.machine].append(pair)
    return {(pair.new.job, pair.new.step) for row in rows.values() for pair in _out_of_sequence(row)}


def _out_of_sequence(row: list[_Pair]) -> list[_Pair]:
    """All but a longest run that kept its order. Of several, the one that moved least in time stays."""
    row = sorted(row, key=lambda pair: pair.old.start)
    by_new_start = sorted(range(len(row)), key=lambda at: row[at].new.start)
    if by_new_start == list(range(len(row))):
        return []
    # A Fenwick tree over old positions, of the best run that ends at or before each: its length, minus its
    # shift in time, and its last position.
    nothing = (0, 0.0, -1)
    tree = [nothing] * (len(row) + 1)
    previous = [-1] * len(row)
    best = nothing
    for at in by_new_start:
        run = nothing
        index = at
        while index:
            run = max(run, tree[index])
            index = index & (index - 1)
        length, closeness, previous[at] = run
        run = (length + 1, closeness - abs(row[at].new.start - row[at].old.start), at)
        index = at + 1
        best = max(best, run)
        while index <= len(row):
            tree[index] = max(tree[index], run)
            index = index + (index & -index)
    in_order = set()
    at = best[-1]
    while at >= 0:
        in_order.add(at)
        at = previous[at]
    return [pair for at, pair in enumerate(row) if at not in in_order]


def _slot(bar: ScheduledOperation) -> tuple[str, str | None, int, int]:
    return bar.machine, bar.worker, to_ticks(bar.start), to_ticks(bar.end)
