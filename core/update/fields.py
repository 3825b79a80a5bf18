"""The three-way merge of one order, step or part: what the export changed is taken, and the rest stays.

It goes through all fields of the model, so a new one is merged without being named here.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, replace
from datetime import datetime
from fractions import Fraction
from math import lcm
from operator import attrgetter
from typing import Any, Generic, TypeVar

from core.model.calendar import Clock
from core.model.capabilities import Capabilities
from core.model.instance import Instance, Job, Operation, Part
from core.model.ticks import to_ticks, to_units

Record = TypeVar("Record", Job, Operation, Part)

# Identity and progress are not the export's to change field by field.
_NOT_MERGED: dict[type, tuple[str, ...]] = {
    Job: ("name", "operations", "lot_of", "cancelled", "unlisted"),
    Operation: ("number", "pin", "actual", "pieces_done", "new_setup", "on_hold", "per"),
    Part: ("name", "operations"),
}
_DEFAULTS = {
    model: {field.name: field.default for field in fields(model) if field.name not in others}
    for model, others in _NOT_MERGED.items()
}
"""The fields that are merged, each with its default."""
_READERS = {model: attrgetter(*names) for model, names in _DEFAULTS.items()}
_BY_MACHINE = ("times", "fixed_by_machine")


@dataclass(frozen=True, slots=True)
class Merged(Generic[Record]):
    """A merged record, with the names of the fields that the merge had to decide on."""

    record: Record
    changed: tuple[str, ...] = ()
    """The fields that the export changed."""
    overwritten: tuple[str, ...] = ()
    """Those among them in which it replaced a typed value."""
    left_as_typed: tuple[str, ...] = ()
    """The fields that stay as typed."""


class FieldMerger:
    """Merges records field by field.

    `shop` gives the clock and the work centres. `order_of` gives the order of each lot.
    """

    def __init__(self, shop: Instance, order_of: Mapping[str, str] | None = None) -> None:
        self._clock = Clock(shop)
        self._shop = Capabilities(shop)
        self._order_of = order_of or {}

    def merged(self, last: Record, mine: Record, today: Record) -> Merged[Record]:
        """Returns `mine` with each change that the export has made since `last`."""
        values: dict[str, Any] = {}
        changed = []
        overwritten = []
        left_as_typed = []
        for name in _differing_fields(mine, today):
            before, own, after = (self.meaning(record, name) for record in (last, mine, today))
            result = _three_way(before, own, after)
            if result != after:
                left_as_typed.append(name)
            if result == own:
                continue
            changed.append(name)
            if _three_way(before, after, own) != result:
                overwritten.append(name)
            values |= self._stored(name, result, mine, today)
        record = replace(mine, **values) if values else mine
        if values and isinstance(record, Operation):
            record = self._without_unused_machines(record)
        return Merged(record, tuple(changed), tuple(overwritten), tuple(left_as_typed))

    def meaning(self, record: Record, name: str) -> Any:
        """Returns a field's value in one spelling: by machine and not by centre, and as a time."""
        value = getattr(record, name)
        if name == "after":
            return {self._order_of.get(job, job): True for job in value}
        if name in _BY_MACHINE:
            assert isinstance(record, Operation)
            return self._by_machine(value, record.per if name == "times" else 1)
        if isinstance(value, datetime) and self._clock.start is not None:
            return to_units(self._clock.ticks(value))
        return value

    def _by_machine(self, times: Mapping[str, float], pieces: int) -> dict[str, Fraction]:
        """Ticks for one piece. A machine's own time beats its centre's."""
        result = {}
        for place in sorted(times, key=lambda place: place in self._shop.machines):
            for machine in self._shop.members(place) or [place]:
                result[machine] = Fraction(to_ticks(times[place]), pieces)
        return result

    def _stored(self, name: str, result: Any, mine: Record, today: Record) -> dict[str, Any]:
        """The fields that hold the merged meaning, in the export's spelling if it is the export's."""
        if name == "after":
            assert not isinstance(mine, Part)
            staying: list[str] = [job for job in mine.after if self._order_of.get(job, job) in result]
            known: Mapping[str, bool] = self.meaning(mine, name)
            return {name: (*staying, *(order for order in result if order not in known))}
        is_todays = result == self.meaning(today, name)
        if name != "times":
            if name in _BY_MACHINE and not is_todays:
                result = {machine: to_units(int(ticks)) for machine, ticks in result.items()}
            return {name: getattr(today, name) if is_todays else result}
        assert isinstance(mine, Operation) and isinstance(today, Operation)
        if is_todays or not result or today.whole_cycles:
            return {"times": today.times, "per": today.per}
        per = lcm(mine.per, today.per)
        return {
            "times": {machine: to_units(int(ticks * per)) for machine, ticks in result.items()},
            "per": per,
        }

    def _without_unused_machines(self, step: Operation) -> Operation:
        """Drops the fixed times and the workers of machines that can no longer do the step."""

        def is_used(place: str) -> bool:
            return any(self._shop.can_do(step, machine) for machine in self._shop.members(place))

        return replace(
            step,
            fixed_by_machine={place: time for place, time in step.fixed_by_machine.items() if is_used(place)},
            by_worker={place: times for place, times in step.by_worker.items() if is_used(place)},
        )


def _differing_fields(mine: Record, today: Record) -> list[str]:
    """The merged fields whose values differ. Equal times differ if they are for other quantities."""
    read = _READERS[type(mine)]
    pairs = zip(_DEFAULTS[type(mine)], read(mine), read(today), strict=True)
    names = [name for name, own, other in pairs if own != other]
    if "times" not in names and getattr(mine, "per", 1) != getattr(today, "per", 1):
        names.insert(0, "times")
    return names


def _three_way(before: Any, own: Any, after: Any) -> Any:
    """Where both sides changed one value, `after` holds. A map is merged key by key."""
    if after == before:
        return own
    if own == before or not isinstance(own, Mapping) or not isinstance(after, Mapping):
        return after
    before = before or {}
    result = {}
    for key in {**own, **after}:
        # Whoever took a machine or a link away meant it, whatever became of its value.
        if key in before and (key not in own or key not in after):
            continue
        result[key] = _three_way(before.get(key), own.get(key), after.get(key))
    return result


def is_given(today: Record, name: str, columns: Collection[str]) -> bool:
    """Whether the export gives this field a value. `columns` are the fields that it has a column for."""
    value = getattr(today, name)
    has_column = name in columns or (name == "fixed_by_machine" and "fixed" in columns)
    return bool(value != _DEFAULTS[type(today)][name] or (has_column and value not in (None, "", ())))


def first_version(mine: Record, today: Record, columns: Collection[str]) -> Record:
    """Returns a stand-in for the last export of a record that no export has listed yet.

    Against it, all that today's export gives counts as changed, and the rest as typed.
    """
    not_given = [name for name in _differing_fields(mine, today) if not is_given(today, name, columns)]
    values: dict[str, Any] = {name: getattr(today, name) for name in not_given}
    if not isinstance(mine, Part) and mine.after:
        values["after"] = ()  # links that were typed stay beside those of the export
    return replace(mine, **values) if values else mine
