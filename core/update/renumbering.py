"""Finds the orders whose steps have been given other numbers, by the steps' names or machines."""

from collections import Counter
from collections.abc import Hashable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from core.formats.report import ExportReport, OrderReport, State, step_key
from core.i18n import _
from core.model.instance import Job, Operation
from core.model.last_export import ExportedOrder
from core.model.project import Project
from core.update.last_export import by_name, last_export_of
from core.update.orders import has_ended, key_of, orders_of
from core.update.questions import NAMES, NUMBERS, Ask, Interview
from core.update.renaming import Numbers

MOVES_SHOWN = 3


class _Step(NamedTuple):
    number: str
    name: str
    work: Hashable
    """What it is, whatever its number."""
    is_finished: bool


def renumbered_steps(
    project: Project, today: dict[str, Job], report: ExportReport, interview: Interview
) -> dict[str, Numbers]:
    """Returns, by order, the new numbers of the steps that the export has renumbered.

    A step that loses its number to another one, and is no longer listed, gets none.
    """
    last = by_name(last_export_of(project))
    found = {}
    for name, lots in orders_of(project.instance).items():
        if name not in report.orders:
            continue
        old = _known_steps(lots, last.get(name))
        new = _listed_steps(report.orders[name], today.get(name), "number" in report.step_fields)
        is_named = all(step.name for step in (*old, *new))
        if is_named:
            old = [step._replace(work=step.name.casefold()) for step in old]
            new = [step._replace(work=step.name.casefold()) for step in new]
        by_number = {(step_key(step.number), step.work) for step in new}
        agreeing = sum(1 for step in old if (step_key(step.number), step.work) in by_number)
        if agreeing >= min(len(old), len(new)):
            continue
        pairs = _aligned(old, new)
        if len(pairs) <= agreeing:
            continue
        is_whole = all(step in pairs for step in old if not step.is_finished) and len(pairs) > 1
        if _ask(name, pairs, NAMES if is_named or is_whole else NUMBERS, interview) == NAMES:
            found[name] = _numbers(old, new, pairs)
    return found


def _known_steps(lots: Sequence[Job], last: ExportedOrder | None) -> list[_Step]:
    """As the export had them, since a name may have been typed over."""
    exported = {key_of(step): step for step in (*last.former_steps, *last.job.operations)} if last else {}
    # A step is open while any lot has it to do, and while only the plan has finished it.
    unfinished = [step for lot in lots for step in lot.operations if not has_ended(step)]
    open_keys = {key_of(step) for step in (*unfinished, *(last.job.operations if last else ()))}
    steps = []
    for step in max(lots, key=lambda lot: len(lot.operations)).operations:
        known = exported.get(key_of(step), step)
        if step.number:
            steps.append(
                _Step(step.number, known.name, frozenset(known.times), key_of(step) not in open_keys)
            )
    return steps


def _listed_steps(order: OrderReport, today: Job | None, is_numbered: bool) -> list[_Step]:
    if order.has_routing and is_numbered:
        return [
            _Step(step.number, step.name, frozenset(step.places), step.state == State.FINISHED)
            for step in order.steps
        ]
    steps: Sequence[Operation] = today.operations if today else ()
    return [_Step(step.number, step.name, frozenset(step.times), False) for step in steps if step.number]


def _aligned(old: list[_Step], new: list[_Step]) -> dict[_Step, _Step]:
    """The steps that do the same work: in their order, and then any that is the only one of its kind."""
    matcher = SequenceMatcher(None, [step.work for step in old], [step.work for step in new], autojunk=False)
    pairs: dict[_Step, _Step] = {}
    for first, second, size in matcher.get_matching_blocks():
        pairs.update(zip(old[first : first + size], new[second : second + size], strict=True))
    old_counts = Counter(step.work for step in old)
    new_counts = Counter(step.work for step in new)
    unique = {step.work: step for step in new if new_counts[step.work] == old_counts[step.work] == 1}
    pairs |= {step: unique[step.work] for step in old if step.work in unique}
    # An open step that is called like a finished one is further work, such as a second inspection.
    return {
        before: after
        for before, after in pairs.items()
        if after.is_finished or not before.is_finished or step_key(before.number) == step_key(after.number)
    }


def _ask(name: str, pairs: dict[_Step, _Step], likely: str, interview: Interview) -> str | None:
    moves = [
        f"{before.name} {before.number} → {after.number}".strip()
        for before, after in pairs.items()
        if step_key(before.number) != step_key(after.number)
    ]
    if len(moves) > MOVES_SHOWN:
        moves[MOVES_SHOWN:] = ["…"]
    text = _("Its steps seem to have new numbers: {moves}. Are they the same steps?").format(
        moves=", ".join(moves)
    )
    options = {NAMES: _("Yes, they were renumbered"), NUMBERS: _("No, go by the numbers")}
    return interview.ask(Ask.SAME_STEPS, name, text, options, likely)


def _numbers(old: list[_Step], new: list[_Step], pairs: dict[_Step, _Step]) -> Numbers:
    listed = {step_key(step.number) for step in new}
    numbers = {}
    for step in old:
        if step in pairs:
            numbers[step_key(step.number)] = pairs[step].number
        elif step_key(step.number) in listed:
            numbers[step_key(step.number)] = ""
    return numbers
