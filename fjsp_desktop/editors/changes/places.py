"""Carries a change of machines or places through to everything that names them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from core.model.instance import Actual, Instance, Job, Operation, Part, Pin, Transport

Names = Mapping[str, str | None]
"""Old name to new, or to None for what is removed."""
Mark = TypeVar("Mark", Pin, Actual)
Routed = TypeVar("Routed", Job, Part)


def rename_places(instance: Instance, names: Names) -> Instance:
    if not names:
        return instance

    def job(old: Job) -> Job:
        return replace(_renamed_routing(old, names), location=old.location and _new(old.location, names))

    return replace(
        instance,
        machines=tuple(replace(old, name=new) for old in instance.machines if (new := _new(old.name, names))),
        jobs=tuple(map(job, instance.jobs)),
        parts=tuple(_renamed_routing(part, names) for part in instance.parts),
        transport=instance.transport and _renamed_transport(instance.transport, names),
        fixed_trips=tuple(
            replace(trip, origin=origin, destination=destination)
            for trip in instance.fixed_trips
            if (origin := _new(trip.origin, names)) and (destination := _new(trip.destination, names))
        ),
    )


def copy_machine_times(instance: Instance, original: str, twin: str) -> Instance:
    """Lets `twin` do whatever `original` can, as fast."""

    def routing(owner: Routed) -> Routed:
        operations = (
            replace(step, times={**step.times, twin: step.times[original]})
            if original in step.times
            else step
            for step in owner.operations
        )
        return replace(owner, operations=tuple(operations))

    return replace(
        instance,
        jobs=tuple(routing(job) for job in instance.jobs),
        parts=tuple(routing(part) for part in instance.parts),
    )


def add_place(transport: Transport, name: str, beside: str | None = None) -> Transport:
    """Its travel times are those of `beside`, or else missing."""
    if name in transport.places:
        return transport
    return arrange_places(transport, [*zip(transport.places, transport.places, strict=True), (name, beside)])


def arrange_places(transport: Transport, places: Sequence[tuple[str, str | None]]) -> Transport:
    """Each of `places` is a name, and the present place whose times it takes."""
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
    """By name. A draft's matrix may be short of rows or columns."""
    rows = zip(transport.places, transport.times, strict=False)
    return {origin: dict(zip(transport.places, row, strict=False)) for origin, row in rows}


def _new(name: str, names: Names) -> str | None:
    return names.get(name, name)


def _renamed_routing(owner: Routed, names: Names) -> Routed:
    return replace(owner, operations=tuple(_renamed_operation(step, names) for step in owner.operations))


def _renamed_operation(operation: Operation, names: Names) -> Operation:
    if names.keys().isdisjoint(operation.times) and not operation.pin and not operation.actual:
        return operation
    return replace(
        operation,
        times={new: time for old, time in operation.times.items() if (new := _new(old, names))},
        pin=_renamed_mark(operation.pin, names),
        actual=_renamed_mark(operation.actual, names),
    )


def _renamed_mark(mark: Mark | None, names: Names) -> Mark | None:
    machine = _new(mark.machine, names) if mark else None
    return replace(mark, machine=machine) if mark and machine else None


def _renamed_transport(transport: Transport, names: Names) -> Transport:
    station = transport.station and _new(transport.station, names)
    return replace(
        arrange_places(transport, [(new, old) for old in transport.places if (new := _new(old, names))]),
        station=station,
        return_to_station=transport.return_to_station and station is not None,
        vehicle_starts=tuple(
            replace(start, place=new)
            for start in transport.vehicle_starts
            if (new := _new(start.place, names))
        ),
        positions={new: point for old, point in transport.positions.items() if (new := _new(old, names))},
    )
