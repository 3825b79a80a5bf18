"""Carries a change of machines or places through to everything that names them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from core.model.instance import Instance, Job, Part, Transport
from core.model.kinds import Kind, renamed

Names = Mapping[str, str | None]
"""Old name to new, or to None for what is removed."""
Routed = TypeVar("Routed", Job, Part)


def rename_places(instance: Instance, names: Names) -> Instance:
    if transport := instance.transport:
        # A place's row and column go with it, which no field's type can say.
        kept = [(place, place) for place in transport.places if names.get(place, place)]
        has_station = names.get(transport.station or "", transport.station) is not None
        transport = replace(transport, return_to_station=transport.return_to_station and has_station)
        instance = replace(instance, transport=arrange_places(transport, kept)) if names else instance
    return renamed(instance, Kind.PLACE, names)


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
