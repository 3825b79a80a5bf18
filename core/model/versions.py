"""The fields that came with format version 2. Each changes a plan, so no older program may ignore it."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from core.model.instance import Actual, Instance, Job, Machine, Operation, Pin, Transport

VERSION_2_FIELDS: dict[type, tuple[str, ...]] = {
    Instance: ("workers", "tools"),
    Machine: ("centre", "unlimited", "tending", "overtime"),
    Job: ("after",),
    Operation: ("fixed_by_machine", "per", "wait", "after", "by_worker", "tool", "pieces_done"),
    Pin: ("worker",),
    Actual: ("worker", "counted_at"),
    Transport: ("handling",),
}
_DEFAULTS = {
    model: [(field.name, field.default) for field in fields(model) if field.name in names]
    for model, names in VERSION_2_FIELDS.items()
}


def owners(instance: Instance) -> Iterator[Any]:
    """Every part of the shop that has such fields."""
    yield from filter(None, (instance, instance.transport, *instance.machines, *instance.jobs))
    for steps in (*(job.operations for job in instance.jobs), *(part.operations for part in instance.parts)):
        for operation in steps:
            yield from filter(None, (operation, operation.pin, operation.actual))


def newer_fields(instance: Instance) -> Iterator[tuple[Any, str]]:
    """Those in use, each with its owner."""
    for owner in owners(instance):
        for name, default in _DEFAULTS[type(owner)]:
            if (value := getattr(owner, name)) is not default and value != default:
                yield owner, name


def format_version(instance: Instance) -> int:
    return 2 if any(newer_fields(instance)) else 1
