"""The travel matrix, and the positions that it can be filled from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from core.i18n import N_, _
from core.model.changes.places import rename_places, travel_times
from core.model.instance import Instance, Transport
from core.model.ticks import format_units
from fjsp_desktop.editors.sheets.machines import require_clear_centres
from fjsp_desktop.editors.sheets.named import Entry, NamedSheet, entries, name_field, number_or_none
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Path, Refusal, Sheet, row_under

NO_TRANSPORT = Transport((), ())
Position = tuple[str, tuple[float, float]]
UNTYPED = math.nan
"""A coordinate that is still empty. It exists only while the positions are being typed."""


@dataclass(frozen=True, slots=True)
class Place:
    """One row of the travel matrix."""

    name: str
    times: Mapping[str, float | None]
    """To each place, by the name it had before the edit."""


class Travel(NamedSheet[Place]):
    """The travel matrix. Renaming a machine's place renames the machine."""

    add_text = N_("Add place")
    # A time that was meant for the next row must not rename its machine.
    first_typed_column = 1

    def __init__(self, instance: Instance, everything: bool = False) -> None:
        transport = instance.transport or NO_TRANSPORT
        self.grows = instance.transport is not None
        times = travel_times(transport)
        rows = entries(Place(name, times.get(name, {})) for name in transport.places)
        columns = [_time_column(at, name) for at, name in enumerate(transport.places)]
        super().__init__(instance, rows, [name_field(_("From \\ to")), *columns])

    def find(self, path: Path) -> tuple[int, Path] | None:
        if place := row_under(path, "transport", "places"):
            return place[0], ()
        return row_under(path, "transport", "times")

    def blank(self, rows: list[Entry[Place]], position: int) -> Entry[Place]:
        return Entry(Place(self.unused_name("P", rows), {}))

    def build(self, rows: list[Entry[Place]]) -> Instance:
        names = self.new_names(rows)
        for machine in self.instance.machines:
            if names.get(machine.name, "") is None:
                message = _('"{name}" is a machine. Remove it in the Machines table.')
                raise Refusal(message.format(name=machine.name))
        shop = rename_places(self.instance, names)
        require_clear_centres(self.instance.machines, shop.machines)
        times = tuple(tuple(_time_between(origin, to) for to in rows) for origin in rows)
        places = tuple(entry.item.name for entry in rows)
        return replace(shop, transport=replace(shop.transport or NO_TRANSPORT, places=places, times=times))


class Positions(Sheet[Position]):
    """The table of each place's x and y."""

    grows = False
    titled_rows = True

    def __init__(self, instance: Instance) -> None:
        self.transport = instance.transport or NO_TRANSPORT
        rows = [
            (name, self.transport.positions.get(name, (UNTYPED, UNTYPED))) for name in self.transport.places
        ]
        super().__init__(instance, rows, [_axis_column(0, "x"), _axis_column(1, "y")])

    def row_name(self, row: int) -> str:
        return self.rows[row][0]

    def unplaced(self) -> list[str]:
        """Returns the places that still lack an x or a y."""
        return [name for name, point in self.rows if any(map(math.isnan, point))]

    def build(self, rows: list[Position]) -> Instance:
        return replace(self.instance, transport=replace(self.transport, positions=dict(rows)))


def _time_between(origin: Entry[Place], destination: Entry[Place]) -> float | None:
    time = origin.item.times.get(destination.source or "")
    return 0 if time is None and origin is destination else time


def _time_column(index: int, destination: str) -> Column[Entry[Place]]:
    def read(row: Entry[Place]) -> str:
        time = row.item.times.get(destination)
        return "" if time is None or (row.source == destination and not time) else format_units(time)

    def write(row: Entry[Place], text: str) -> Entry[Place]:
        return row.changed(times={**row.item.times, destination: number_or_none(text)})

    hint = _("Travel time to {place}.").format(place=destination)
    return Column((index,), destination, read, write, kind=Kind.NUMBER, hint=hint)


def _axis_column(axis: int, title: str) -> Column[Position]:
    def read(row: Position) -> str:
        return "" if math.isnan(value := row[1][axis]) else format_units(value)

    def write(row: Position, text: str) -> Position:
        name, (x, y) = row
        value = UNTYPED if (typed := number_or_none(text)) is None else typed
        return name, (x, value) if axis else (value, y)

    return Column((axis,), title, read, write, kind=Kind.NUMBER)
