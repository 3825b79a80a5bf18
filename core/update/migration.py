"""Recovers the last export from a file of the second release, which kept only short hashes of it.

A value that was not typed is still in the shop, and one that has not changed is in today's export. So the
hashes are tried against each mixture of the two. Where none fits, the export holds, as it did then.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from hashlib import sha256
from itertools import product
from typing import Any

from core.formats.report import ExportReport, step_key
from core.model.instance import Job, Operation
from core.model.last_export import ExportedOrder
from core.planning.matching import match_steps
from core.update.fields import first_version
from core.update.orders import key_of, without_progress

_ORDER_FIELDS = ("quantity", "release", "due", "weight", "family", "customer")
_STEP_FIELDS = ("name", "times", "per", "fixed", "fixed_by_machine")
_OPTIONAL_STEP_FIELDS = ("wait", "tool", "by_worker", "after")
_STEP = "step "

Digests = Mapping[str, str]
"""By the name of an order's field, or by "step" and a step's number or name."""


def was_withdrawn(digests: Digests) -> bool:
    """Whether an export took the order out of the plan."""
    return "withdrawn" in digests


def recovered(digests: Digests, mine: Job | None, today: Job, report: ExportReport) -> ExportedOrder | None:
    """Returns what the last export said of an order, or None if the hashes tell nothing of it."""
    steps = {
        label.removeprefix(_STEP).casefold(): own for label, own in digests.items() if label.startswith(_STEP)
    }
    if mine is None:
        return ExportedOrder(today) if steps and report.orders[today.name].state is None else None
    if not digests or was_withdrawn(digests):
        return None
    unchanged = [name for name in _ORDER_FIELDS if digests.get(name) == _digest(getattr(today, name))]
    job = first_version(mine, today, report.order_fields)
    job = replace(job, **{name: getattr(today, name) for name in unchanged})
    if not steps:
        return ExportedOrder(job)
    matches = match_steps(mine.operations, today.operations)
    operations = []
    for position, step in enumerate(mine.operations, 1):
        digest = _digest_of(steps, step)
        if digest is not None and position in matches:
            operations.append(_recovered_step(digest, step, today.operations[matches[position] - 1], report))
        elif digest is not None:
            operations.append(step)
    for position, step in enumerate(today.operations, 1):
        if position not in matches.values() and _digest_of(steps, step) is not None:
            operations.append(without_progress(step))
    return ExportedOrder(replace(job, operations=tuple(operations)))


def _digest_of(steps: Digests, step: Operation) -> str | None:
    return steps.get(key_of(step), steps.get(step.name.casefold()))


def _recovered_step(digest: str, mine: Operation, today: Operation, report: ExportReport) -> Operation:
    names = [*_STEP_FIELDS, *(name for name in _OPTIONAL_STEP_FIELDS if name in report.step_fields)]
    step = first_version(mine, today, report.step_fields)
    for values in product(*(_candidates(name, mine, today) for name in names)):
        if _digest(values) == digest:
            return replace(step, **dict(zip(names, values, strict=True)))
    return step


def _candidates(name: str, mine: Operation, today: Operation) -> Iterator[Any]:
    own = getattr(mine, name)
    yield getattr(today, name)
    if own != getattr(today, name):
        yield own
    if name == "after":
        # Typed links follow those of the export.
        yield from (own[:length] for length in range(len(own)))
    if name == "times" and own.keys() != today.times.keys():
        # Machines may have been added by hand.
        yield {place: time for place, time in own.items() if place in today.times}


def _digest(value: object) -> str:
    return sha256(repr(_plain(value)).encode()).hexdigest()[:8]


def _plain(value: object) -> object:
    """The same for 2 and 2.0, and for a map in any order."""
    if isinstance(value, Mapping):
        return sorted((key, _plain(item)) for key, item in value.items())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return float(value) if isinstance(value, int) else value


def renumbered_digests(digests: Digests, numbers: Mapping[str, str]) -> Digests:
    """Returns the hashes under the steps' new numbers. `numbers` go by the keys of the old ones."""
    labels = {_STEP + old: _STEP + step_key(new) for old, new in numbers.items()}
    return {labels.get(label, label): digest for label, digest in digests.items()}
