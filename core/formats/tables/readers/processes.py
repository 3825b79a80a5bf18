"""Decides what an export leaves open about ovens and about pieces that are sent ahead."""

from itertools import zip_longest

from core.formats.guesses import listed
from core.formats.json.text import Json
from core.formats.tables.draft import Draft
from core.formats.tables.table import Table
from core.i18n import _
from core.model.problems import Problem


def finish_processes(tables: list[Table], draft: Draft) -> None:
    """Completes the oven sizes and transfer quantities of others' tables, once each job has its routing."""
    tables = [table for table in tables if not table.own]
    roles = {role for table in tables for role in table.roles}
    if "oven_size" in roles and "size" not in roles:
        _ask_for_sizes(next(table for table in tables if "oven_size" in table.roles), draft)
    if "send_ahead" in roles:
        _drop_impossible_overlaps(draft)


def _ask_for_sizes(table: Table, draft: Draft) -> None:
    """An oven for 500 pieces must not be loaded with 500 orders."""
    steps = [
        (job, step)
        for job in draft.jobs.values()
        for step in job["operations"]
        if any(machine.get("capacity") for machine in _machines(step, draft))
    ]
    if not steps or any("size" in step for _job, step in steps):
        return
    options = {"pieces": _("Pieces"), "orders": _("Orders, whatever their quantity")}
    place = table.place(None, table.column("oven_size"))
    why = Problem(place, _("no column says how much of an oven each step takes"))
    if draft.guesses.ask("oven_counts", _("An oven's size counts"), options, why, assume="") == "pieces":
        for job, step in steps:
            step["size"] = step.get("quantity") or job.get("quantity", 1)


def _drop_impossible_overlaps(draft: Draft) -> None:
    """An ERP system lets any step have a transfer quantity, also the last."""
    waiting = []
    for owner in (*draft.jobs.values(), *draft.parts.values()):
        steps = owner.get("operations", [])
        for step, following in zip_longest(steps, steps[1:]):
            if "send_ahead" not in step:
                continue
            if following is None:
                del step["send_ahead"]
            elif _takes_whole_orders(step, draft) or _takes_whole_orders(following, draft):
                del step["send_ahead"]
                waiting.append(owner["name"])
    if waiting:
        text = _("An oven, outside work or a step in whole cycles overlaps with no other step, in: {names}")
        draft.guesses.note("", text, names=listed(list(dict.fromkeys(waiting))))


def _takes_whole_orders(step: Json, draft: Draft) -> bool:
    machines = _machines(step, draft)
    return step.get("whole_cycles") or any(each.get("capacity") or each.get("unlimited") for each in machines)


def _machines(step: Json, draft: Draft) -> list[Json]:
    names = [name for place in step["times"] for name in draft.centres.get(place, [place])]
    return [draft.machines.get(name, {}) for name in names]
