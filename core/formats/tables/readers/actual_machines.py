"""Machines that an export names only for work that has begun, beside the work centre of the step."""

from collections.abc import Collection

from core.formats.guesses import listed
from core.formats.report import step_key
from core.formats.tables.draft import Draft
from core.formats.tables.export_words import is_centre
from core.i18n import _


def add_actual_machines(draft: Draft, known: Collection[str]) -> None:
    """Adds each such machine to its step's centre. `known` are the machines from before the routings."""
    if draft.has_travel or "transport" in draft.shop:
        return  # a new machine would have no travel times
    for centre, names in _by_centre(draft).items():
        if centre in known:
            continue  # the shop has it as one machine
        # A centre that only the routings named stood for one machine, which these now replace.
        stand_in = draft.machines.pop(centre, {}) if centre not in draft.centres else {}
        for name in names:
            draft.machines[name] = stand_in | {"name": name}
            draft.put_in_centre(draft.machines[name], centre)
        text = _("work has begun on {names}, so they are taken as machines of this work centre")
        draft.guesses.note(centre, text, names=listed(list(names)))


def _by_centre(draft: Draft) -> dict[str, dict[str, None]]:
    found: dict[str, dict[str, None]] = {}
    placed = set()
    for routing in draft.routings:
        column = routing.table.column("machine")
        order = draft.facts.get(routing.name)
        if order is None or column is None or not is_centre(routing.table.headers[column]):
            continue
        for step in routing.steps:
            facts = order.steps.get(step_key(step.operation.get("step_number", "")))
            name = facts and facts.machine
            if name and name not in placed and not draft.is_place(name) and len(step.operation["times"]) == 1:
                found.setdefault(next(iter(step.operation["times"])), {})[name] = None
                placed.add(name)
    return found
