"""What can be wrong with ovens, unattended work and pieces that are sent ahead."""

from collections.abc import Sequence
from itertools import zip_longest

from core.i18n import _
from core.model.instance import Job, Operation, Part
from core.model.ticks import format_units
from core.model.validation.findings import Findings, Path


def check_processes(found: Findings) -> None:
    """Checks a shop that is otherwise sound for rules that cannot go together."""
    instance = found.instance
    has_unattended = any(machine.unattended for machine in instance.machines)
    oven_places = {name for oven in found.shop.ovens for name in (oven, found.shop.machines[oven].centre)}
    lists: dict[str, Sequence[Job | Part]] = {"jobs": instance.jobs, "parts": instance.parts}
    for key, owners in lists.items():
        for at, owner in enumerate(owners):
            steps = zip_longest(owner.operations, owner.operations[1:])
            for step, (operation, following) in enumerate(steps):
                path = (key, at, "operations", step)
                if oven_places and not oven_places.isdisjoint(operation.times):
                    _check_ovens(found, path, operation)
                if operation.by_worker and (operation.unattended or has_unattended):
                    _check_unattended(found, path, operation)
                if operation.send_ahead:
                    _check_send_ahead(found, (*path, "send_ahead"), operation, following)


def _check_ovens(found: Findings, path: Path, operation: Operation) -> None:
    shop = found.shop
    machines = shop.machines_for(operation)
    size = format_units(operation.size)
    if not machines:
        found.add((*path, "size"), _("its size of {size} fits none of its machines"), size=size)
    elif operation.pin and not operation.actual and operation.pin.machine not in machines:
        cause = _('it is pinned to "{name}", which its size of {size} does not fit')
        found.add((*path, "pin"), cause, name=operation.pin.machine, size=size)
    oven = next((name for name in machines if name in shop.ovens), None)
    if oven and operation.tool is not None:
        found.add(
            (*path, "tool"), _('it can use "{name}", which has a capacity, so it takes no tool'), name=oven
        )
    if oven and operation.unattended:
        cause = _('it can use "{name}", which has a capacity; make that machine unattended instead')
        found.add((*path, "unattended"), cause, name=oven)


def _check_unattended(found: Findings, path: Path, operation: Operation) -> None:
    for name in operation.by_worker:
        if found.shop.is_unattended(operation, name):
            cause = _('it has times by worker on "{name}", where it runs unattended')
            found.add((*path, "by_worker", name), cause, name=name)


def _check_send_ahead(found: Findings, path: Path, operation: Operation, following: Operation | None) -> None:
    if following is None:
        found.add(path, _("it is the last step, so it cannot send pieces ahead"))
        return
    if operation.whole_cycles or following.whole_cycles:
        found.add(path, _("pieces cannot be sent ahead from or to a step with whole cycles"))
    for name in (*found.shop.machines_for(operation), *found.shop.machines_for(following)):
        if found.shop.machines[name].unlimited or name in found.shop.ovens:
            cause = _('pieces cannot be sent ahead from or to "{name}", which takes several orders at once')
            found.add(path, cause, name=name)
            return
