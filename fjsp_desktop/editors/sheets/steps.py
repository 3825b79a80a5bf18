"""Routings taken apart into a row for each operation, and put together again."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, NamedTuple

from core.model.instance import Job, Operation, Part
from fjsp_desktop.editors.changes.orders import Delivery

NO_OPERATION = Operation({})


class Step(NamedTuple):
    """One row of a routing table: an operation, and the job or part that it belongs to."""

    owner: str
    item: Operation
    source: int | None = None
    """The index of the job or part that it came from."""
    number: int = 0
    """Its step there, or 0 if it is new or a copy."""
    family: str | None = None
    """A family typed for its part."""

    def changed(self, **fields: Any) -> "Step":
        """Returns the row with these fields of its operation replaced."""
        return self._replace(item=replace(self.item, **fields))


class Steps(Sequence[Step]):
    """The rows of all routings, each made when it is asked for: a large shop has 100,000, and a screen shows
    30.
    """

    def __init__(self, owners: Sequence[Job | Part]) -> None:
        self._owners = owners
        self.first_rows = [0, *accumulate(len(owner.operations) or 1 for owner in owners)]

    def __len__(self) -> int:
        return self.first_rows[-1]

    def __getitem__(self, row: Any) -> Any:
        index = bisect_right(self.first_rows, row) - 1
        owner = self._owners[index]
        at = row - self.first_rows[index]
        return Step(owner.name, owner.operations[at] if owner.operations else NO_OPERATION, index, at + 1)

    def __iter__(self) -> Iterator[Step]:
        for index, owner in enumerate(self._owners):
            for number, operation in enumerate(owner.operations or [NO_OPERATION], 1):
                yield Step(owner.name, operation, index, number)


@dataclass(frozen=True, slots=True)
class Regrouped:
    """The jobs or parts after an edit, and how they relate to those before it."""

    owners: tuple[Any, ...]
    successors: dict[str, Any]
    """What each owner that is left has become, by its old name."""
    sources: dict[Delivery, Delivery]
    """Which old step each step was."""


def regroup(
    rows: list[Step], old_owners: Sequence[Any], kind: type[Job | Part], spare_name: str
) -> Regrouped:
    """Returns the jobs or parts that edited rows describe. A renamed or copied one keeps its other data."""
    groups: dict[str, list[Step]] = {}
    name = ""
    for step in rows:
        # A blank name continues the row above, as merged cells do in a spreadsheet.
        name = step.owner or name or spare_name
        groups.setdefault(name, []).append(step)
    before = {owner.name: owner for owner in old_owners}
    owners = []
    successors = {}
    sources = {}
    for name, steps in groups.items():
        old = before.get(name)
        first = steps[0]
        if old is None and first.source is not None:
            old = old_owners[first.source]
        is_successor = old is not None and (
            old.name == name or (old.name not in groups and old.name not in successors)
        )
        operations = tuple(step.item for step in steps)
        if old is None or not (is_successor or first.number == 0):
            new = kind(name, operations)
        elif (old.name, old.operations) == (name, operations):
            new = old
        else:
            new = replace(old, name=name, operations=operations)
        owners.append(new)
        if old and is_successor:
            successors[old.name] = new
        for number, step in enumerate(steps, 1):
            if step.source is not None and step.number:
                sources[name, number] = old_owners[step.source].name, step.number
    return Regrouped(tuple(owners), successors, sources)
