"""Carries a change of machines or places through to everything that names them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.model.changes.centres import centres, rename_centres
from core.model.changes.steps import change_steps
from core.model.instance import Instance, Operation, Transport
from core.model.kinds import Kind, renamed

Names = Mapping[str, str | None]
"""Old name to new, or to None for what is removed."""


def rename_places(instance: Instance, names: Names) -> Instance:
    """Renames or removes machines and places. A centre of the same name keeps its name and steps."""
    if transport := instance.transport:
        # A place's row and column go with it, which no field's type can say.
        kept = [(place, place) for place in transport.places if names.get(place, place)]
        has_station = names.get(transport.station or "", transport.station) is not None
        transport = replace(transport, return_to_station=transport.return_to_station and has_station)
        instance = replace(instance, transport=arrange_places(transport, kept)) if names else instance
    hidden = {centre: f"\0{centre}" for centre in centres(instance) if centre in names}
    changed = renamed(rename_centres(instance, hidden), Kind.PLACE, names)
    return rename_centres(changed, {stand_in: centre for centre, stand_in in hidden.items()})


def copy_machine_times(instance: Instance, original: str, twin: str, peers: Sequence[str] = ()) -> Instance:
    """Lets `twin` do whatever `original` and all its `peers` can, as fast and with the same workers."""
    models = {original, *peers}

    def step(old: Operation) -> Operation:
        if original not in old.times and not old.fixed_by_machine and not old.by_worker:
            return old
        maps = {name: getattr(old, name) for name in ("times", "fixed_by_machine", "by_worker")}
        copied: dict[str, Any] = {
            name: {**own, twin: own[original]} for name, own in maps.items() if models <= own.keys()
        }
        return replace(old, **copied) if copied else old

    workers = tuple(
        replace(worker, machines=(*worker.machines, twin)) if original in worker.machines else worker
        for worker in instance.workers
    )
    return replace(change_steps(instance, step), workers=workers)


def add_place(transport: Transport, name: str, beside: str | None = None) -> Transport:
    """Adds a place, with the travel times of the one `beside` it, or else with none."""
    if name in transport.places:
        return transport
    return arrange_places(transport, [*zip(transport.places, transport.places, strict=True), (name, beside)])


def arrange_places(transport: Transport, places: Sequence[tuple[str, str | None]]) -> Transport:
    """Lists these places anew. Each is a name, and the present place whose times it takes."""
    old = travel_times(transport)
    times = tuple(
        tuple(
            old.get(origin or "", {}).get(destination or "", 0 if row == column else None)
            for column, (_name, destination) in enumerate(places)
        )
        for row, (_name, origin) in enumerate(places)
    )
    return replace(transport, places=tuple(name for name, _source in places), times=times)


def travel_times(transport: Transport) -> dict[str, dict[str, float | None]]:
    """Returns the travel times by name. A half-typed matrix may be short of rows or columns."""
    rows = zip(transport.places, transport.times, strict=False)
    return {origin: dict(zip(transport.places, row, strict=False)) for origin, row in rows}
