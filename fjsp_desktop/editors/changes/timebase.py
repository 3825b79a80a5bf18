"""Changing the time unit, and giving up the plan's start."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any

from core.model.instance import SECONDS_PER_UNIT, Instance, Machine, Moment, Operation, Transport
from fjsp_desktop.common.moments import moment_units


def convert_unit(instance: Instance, unit: str) -> tuple[Instance, int]:
    """The same shop counted in `unit`, and how many of its times had to be rounded."""
    factor = SECONDS_PER_UNIT[instance.time_unit] / SECONDS_PER_UNIT[unit]
    rounded = 0

    def scaled(time: Moment) -> Moment:
        nonlocal rounded
        if isinstance(time, datetime):
            return time
        result = round(time * factor, 3)
        rounded += abs(result - time * factor) > 1e-7
        return result

    converted = replace(_map_times(instance, scaled), time_unit=unit)
    if converted.transport and (speed := converted.transport.speed):
        converted = replace(converted, transport=replace(converted.transport, speed=speed / factor))
    return converted, rounded


def without_start(instance: Instance) -> Instance:
    """Dates become times since zero."""
    counted = _map_times(instance, lambda t: moment_units(t, instance) if isinstance(t, datetime) else t)
    return replace(counted, start=None)


def _map_times(instance: Instance, change: Callable[[Any], Any]) -> Instance:
    def mapped(owner: Any, *fields: str, **others: Any) -> Any:
        if owner is None:
            return None
        times = {name: change(value) for name in fields if (value := getattr(owner, name)) is not None}
        return replace(owner, **times, **others)

    def operation(old: Operation) -> Operation:
        times = {name: change(time) for name, time in old.times.items()}
        pin, actual = mapped(old.pin, "start"), mapped(old.actual, "start", "end")
        return mapped(old, "fixed", times=times, pin=pin, actual=actual)

    def routed(owner: Any, *fields: str) -> Any:
        return mapped(owner, *fields, operations=[operation(step) for step in owner.operations])

    def machine(old: Machine) -> Machine:
        setups = {a: {b: change(time) for b, time in row.items()} for a, row in old.setups.items()}
        return replace(old, setups=setups, downtime=tuple((change(a), change(b)) for a, b in old.downtime))

    def transport(old: Transport) -> Transport:
        starts = tuple(mapped(start, "free_from") for start in old.vehicle_starts)
        times = tuple(tuple(None if time is None else change(time) for time in row) for row in old.times)
        return replace(old, times=times, vehicle_starts=starts)

    return mapped(
        instance,
        "now",
        "frozen_until",
        machines=[machine(old) for old in instance.machines],
        jobs=[routed(job, "release", "due") for job in instance.jobs],
        parts=[routed(part) for part in instance.parts],
        transport=instance.transport and transport(instance.transport),
        fixed_trips=[mapped(trip, "start", "end") for trip in instance.fixed_trips],
    )
