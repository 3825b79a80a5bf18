"""The fields that came with each format version. Each changes a plan, so no older program may ignore it."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import cache
from operator import attrgetter
from typing import Any

from core.model.instance import Actual, Instance, Job, Machine, Operation, Part, Pin, Tool, Transport

FIELDS_SINCE: dict[int, dict[type, tuple[str, ...]]] = {
    2: {
        Instance: ("workers", "tools"),
        Machine: ("centre", "unlimited", "tending", "overtime"),
        Job: ("after",),
        Operation: ("fixed_by_machine", "per", "wait", "after", "by_worker", "tool", "pieces_done"),
        Pin: ("worker",),
        Actual: ("worker", "counted_at"),
        Transport: ("handling",),
    },
    3: {
        Machine: ("capacity", "unattended", "mounted"),
        Tool: ("change", "downtime"),
        Pin: ("tool_kept",),
        Actual: ("tool_kept",),
        Job: ("per_trip", "made_for", "components_by_hand", "held_with_order"),
        Part: ("components",),
        Operation: (
            "release",
            "quantity",
            "family",
            "whole_cycles",
            "on_hold",
            "new_setup",
            "size",
            "unattended",
            "send_ahead",
        ),
        Instance: ("variation",),
    },
}
NEWEST_VERSION = max(FIELDS_SINCE)
FRACTIONS_SINCE = 3
"""Before this version, quantities and pieces done are whole."""


@cache
def later_keys(model: type, version: int = 1) -> dict[str, int]:
    """Returns a record's keys that this version does not know, each with the version that has it."""
    later = (since for since in FIELDS_SINCE if since > version)
    return {name: since for since in later for name in FIELDS_SINCE[since].get(model, ())}


@cache
def _newer_defaults(model: type) -> tuple[list[str], Callable[[Any], Any], tuple[Any, ...]]:
    """The fields that version 1 lacks, a function that reads them all at once, and their defaults."""
    newer = [field for field in fields(model) if field.name in later_keys(model)]
    names = [field.name for field in newer]
    # With a single name, `attrgetter` would give no tuple.
    return names, attrgetter(*names, "__class__"), (*(field.default for field in newer), model)


def owners(instance: Instance) -> Iterator[Any]:
    """Yields every record of the shop that has such fields."""
    yield instance
    if instance.transport:
        yield instance.transport
    yield from instance.machines
    yield from instance.tools
    yield from instance.jobs
    for steps in (*(job.operations for job in instance.jobs), *(part.operations for part in instance.parts)):
        for operation in steps:
            yield operation
            if operation.pin:
                yield operation.pin
            if operation.actual:
                yield operation.actual
    yield from instance.parts


def newer_fields(instance: Instance) -> Iterator[tuple[Any, str]]:
    """Yields each field in use that version 1 lacks, after its record."""
    for owner in owners(instance):
        names, read, defaults = _newer_defaults(owner.__class__)
        if (values := read(owner)) != defaults:
            for name, value, default in zip(names, values, defaults, strict=False):
                if value != default:
                    yield owner, name


def has_fractions(job: Job) -> bool:
    """Whether its quantity, or a count of its pieces done, is not whole."""
    counts = [job.quantity, *(operation.pieces_done for operation in job.operations)]
    return any(isinstance(count, float) and not count.is_integer() for count in counts)


def format_version(instance: Instance) -> int:
    """Returns the oldest version of the file format that holds the shop."""
    used: set[tuple[type, str]] = {(type(owner), name) for owner, name in newer_fields(instance)}
    versions = [later_keys(model)[name] for model, name in used]
    if any(map(has_fractions, instance.jobs)):
        versions.append(FRACTIONS_SINCE)
    return max(versions, default=1)
